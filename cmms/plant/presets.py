"""The usual shift patterns, to start a calendar from."""

from datetime import date, time

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext

from reliability.shifts import Pattern, Shift

__all__ = ["Preset", "preset_pattern"]


class Preset(TextChoices):
    ONE = "one", _("One shift: Monday to Friday, 06:00–14:00")
    TWO = "two", _("Two shifts: Monday to Friday, 06:00–22:00")
    THREE = "three", _("Three shifts: Monday 06:00 to Saturday 06:00")
    CONTINUOUS = "continuous", _("Continuous: two 12-hour shifts every day")
    ROTATION = "rotation", _("Rotation: four 12-hour days on, four days off")

    @property
    def short_name(self) -> str:
        return str(self.label).partition(":")[0]

    @property
    def works_holidays(self) -> bool:
        return self in (Preset.CONTINUOUS, Preset.ROTATION)


def preset_pattern(preset: Preset, *, today: date) -> Pattern:
    """Eight-hour shifts have a half-hour break after four hours; twelve-hour ones run through."""
    day = pgettext("shift", "Day")
    if preset is Preset.ROTATION:
        return Pattern((Shift(day, frozenset(range(4)), time(6), time(18)),), cycle_days=8, cycle_start=today)
    if preset is Preset.CONTINUOUS:
        every_day, night = frozenset(range(7)), pgettext("shift", "Night")
        return Pattern((Shift(day, every_day, time(6), time(18)), Shift(night, every_day, time(18), time(6))))
    starts = {pgettext("shift", "Morning"): 6, pgettext("shift", "Afternoon"): 14, pgettext("shift", "Night"): 22}
    count = [Preset.ONE, Preset.TWO, Preset.THREE].index(preset) + 1
    return Pattern(tuple(_eight_hours(name, hour) for name, hour in starts.items())[:count])


def _eight_hours(name: str, hour: int) -> Shift:
    pause = (hour + 4) % 24
    return Shift(name, frozenset(range(5)), time(hour), time((hour + 8) % 24), ((time(pause), time(pause, 30)),))
