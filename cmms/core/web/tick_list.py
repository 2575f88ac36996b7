"""A list of check boxes that stays quick with hundreds of them."""

from html import escape
from typing import Any

from django import forms
from django.forms.utils import flatatt
from django.utils.safestring import SafeString, mark_safe

__all__ = ["TickList"]


class TickList(forms.CheckboxSelectMultiple):
    """Django's markup without a template for each box. The choices are plain text, in no groups."""

    def render(self, name: str, value: Any, attrs: dict[str, Any] | None = None, renderer: Any = None) -> SafeString:
        ticked, others = set(self.format_value(value)), self.build_attrs(self.attrs, attrs)
        whole = flatatt({"id": others.pop("id", None)})
        box = f'<input type="checkbox" name="{escape(name)}"{flatatt(others)}'
        boxes = (
            f'<div><label>{box} value="{escape(str(key))}"{" checked" * (str(key) in ticked)}> '
            f"{escape(str(label))}</label></div>"
            for key, label in self.choices
        )
        return mark_safe(f"<div{whole}>{''.join(boxes)}</div>")
