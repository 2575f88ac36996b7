"""The editor of a line's structure. It keeps no state: each request carries the text, and one step to take."""

import hashlib
from functools import cached_property
from html import escape
from typing import Any, NamedTuple

from django import forms
from django.http import QueryDict
from django.utils.safestring import SafeString
from django.utils.translation import gettext_lazy as _

from cmms.core.errors import InputError
from cmms.core.text import did_you_mean, match_key
from cmms.core.web.forms import ModelForm
from cmms.systems.block_sources import block_sources
from cmms.systems.drawing import Drawing, Look, block_diagram, fault_tree
from cmms.systems.errors import refusing
from cmms.systems.from_database import structure_of
from cmms.systems.models import Line, Notation
from cmms.systems.stages import Stage, from_stages, to_stages
from reliability.systems import Structure, block_names, format_structure


class _Typed(NamedTuple):
    """The fields for a name that is neither a machine nor a stored block."""

    name: str
    hint: str
    mtbf: forms.BoundField
    mttr: forms.BoundField


class LineForm(ModelForm):
    class Meta:
        model = Line
        fields = ["name", "notation", "structure", "order_hours", "buffer_hours", "crews", "hour_value"]
        widgets = {"structure": forms.Textarea({"rows": 4, "spellcheck": "false"})}

    def __init__(self, data: QueryDict | None = None, *, instance: Line, bound: bool = True, **kwargs: Any) -> None:
        """With `bound` false, the posted values are shown again without being judged."""
        self.sources = block_sources(instance.site)
        self.stored = set(instance.blocks.values_list("name", flat=True)) if instance.pk else set()
        self.problem = ""
        values = (
            {"structure": instance.structure, "notation": instance.notation} if data is None else self._edited(data)
        )
        if data is not None and bound:
            super().__init__(values, instance=instance, **kwargs)
        else:
            super().__init__(instance=instance, initial=values)
        self.text, self.written_as = values["structure"], values["notation"]
        self.parsed = self._parse(self.text, self.written_as)
        self.fields["structure"].required = False
        self.fields["notation"].widget.attrs |= {"hx-post": "", "hx-vals": '{"step": "draw"}'}
        self.typed = [
            self._typed(name) for name in (block_names(self.parsed) if self.parsed else ()) if self._is_new(name)
        ]

    @cached_property
    def stages(self) -> list[dict[str, Any]]:
        def label(part: Structure) -> str:
            return part if isinstance(part, str) else format_structure(part)

        return [{"parts": list(map(label, stage.parts)), "needed": stage.needed} for stage in to_stages(self.parsed)]

    @property
    def suggestions(self) -> SafeString:
        """The options of a datalist. A template takes twenty times as long over a large plant's thousands."""
        options = (
            f'<option value="{escape(one.name)}">{escape(one.description)}</option>'
            for one in sorted(self.sources.values())
        )
        return SafeString("".join(options))

    @cached_property
    def drawing(self) -> Drawing | None:
        if self.parsed is None:
            return None
        looks = {typed.name: Look(str(_("typed rates")), dashed=True) for typed in self.typed}
        try:
            with refusing():
                return (fault_tree if self.written_as == Notation.FAULT_TREE else block_diagram)(self.parsed, looks)
        except InputError:
            return None

    def typed_rates(self) -> dict[str, dict[str, float]]:
        values = self.cleaned_data
        return {typed.name: {"mtbf": values[typed.mtbf.name], "mttr": values[typed.mttr.name]} for typed in self.typed}

    def _is_new(self, name: str) -> bool:
        return name not in self.stored and match_key(name) not in self.sources

    def _typed(self, name: str) -> _Typed:
        key = hashlib.sha256(name.encode()).hexdigest()[:10]
        self.fields[f"mtbf_{key}"] = forms.FloatField(label=_("MTBF (h)"), min_value=0.001)
        self.fields[f"mttr_{key}"] = forms.FloatField(label=_("Downtime per failure (h)"), min_value=0)
        hint = did_you_mean(name, [source.name for source in self.sources.values()])
        return _Typed(name, hint, self[f"mtbf_{key}"], self[f"mttr_{key}"])

    def _parse(self, text: str, notation: str) -> Structure | None:
        try:
            return structure_of(Line(structure=text, notation=notation)) if text else None
        except InputError as error:
            self.problem = error.message
            return None

    def _edited(self, data: QueryDict) -> dict[str, Any]:
        values: dict[str, Any] = {"notation": Notation.DIAGRAM, **data.dict()}
        text, drawn = (values.get(name, "").replace("\r\n", "\n").strip() for name in ("structure", "drawn"))
        values["structure"] = text
        # The stages' controls describe the text as it was last drawn. Once that is typed over, they are void.
        before = self._parse(text, values.get("drawn_as", "")) if text == drawn else None
        if text != drawn or self.problem:
            self.problem = ""
            return values
        stages = self._stepped(to_stages(before), values)
        try:
            with refusing():
                after = from_stages(stages)
        except InputError as error:
            self.problem = error.message
            return values
        if stages != to_stages(before) or values["notation"] != values.get("drawn_as"):
            as_tree = values["notation"] == Notation.FAULT_TREE
            values["structure"] = "" if after is None else format_structure(after, fault_tree=as_tree)
        return values

    def _stepped(self, stages: list[Stage], values: dict[str, Any]) -> list[Stage]:
        stages.append(Stage())
        step = values.get("step")
        for number, stage in enumerate(stages):
            needed = values.get(f"needed_{number}")
            stage.needed = next((k for k in range(1, len(stage.parts) + 1) if needed == str(k)), stage.needed)
            stage.parts = [part for place, part in enumerate(stage.parts) if step != f"remove_{number}_{place}"]
            if added := " ".join(values.get(f"add_{number}", "").split()):
                stage.parts.append(known.name if (known := self.sources.get(match_key(added))) else added)
        for number in range(1, len(stages)):
            if step == f"earlier_{number}":
                stages[number - 1], stages[number] = stages[number], stages[number - 1]
        return [stage for stage in stages if stage.parts]
