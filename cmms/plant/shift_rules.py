"""What makes a shift valid, in the user's language."""

from collections.abc import Iterable
from datetime import time

from django.utils.translation import gettext as _

from cmms.core.errors import InputError
from reliability.shifts import Shift, Window, WindowError

WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
MAX_SHIFTS = 100
MAX_WINDOWS = 24


def checked_shift(
    name: str,
    days: Iterable[int],
    start: time,
    end: time,
    breaks: Iterable[Window] = (),
    routine: Iterable[Window] = (),
) -> Shift:
    try:
        shift = Shift(name, frozenset(days), start, end, tuple(breaks), tuple(routine))
    except WindowError as error:
        sentence = (
            _("The break %(window)s is outside its shift %(shift)s.")
            if error.kind == "breaks"
            else _("The routine maintenance %(window)s is outside its shift %(shift)s.")
        )
        raise InputError(
            sentence % {"window": _span(error.window), "shift": _span((start, end))}, field=error.kind
        ) from error
    if not shift.days:
        raise InputError(_("A shift needs at least one day."), field="days")
    for field, windows in (("breaks", shift.breaks), ("routine", shift.routine)):
        if len(windows) > MAX_WINDOWS:
            raise InputError(_("A shift can have at most %(limit)d of these.") % {"limit": MAX_WINDOWS}, field=field)
    return shift


def _span(window: Window) -> str:
    return f"{window[0]:%H:%M}-{window[1]:%H:%M}"
