"""Shift calendars, as a plant describes them."""

from dataclasses import dataclass
from datetime import date, datetime, time
from typing import Literal

from reliability.clock import DAY, SECOND
from reliability.errors import InvalidInputError

__all__ = ["AROUND_THE_CLOCK", "Calendar", "Pattern", "Shift", "Window", "WindowError"]

Window = tuple[time, time]


class WindowError(InvalidInputError):
    """A break or a routine maintenance window does not lie inside its shift."""

    def __init__(self, kind: Literal["breaks", "routine"], window: Window, shift: "Shift") -> None:
        super().__init__(
            f"{window[0]:%H:%M}-{window[1]:%H:%M} in {kind} is outside the shift {shift.start:%H:%M}-{shift.end:%H:%M}."
        )
        self.kind = kind
        self.window = window


@dataclass(frozen=True)
class Shift:
    """Wall-clock times. An end at or before the start is on the next day, as is a window earlier than the start.

    `days` count from 0: Monday, or the first day of a rotation.
    """

    name: str
    days: frozenset[int]
    start: time
    end: time
    breaks: tuple[Window, ...] = ()
    routine: tuple[Window, ...] = ()

    def __post_init__(self) -> None:
        shift_end = self.offsets((self.start, self.end))[1]
        for window in self.breaks:
            if self.offsets(window)[1] > shift_end:
                raise WindowError("breaks", window, self)
        for window in self.routine:
            if self.offsets(window)[1] > shift_end:
                raise WindowError("routine", window, self)

    def offsets(self, window: Window) -> tuple[int, int]:
        """A window's start and end on the wall clock, in microseconds after the midnight of the shift's date."""
        shift_start, start, end = (_since_midnight(moment) for moment in (self.start, *window))
        start += DAY if start < shift_start else 0
        return start, start + ((end - start) % DAY or DAY)


@dataclass(frozen=True)
class Pattern:
    """Shifts that repeat weekly, or every `cycle_days` counted from `cycle_start`."""

    shifts: tuple[Shift, ...]
    valid_from: date | None = None
    cycle_days: int = 7
    cycle_start: date | None = None

    def __post_init__(self) -> None:
        if self.cycle_days < 1:
            raise InvalidInputError(f"A rotation cannot last {self.cycle_days} days.")
        if self.cycle_days != 7 and self.cycle_start is None:
            raise InvalidInputError("A rotation needs the date of its first day.")
        for shift in self.shifts:
            if not shift.days <= set(range(self.cycle_days)):
                raise InvalidInputError(f"The days of shift {shift.name!r} must be from 0 to {self.cycle_days - 1}.")


@dataclass(frozen=True)
class Calendar:
    """Each pattern holds until the next one's date. Closed ranges include both days.

    Extra shifts are worked whatever the date; naive ones are wall-clock times.
    """

    patterns: tuple[Pattern, ...]
    closed: tuple[tuple[date, date], ...] = ()
    extra: tuple[tuple[datetime, datetime], ...] = ()
    works_holidays: bool = False


def _since_midnight(moment: time) -> int:
    return ((moment.hour * 60 + moment.minute) * 60 + moment.second) * SECOND


AROUND_THE_CLOCK = Calendar((Pattern((Shift("", frozenset(range(7)), time(), time()),)),), works_holidays=True)
