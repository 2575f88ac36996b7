"""Fields that several forms share."""

from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext as _

from cmms.core.text import whole_number
from cmms.core.web.uploads import PHOTO_ACCEPT, check_photo
from cmms.downtime.models import MAX_NOTE_LENGTH, Category, Reason
from cmms.downtime.starter_reasons import reading_order, shown_reasons


class CauseField(forms.ChoiceField):
    """A category and a reason in one choice, so that the two cannot disagree. Cleans to (category, reason or None)."""

    stored_as = ("category", "reason")

    def offer(self, reasons: Iterable[Reason]) -> None:
        reasons = sorted(reasons, key=reading_order)
        shown = shown_reasons(reason.name for reason in reasons)
        self.causes: dict[str, tuple[str, Reason | None]] = {}
        groups: dict[str, list[tuple[str, str]]] = {category: [] for category in Category.values}
        for category, reason in [*((row.category, row) for row in reasons), *((name, None) for name in groups)]:
            key = cause_key(category, reason.pk if reason else None)
            self.causes[key] = category, reason
            unnamed = _("%(category)s, no reason given") % {"category": Category(category).label}
            groups[category].append((key, shown[reason.name] if reason else unnamed))
        self.choices = [("", ""), *((Category(category).label, members) for category, members in groups.items())]

    def clean(self, value: Any) -> tuple[str, Reason | None] | None:
        return self.causes.get(super().clean(value))


def cause_key(category: str, reason_id: int | None) -> str:
    return f"{category}-{reason_id or ''}"


class NoteField(forms.CharField):
    def __init__(self, **options: Any) -> None:
        options.setdefault("widget", forms.Textarea({"rows": 2}))
        super().__init__(required=False, max_length=MAX_NOTE_LENGTH, **options)

    def to_python(self, value: Any) -> str:
        """Browsers send each line break as two characters."""
        return (super().to_python(value) or "").replace("\r\n", "\n")


class PhotoField(forms.FileField):
    def __init__(self, **options: Any) -> None:
        widget = forms.FileInput({"accept": PHOTO_ACCEPT})
        super().__init__(required=False, validators=[check_photo], widget=widget, **options)


class TapField(forms.Field):
    """When a button was tapped, in seconds since 1970 by the server's clock. Never in the future."""

    widget = forms.HiddenInput

    def __init__(self, *, unless_within: timedelta = timedelta()) -> None:
        super().__init__(required=False)
        self.unless_within = unless_within

    def to_python(self, value: Any) -> datetime | None:
        now = timezone.now().replace(microsecond=0)
        if not (seconds := whole_number(value)):
            return None
        tapped = datetime.fromtimestamp(min(seconds, now.timestamp()), UTC)
        return None if now - tapped < self.unless_within else tapped
