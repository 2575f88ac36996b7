"""Reads django-simple-history's snapshots as changes: who, when, before and after."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.db.models import Field
from django.utils.translation import pgettext

from cmms.core import formats

__all__ = ["Change", "ChangeLog", "FieldChange", "last_change"]

_ACTIONS = {"+": "created", "~": "changed", "-": "deleted"}
_RECENT = 30


@dataclass(frozen=True)
class FieldChange:
    field: str
    label: str
    before: object
    after: object
    before_text: str
    after_text: str


@dataclass(frozen=True)
class Change:
    when: datetime
    who: str | None
    action: str
    reason: str
    fields: list[FieldChange]

    @property
    def action_label(self) -> str:
        return {
            "created": pgettext("history", "Created"),
            "changed": pgettext("history", "Changed"),
            "deleted": pgettext("history", "Deleted"),
        }[self.action]

    @property
    def reason_label(self) -> str:
        """How the change came. A page is the usual way, which needs no mention."""
        labels = {
            "web": "",
            "api": "API",
            "label": pgettext("history", "label"),
            "job": pgettext("history", "automatic"),
        }
        return labels.get(self.reason, self.reason)


@dataclass(frozen=True)
class ChangeLog:
    """The changes of a row with `history = HistoricalRecords()`, newest first. Only a slice of them is read."""

    row: Any

    def count(self) -> int:
        return int(self.row.history.count())

    def __getitem__(self, part: slice) -> list[Change]:
        snapshots = self.row.history.select_related("history_user").order_by("-history_id")
        records = list(snapshots[part.start : part.stop + 1])
        fields = [field for field in snapshots.model.tracked_fields if _worth_showing(field)]
        fields += _attach_sets(records, snapshots.model._history_m2m_fields)
        names = _related_names(records, fields)
        return [
            Change(
                when=record.history_date,
                who=str(record.history_user) if record.history_user else None,
                action=_ACTIONS[record.history_type],
                reason=record.history_change_reason or "",
                fields=_differences(earlier, record, fields, names),
            )
            for record, earlier in zip(records[: part.stop - (part.start or 0)], [*records[1:], None], strict=False)
        ]


def last_change(row: Any, fields: Collection[str]) -> Change | None:
    """The latest change to one of these fields, if the row keeps a history and it is among the recent ones."""
    changes = ChangeLog(row)[:_RECENT] if hasattr(row, "history") else []
    changed = (change for change in changes if change.action == "changed")
    return next((change for change in changed if any(one.field in fields for one in change.fields)), None)


def _attach_sets(records: list[Any], fields: list[Any]) -> list[Any]:
    """Put each snapshot's members of tracked many-to-many fields where `_value` finds them."""
    for field in fields if records else ():
        rows = getattr(records[0], field.name).model.objects.filter(history__in=records)
        members = list(rows.order_by("pk").values_list("history", field.m2m_reverse_field_name()))
        for record in records:
            vars(record)[f"{field.name}_set"] = tuple(sorted(key for owner, key in members if owner == record.pk))
    return fields


def _worth_showing(field: "Field[Any, Any]") -> bool:
    return not (field.primary_key or getattr(field, "auto_now", False) or getattr(field, "auto_now_add", False))


def _related_names(records: list[Any], fields: list["Field[Any, Any]"]) -> dict[str, dict[Any, str]]:
    names: dict[str, dict[Any, str]] = defaultdict(dict)
    for field in fields:
        if not isinstance(field.related_model, type):
            continue
        values = [_value(record, field) for record in records]
        if keys := {key for value in values if value for key in (value if isinstance(value, tuple) else [value])}:
            related = field.related_model._base_manager.select_related().filter(pk__in=keys)
            names[field.name] = {row.pk: str(row) for row in related}
    return names


def _differences(
    earlier: Any, later: Any, fields: list["Field[Any, Any]"], names: dict[str, dict[Any, str]]
) -> list[FieldChange]:
    found = []
    for field in fields:
        before = _value(earlier, field) if earlier else None
        after = _value(later, field)
        if before != after:
            labels = names[field.name] or dict(field.flatchoices)
            texts = _text(before, labels), _text(after, labels)
            found.append(FieldChange(field.name, str(field.verbose_name), before, after, *texts))
    return found


def _value(record: Any, field: "Field[Any, Any]") -> object:
    value = getattr(record, f"{field.name}_set" if field.many_to_many else field.attname)
    if hasattr(value, "storage"):
        value = value.name
    return None if value in ("", ()) else value


def _text(value: object, labels: dict[Any, str]) -> str:
    if value is None:
        return formats.DASH
    if isinstance(value, tuple):
        return ", ".join(_text(member, labels) for member in value)
    if labels and value in labels:
        return str(labels[value])
    # A whole number can be a year or the id of a row that is gone.
    return str(value if type(value) is int else formats.plain(value))
