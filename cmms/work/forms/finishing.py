"""The one screen that ends a job: cause, remedy, parts and time."""

from collections.abc import Iterator
from decimal import Decimal
from html import escape
from typing import Any

from django import forms
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from cmms.core import formats
from cmms.core.searching import search
from cmms.core.text import match_key, whole_number
from cmms.core.web.forms import KeyField
from cmms.core.web.questions import SlipQuestion
from cmms.parts.forms import QuantityField
from cmms.parts.machine_parts import parts_for
from cmms.parts.models import Part
from cmms.work.forms.durations import TimeSpentField
from cmms.work.forms.orders import JobForm
from cmms.work.forms.slips import about_length, about_time
from cmms.work.models import OrderKind, WorkOrder

_OWN_PARTS = 5
_OTHER_PARTS = 3
_MOST_SUGGESTED = 1000


def _quantity(label: Any, placeholder: str) -> QuantityField:
    field = QuantityField(label)
    field.required = False
    field.widget.attrs |= {"placeholder": placeholder, "aria-label": label}
    return field


class FinishForm(JobForm):
    """The order may be unsaved: that of a breakdown which nobody took."""

    machine_runs = forms.BooleanField(label=_("The machine is running again"), required=False, initial=True)
    spent = TimeSpentField(label=_("My time on it"), help_text=_("Such as 45 min, 1:30 or 1.5 h."))
    began = forms.DateTimeField(label=_("Work started"), required=False, help_text=_("It was not started in the app."))
    at = forms.DateTimeField(label=_("Work ended"), required=False, help_text=_("Leave empty for now."))
    key = KeyField()

    class Meta:
        model = WorkOrder
        fields = ["cause", "remedy", "component", "other_cost"]
        widgets = {"cause": forms.TextInput({"list": "causes"}), "remedy": forms.Textarea({"rows": 2})}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        order = self.instance
        if order.started_at:
            del self.fields["began"]
        if not (order.stop and order.stop.end is None and not order.stop.voided):
            del self.fields["machine_runs"]
        if order.kind != OrderKind.CORRECTIVE:
            del self.fields["cause"]
            self.fields.pop("component", None)
            self.fields["remedy"].label = _("What was done")
        self.parts: QuerySet[Any] = parts_for(order.machine)
        self._offer_parts()

    def _offer_parts(self) -> None:
        # The list may have changed since the page was opened, and what was typed must still count.
        typed = [whole_number(name[5:]) for name, text in self.data.items() if text and name.startswith("part_")]
        own = self.parts.filter(Q(listed=True) | Q(used_here=True), on_hand__gt=0)[:_OWN_PARTS]
        sent = Part.objects.filter(site=self.instance.machine.site_id, pk__in=typed[:100])
        self.listed = {f"part_{part.pk}": part for part in (*own, *sent)}
        for name, part in self.listed.items():
            self.fields[name] = _quantity(f"{gettext('Quantity')}: {part.name}", "0")
        label = _("Another part") if self.listed else _("Part")
        for row in range(_OTHER_PARTS):
            words = {"list": "stocked", "autocomplete": "off", "placeholder": _("Code or name"), "aria-label": label}
            self.fields[f"other_{row}"] = forms.CharField(
                label=label, required=False, max_length=400, widget=forms.TextInput(words)
            )
            self.fields[f"other_{row}_quantity"] = _quantity(_("Quantity"), "1")

    def own_rows(self) -> list[tuple[Part, forms.BoundField]]:
        return [(part, self[name]) for name, part in self.listed.items()]

    def other_rows(self) -> list[tuple[forms.BoundField, forms.BoundField]]:
        return [(self[f"other_{row}"], self[f"other_{row}_quantity"]) for row in range(_OTHER_PARTS)]

    def stocked(self) -> SafeString:
        """As options of a datalist. A template would take longer over them than over the rest of the page."""
        in_stock = self.parts.filter(on_hand__gt=0).values_list("code", "name")
        names = (escape(f"{code} · {name}") for code, name in in_stock[:_MOST_SUGGESTED])
        return mark_safe("".join(f'<option value="{name}"></option>' for name in names))

    def clean(self) -> None:
        values = self.cleaned_data
        self.used: dict[str, tuple[Part, Decimal]] = {
            name: (part, values[name]) for name, part in self.listed.items() if values.get(name)
        }
        for words, count in self.other_rows():
            text, quantity = values.get(words.name), values.get(count.name)
            found = list(_named(self.parts, text)[:2]) if text else []
            if len(found) == 1 and quantity != 0:
                self.used[count.name] = found[0], quantity or Decimal(1)
            elif len(found) > 1:
                self.add_error(words.name, _("Several parts match. Choose one from the list, or type its code."))
            elif not found and (text or quantity):
                self.add_error(words.name, _("No such part is stocked."))

    def questions(self) -> Iterator[SlipQuestion]:
        """Also about a clock that was left running, which would be charged to the order."""
        order = self.instance
        if not order.is_active:
            return
        began, at, spent = self.cleaned_data.get("began"), self.cleaned_data["at"], self.cleaned_data["spent"]
        end = at or timezone.now()
        yield from about_time("at", at)
        yield from self._about_parts()
        if spent:
            yield from about_length("spent", end - spent, end)
        # A typed time puts the clock right, but not the end of the stop.
        clock_counts = order.pk and (not spent or "machine_runs" in self.fields)
        if began:
            yield from about_length("began", began, end)
        elif clock_counts and (clock := order.labour.filter(end=None).first()):
            yield from about_length("at", clock.start, end)

    def _about_parts(self) -> Iterator[SlipQuestion]:
        """A few typed words name a part only as a guess."""
        for words, count in self.other_rows():
            if count.name in self.used:
                part, quantity = self.used[count.name]
                typed = match_key(self.cleaned_data[words.name].partition(" · ")[0])
                if typed not in (part.code_key, part.name_key):
                    facts = {"quantity": formats.number(quantity), "part": part}
                    yield SlipQuestion(words.name, gettext("This takes %(quantity)s × %(part)s from stock.") % facts)


def _named(parts: QuerySet[Any], text: str) -> QuerySet[Any]:
    key = match_key(text.partition(" · ")[0])
    return parts.filter(code_key=key) or parts.filter(name_key=key) or search(parts, ["code", "name"], text)
