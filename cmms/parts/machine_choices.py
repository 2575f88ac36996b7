"""Choosing among hundreds of machines, each shown with its name."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.forms.models import ModelChoiceIterator

from cmms.core.web.tick_list import TickList
from cmms.plant.models import Machine

__all__ = ["NamedMachineField", "NamedMachinesField"]


class _CodesAndNames(ModelChoiceIterator):  # type: ignore[type-arg]
    """Without building the rows."""

    def __iter__(self) -> Iterator[Any]:
        if self.field.empty_label is not None:
            yield "", self.field.empty_label
        for pk, code, name in self.queryset.values_list("pk", "code", "name"):
            yield pk, f"{code} {name}".strip()


class NamedMachineField(forms.ModelChoiceField):  # type: ignore[type-arg]
    iterator = _CodesAndNames

    def label_from_instance(self, obj: Machine) -> str:
        return f"{obj.code} {obj.name}".strip()


class NamedMachinesField(forms.ModelMultipleChoiceField):  # type: ignore[type-arg]
    iterator = _CodesAndNames
    widget = TickList
