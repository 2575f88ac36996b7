"""A select that stays quick with thousands of options."""

from collections.abc import Iterable
from html import escape
from typing import Any

from django import forms
from django.forms.models import ModelChoiceIterator
from django.forms.utils import flatatt
from django.utils.safestring import SafeString, mark_safe

__all__ = ["LongSelect"]


class LongSelect(forms.Select):
    """Django renders a template for each option, which for 500 machines takes longer than the rest of a page.

    A model whose `__str__` only joins fields with spaces names them in `label_fields`; its rows are then not built.
    """

    def render(self, name: str, value: Any, attrs: dict[str, Any] | None = None, renderer: Any = None) -> SafeString:
        chosen = "" if value is None else str(value)

        def option(key: str, label: str) -> str:
            return f'<option value="{escape(key)}"{" selected" * (key == chosen)}>{escape(label)}</option>'

        def options(choices: Iterable[Any]) -> str:
            return "".join(
                f'<optgroup label="{escape(str(key))}">{options(label)}</optgroup>'
                if isinstance(label, list | tuple)
                else option("" if key is None else str(key), str(label))
                for key, label in choices
            )

        others = flatatt(self.build_attrs(self.attrs, attrs))
        return mark_safe(f'<select name="{escape(name)}"{others}>{options(self._plain_choices())}</select>')

    def _plain_choices(self) -> Iterable[Any]:
        choices: Any = self.choices
        if not isinstance(choices, ModelChoiceIterator):
            return choices  # type: ignore[no-any-return]
        field: Any = choices.field
        names = getattr(field.queryset.model, "label_fields", ())
        usual_label = getattr(field.label_from_instance, "__func__", None) is forms.ModelChoiceField.label_from_instance
        if not (names and usual_label):
            return choices
        # What the field offers besides its rows, such as the empty choice.
        besides = type(choices)(field)
        besides.queryset = field.queryset.none()
        rows = field.queryset.values_list(field.to_field_name or "pk", *names)
        return [*besides, *((row[0], " ".join(row[1:])) for row in rows)]
