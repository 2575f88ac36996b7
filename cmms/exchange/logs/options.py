"""What a user can tell the reader. Light to import, since the commands' help needs it."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from cmms.core.errors import InputError
from cmms.core.sheets.words import quote
from cmms.core.text import did_you_mean

__all__ = ["CHOICES", "FIELDS", "FIELD_ALIASES", "KINDS", "ReaderOptions"]

FIELDS = {
    "machine": gettext_lazy("Machine"),
    "date": gettext_lazy("Date, if apart from the time"),
    "start": gettext_lazy("Start"),
    "end_date": gettext_lazy("End date, if apart from the time"),
    "end": gettext_lazy("End"),
    "duration": gettext_lazy("Duration"),
    "duration_unit": gettext_lazy("Unit of the duration"),
    "shift": gettext_lazy("Shift"),
    "category": gettext_lazy("Category"),
    "reason": gettext_lazy("Reason"),
    "repair_date": gettext_lazy("Repair date, if apart from the time"),
    "repair_start": gettext_lazy("Repair started"),
    "component": gettext_lazy("Component"),
    "tool": gettext_lazy("Tool"),
    "replaced": gettext_lazy("Tool replaced"),
    "renews": gettext_lazy("Renews"),
    "estimated": gettext_lazy("Clock time estimated"),
    "note": gettext_lazy("Note"),
    "id": gettext_lazy("Row identifier"),
}
FIELD_ALIASES = {"start_date": "date", "start_time": "start", "end_time": "end", "tool_replaced": "replaced"}
KINDS = ("repair", "maintenance", "tool", "standby", "skip")
CHOICES = {"date_order": ("dmy", "mdy", "ymd"), "duration_unit": ("s", "min", "h", "d"), "decimal": ("comma", "point")}


@dataclass(frozen=True, kw_only=True)
class ReaderOptions:
    """Whatever is left empty is decided from the file."""

    columns: Mapping[str, str] = field(default_factory=dict)
    """Field to header. An empty header means that the file has no such column."""
    categories: Mapping[str, str] = field(default_factory=dict)
    """A word in the file to one of KINDS."""
    where: Mapping[str, list[str]] = field(default_factory=dict)
    """Header to the values whose rows are read; or left out, if "!" follows the header."""
    sheet: str = ""
    date_order: str = ""
    duration_unit: str = ""
    decimal: str = ""
    encoding: str = ""
    default_machine: str = ""
    """The machine of a log that has no machine column."""

    def __post_init__(self) -> None:
        for name in self.columns:
            _check(name, (*FIELDS, *FIELD_ALIASES), "columns", _("%(word)s is not a field of the log: %(known)s."))
        for kind in self.categories.values():
            _check(kind, KINDS, "categories", _("%(word)s is not a category: %(known)s."))
        for option, known in CHOICES.items():
            if value := getattr(self, option):
                _check(value, known, option, _("%(word)s is not one of %(known)s."))

    @property
    def decimal_mark(self) -> str | None:
        return {"comma": ",", "point": "."}.get(self.decimal)

    def as_json(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value}


def _check(word: str, known: tuple[str, ...], option: str, sentence: str) -> None:
    if word not in known:
        message = sentence % {"word": quote(word), "known": ", ".join(known)} + did_you_mean(word, known)
        raise InputError(message, field=option)
