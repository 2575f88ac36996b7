"""Calendars laid out on the time line: when a machine is required, and in which shift."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta, tzinfo
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from reliability.clock import DAY, Instants, day_number, from_wall_clock, instant, local_date
from reliability.intervals import Intervals, first_claims
from reliability.shifts import Calendar, Shift, Window

__all__ = ["EXTRA_SHIFT", "Schedule", "lay_out"]

EXTRA_SHIFT = "+"
"""The name under which extra shifts appear."""

_A_MONDAY = date(2001, 1, 1)
_Days = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Schedule:
    """Required time, the routine maintenance in it, and each single shift in order of start."""

    required: Intervals
    routine: Intervals
    shift_start: Instants
    shift_end: Instants
    shift_name: NDArray[np.object_]

    @cached_property
    def by_shift(self) -> dict[str, Intervals]:
        """Required time by the shift's name. A hand-over counts for the earlier shift."""
        start, end = first_claims(self.shift_start, self.shift_end)
        return {
            name: Intervals.of(start[self.shift_name == name], end[self.shift_name == name]) & self.required
            for name in dict.fromkeys(self.shift_name)
        }


def lay_out(
    calendar: Calendar,
    zone: tzinfo,
    first_day: date,
    last_day: date,
    *,
    holidays: Collection[date] = (),
    changes: Sequence[tuple[date, Calendar]] = (),
) -> Schedule:
    """Every shift that can touch the given days, whole. `changes` puts other calendars in force from their dates."""
    all_days = np.arange(day_number(first_day - timedelta(days=1)), day_number(last_day) + 1, dtype=np.int64)
    holiday_numbers = [day_number(day) for day in holidays]
    required, routine = Intervals.of(), Intervals.of()
    starts, ends, names = [np.empty(0, np.int64)], [np.empty(0, np.int64)], list[str]()

    dated: list[tuple[date | None, Calendar]] = [(None, calendar), *changes]
    for (_, current), days in zip(dated, _days_in_force([day for day, _ in dated], all_days), strict=True):
        for shift, worked_days in _shifts_worked(current, days, holiday_numbers):
            start, end = _windows(shift, [(shift.start, shift.end)], worked_days, zone)
            required |= Intervals.of(start, end) - Intervals.of(*_windows(shift, shift.breaks, worked_days, zone))
            routine |= Intervals.of(*_windows(shift, shift.routine, worked_days, zone))
            starts.append(start)
            ends.append(end)
            names += [shift.name] * len(start)

        start, end = _extra_shifts(current, days, all_days[0], zone)
        required |= Intervals.of(start, end)
        starts.append(start)
        ends.append(end)
        names += [EXTRA_SHIFT] * len(start)

    shift_start, shift_end = np.concatenate(starts), np.concatenate(ends)
    order = np.argsort(shift_start, kind="stable")
    order = order[shift_end[order] > shift_start[order]]  # the spring clock change can swallow a shift
    return Schedule(required, routine & required, shift_start[order], shift_end[order], np.array(names, object)[order])


def _days_in_force(valid_from: Sequence[date | None], days: _Days) -> list[_Days]:
    """For each rule, the days from its date until the next rule's."""
    begins = np.array([day_number(day or date.min) for day in valid_from], dtype=np.int64)
    order = np.argsort(begins, kind="stable")
    latest_begun = np.searchsorted(begins[order], days, side="right") - 1
    return [days[latest_begun == place] for place in np.argsort(order)]


def _shifts_worked(calendar: Calendar, days: _Days, holidays: list[int]) -> Iterator[tuple[Shift, _Days]]:
    if not calendar.works_holidays:
        days = days[~np.isin(days, holidays)]
    closed = Intervals.of(
        [day_number(first) for first, _ in calendar.closed], [day_number(last) + 1 for _, last in calendar.closed]
    )
    days = days[~closed.contains(days)]
    in_force = _days_in_force([pattern.valid_from for pattern in calendar.patterns], days)
    for pattern, pattern_days in zip(calendar.patterns, in_force, strict=True):
        place_in_cycle = (pattern_days - day_number(pattern.cycle_start or _A_MONDAY)) % pattern.cycle_days
        for shift in pattern.shifts:
            yield shift, pattern_days[np.isin(place_in_cycle, list(shift.days))]


def _windows(shift: Shift, windows: Sequence[Window], days: _Days, zone: tzinfo) -> tuple[Instants, Instants]:
    offsets = np.array([shift.offsets(window) for window in windows], dtype=np.int64).reshape(-1, 2)
    wall = (days[:, None, None] * DAY + offsets).reshape(-1, 2)
    start, end = from_wall_clock(wall, zone).T
    return start, end


def _extra_shifts(calendar: Calendar, days: _Days, earliest_day: int, zone: tzinfo) -> tuple[Instants, Instants]:
    spans = np.array([[instant(edge, zone) for edge in span] for span in calendar.extra], np.int64).reshape(-1, 2)
    start_day = np.array([day_number(local_date(start, zone)) for start in spans[:, 0]], dtype=np.int64)
    # One that began before the range may last for days, and so reach into it.
    start, end = spans[np.isin(np.maximum(start_day, earliest_day), days)].T
    return start, end
