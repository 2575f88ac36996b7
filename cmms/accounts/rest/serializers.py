"""Base serializers. They refuse what could be misread: unknown keys, times without an offset, wild values."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers
from rest_framework.fields import SkipField
from rest_framework.relations import PKOnlyObject

from cmms.accounts.access import visible
from cmms.core.limits import LARGEST_INTEGER, NEEDS_OFFSET, plausible_date, plausible_number
from cmms.core.text import did_you_mean

__all__ = ["ChangeSerializer", "ModelSerializer", "RelatedField", "Serializer", "list_of"]

_WITH_OFFSET = [f"%Y-%m-%d{gap}%H:%M{seconds}%z" for gap in "T " for seconds in (":%S", ":%S.%f", "")]
_NUMBERS = serializers.IntegerField | serializers.FloatField | serializers.DecimalField
_DATES = serializers.DateTimeField | serializers.DateField
_PLAIN = _NUMBERS | _DATES | serializers.CharField | serializers.ChoiceField | serializers.BooleanField


class RelatedField(serializers.PrimaryKeyRelatedField):  # type: ignore[type-arg]
    """The id of a row at one of the caller's sites."""

    def get_queryset(self) -> Any:
        rows: Any = super().get_queryset()
        return visible(self.context["request"].user, rows)

    def to_internal_value(self, data: Any) -> Any:
        key = serializers.IntegerField(min_value=1, max_value=LARGEST_INTEGER).run_validation(data)
        return super().to_internal_value(key)


class Serializer(serializers.Serializer):  # type: ignore[type-arg]
    def get_fields(self) -> dict[str, Any]:
        fields = super().get_fields()
        for field in fields.values():
            _tighten(getattr(field, "child", field))
        return fields

    def to_internal_value(self, data: Any) -> Any:
        # Query strings and multipart bodies carry keys for other readers too.
        if isinstance(data, Mapping) and not hasattr(data, "getlist"):
            unknown = [key for key in data if key not in self.fields][:20]
            if unknown:
                hints = {key: [_("There is no such field.") + did_you_mean(key[:100], self.fields)] for key in unknown}
                raise serializers.ValidationError(hints)
        values = super().to_internal_value(data)
        if self.parent is not None and self.root.partial:
            # PATCH may leave out fields of the row itself, but what it nests replaces the stored value whole.
            missing = [name for name, field in self.fields.items() if field.required and name not in data]
            if missing:
                raise serializers.ValidationError({name: [self.error_messages["required"]] for name in missing})
        return values


class ModelSerializer(Serializer, serializers.ModelSerializer):  # type: ignore[type-arg]
    serializer_related_field = RelatedField

    def to_representation(self, instance: Any) -> dict[str, Any]:
        """As DRF's, but it reads the row's own columns directly, which halves the time of a list."""
        row = vars(instance) if isinstance(instance, self.Meta.model) else {}
        shown = {}
        for field, column, show in self._readers:
            if column in row:
                shown[field.field_name] = None if row[column] is None else show(row[column])
                continue
            with suppress(SkipField):
                value = field.get_attribute(instance)
                is_none = (value.pk if isinstance(value, PKOnlyObject) else value) is None
                shown[field.field_name] = None if is_none else field.to_representation(value)
        return shown

    @cached_property
    def _readers(self) -> list[tuple[Any, str, Callable[[Any], Any]]]:
        """Each field, the column that holds all it needs if there is one, and how that is shown."""
        model: Any = self.Meta.model
        columns = {one.name: one.attname for one in model._meta.concrete_fields}
        readers: list[tuple[Any, str, Callable[[Any], Any]]] = []
        for field in self._readable_fields:
            column = columns.get(field.source, "")
            if type(field) is RelatedField:
                readers.append((field, column, int))
            else:
                is_plain = column == field.source and isinstance(field, _PLAIN)
                readers.append((field, column if is_plain else "", field.to_representation))
        return readers


def list_of(child: Serializer, *, most: int, **options: Any) -> Any:
    """A nested list that refuses more than `most` items before it reads any."""
    return serializers.ListSerializer(child=child, max_length=most, **options)


class _FieldChangeSerializer(Serializer):
    field = serializers.CharField()
    before = serializers.JSONField(allow_null=True)
    after = serializers.JSONField(allow_null=True)


class ChangeSerializer(Serializer):
    when = serializers.DateTimeField()
    who = serializers.CharField(allow_null=True)
    via = serializers.CharField(source="reason", allow_blank=True)
    action = serializers.ChoiceField(["created", "changed", "deleted"])
    changes = _FieldChangeSerializer(source="fields", many=True)


def _tighten(field: Any) -> None:
    if isinstance(field, serializers.DateTimeField) and not hasattr(field, "input_formats"):
        field.input_formats = _WITH_OFFSET
        field.error_messages = {**field.error_messages, "invalid": NEEDS_OFFSET}
    if isinstance(field, _DATES):
        field.validators = [*field.validators, plausible_date]
    elif isinstance(field, _NUMBERS):
        field.validators = [*field.validators, plausible_number]
