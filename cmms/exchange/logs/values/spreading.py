"""Making up clock times for rows that give only a date and a duration.

A day's rows are laid, in the file's order and with equal gaps, on a clock that runs only in the machine's required
time. So each covers exactly its duration of required time, and operating time lies between any two.
"""

from datetime import date, timedelta

import numpy as np
from django.utils.translation import gettext as _

from cmms.core.sheets.cells import Integers, Labels, Mask
from cmms.core.sheets.moments import ABSENT
from cmms.core.sheets.words import fold
from cmms.exchange.logs.findings import Findings, Places, listed
from cmms.exchange.logs.values.times import Times
from cmms.plant.schedule import machine_schedule
from cmms.plant.spec import MachineSpec, PlantSpec
from reliability.clock import DAY, HOUR, MINUTE, SECOND, from_wall_clock
from reliability.intervals import Intervals
from reliability.schedule import Schedule

__all__ = ["spread"]

_EPOCH = date(1970, 1, 1)


def spread(
    times: Times,
    machines: Labels,
    shifts: Labels,
    good: Mask,
    plant: PlantSpec,
    places: Places,
    findings: Findings,
    *,
    spill: bool,
) -> Mask:
    """Fill in the starts and ends that `times` lacks, and say which rows those are.

    With `spill`, the rows of a day that is too short for them follow each other from its start into the next days.
    """
    untimed: Mask = good & (times.start == ABSENT)
    if not untimed.any():
        return untimed
    length = np.maximum(times.length, 0)
    asked, room = np.zeros(len(good), np.int64), np.zeros(len(good), np.int64)
    strange_shifts: set[str] = set()
    order = np.flatnonzero(good)[np.argsort(machines.codes[good], kind="stable")]
    for own in np.split(order, np.flatnonzero(np.diff(machines.codes[order])) + 1):
        rows, timed = own[untimed[own]], own[~untimed[own]]
        if not len(rows):
            continue
        first, last = (_EPOCH + timedelta(int(day)) for day in (times.day[rows].min(), times.day[rows].max()))
        machine = plant.machine(machines[rows[0]]) or MachineSpec(machines[rows[0]])
        schedule = machine_schedule(plant, machine, first, last)
        taken = Intervals.of(times.start[timed], times.end[timed])
        names = {fold(name): name for name in schedule.by_shift if fold(name)}
        labels = shifts.take(rows)
        strange_shifts |= {label for label in labels.values if label and names and fold(label) not in names}
        named = Labels(labels.codes, [names.get(fold(label), "") for label in labels.values]).renamed(str)
        # Rows that name their shift go first; the others get what is left of the day.
        for name in sorted(named.values, reverse=True):
            chosen = rows[named.codes == named.values.index(name)]
            low, high = (from_wall_clock((times.day[chosen] + later) * DAY, plant.zone) for later in (0, 1))
            if name:
                low, high = _shift_on_day(schedule, name, low, high)
            required = schedule.by_shift[name] if name else schedule.required
            start, end = _lay(required, schedule.routine, taken, low, high, length[chosen])
            if spill and (over := start == ABSENT).any():
                _total, _count, before, earlier = _sums(low[over], length[chosen][over])
                start[over] = low[over] + before + earlier * MINUTE
                end[over] = start[over] + length[chosen][over]
            times.start[chosen], times.end[chosen] = start, end
            asked[chosen], room[chosen] = _sums(low, length[chosen])[0], (required - taken).within(low, high)
            taken |= Intervals.of(start, end)
    findings.reject(
        places,
        good,
        untimed & (times.start == ABSENT),
        lambda row: (
            _("The durations of %(day)s (%(asked).2f h) do not fit in its %(room).2f h of required time.")
            % {"day": _EPOCH + timedelta(int(times.day[row])), "asked": asked[row] / HOUR, "room": room[row] / HOUR}
        ),
    )
    times.end[untimed] = np.where(times.length == ABSENT, ABSENT, times.end + times.days_later * DAY)[untimed]
    if strange_shifts:
        message = _("The calendar has no shift %(names)s, so those rows are spread over their whole day.")
        findings.warn("unknown_shift", message % {"names": listed(sorted(strange_shifts), quoted=True)})
    message = _(
        "Stops with a date but no clock time are spread evenly over the day's required time and marked as estimated. "
        "Totals, MTBF and MRT do not depend on that."
    )
    findings.warn_of_rows("estimated_times", message, places, untimed & good)
    return untimed


def _shift_on_day(
    schedule: Schedule, name: str, midnight: Integers, next_midnight: Integers
) -> tuple[Integers, Integers]:
    """From the start of the named shift on each day to its end; no time at all where it is not worked."""
    starts, ends = (edges[schedule.shift_name == name] for edges in (schedule.shift_start, schedule.shift_end))
    first, after = np.searchsorted(starts, midnight), np.searchsorted(starts, next_midnight)
    worked = after > first
    return np.where(worked, starts[first * worked], midnight), np.where(worked, ends[after - 1], midnight)


def _lay(
    required: Intervals, routine: Intervals, taken: Intervals, low: Integers, high: Integers, length: Integers
) -> tuple[Integers, Integers]:
    """Rows that share `low` share a window. None may cover another stop, nor routine maintenance if that can be."""
    start, end = np.full(len(low), ABSENT), np.full(len(low), ABSENT)
    for obstacles in (taken | routine, taken):
        free = required - obstacles
        for by_stretch in (False, True):
            rows = np.flatnonzero(start == ABSENT)
            window = low[rows], high[rows]
            if by_stretch and len(obstacles):
                window = _share_out(free, obstacles, *window, length[rows])
            begins, ends = _evenly(free, *window, length[rows])
            failed = (begins == ABSENT) | (required.within(begins, ends) != length[rows])
            placed = ~np.isin(low[rows], low[rows][failed])
            start[rows[placed]], end[rows[placed]] = begins[placed], ends[placed]
    # A failure of unknown length needs no room, even on a day off.
    rest = (start == ABSENT) & (_sums(low, length)[0] == 0)
    day = Intervals.of(low[rest], low[rest] + DAY)
    start[rest], end[rest] = _evenly(day, low[rest], low[rest] + 23 * HOUR, length[rest])
    return start, end


def _sums(window: Integers, length: Integers) -> tuple[Integers, Integers, Integers, Integers]:
    """For each row: its window's total length and number of rows, and the length and number of those before it."""
    order = np.argsort(window, kind="stable")
    first, after = (np.searchsorted(window[order], window, side=side) for side in ("left", "right"))
    running = np.append(0, np.cumsum(length[order]))
    place = np.argsort(order)
    return running[after] - running[first], after - first, running[place] - running[first], place - first


def _evenly(free: Intervals, low: Integers, high: Integers, length: Integers) -> tuple[Integers, Integers]:
    if not len(free) or not len(low):
        return np.full(len(low), ABSENT), np.full(len(low), ABSENT)
    total, count, length_before, count_before = _sums(low, length)
    room = free.within(low, high)
    half_gap = (room - total) // (2 * count) // SECOND * SECOND
    fits = (half_gap > 0) | ((count == 1) & (room >= total) & (room > 0))
    begins = free.before(low) + length_before + (2 * count_before + 1) * half_gap
    elapsed = free.before(free.start)
    at, until = np.searchsorted(elapsed, begins, "right") - 1, np.searchsorted(elapsed, begins + length, "left") - 1
    start = free.start[at] + begins - elapsed[at]
    end = np.where(length > 0, free.start[until] + begins + length - elapsed[until], start)
    return np.where(fits, start, ABSENT), np.where(fits, end, ABSENT)


def _share_out(
    free: Intervals, obstacles: Intervals, low: Integers, high: Integers, length: Integers
) -> tuple[Integers, Integers]:
    """Narrow each row's window to one stretch between obstacles: the longest row first, to the roomiest stretch."""
    stretches = Intervals.of(low, high) - obstacles
    new_low, new_high = low.copy(), high.copy()
    order = np.lexsort((-length, low))
    for rows in np.split(order, np.flatnonzero(np.diff(low[order])) + 1) if len(order) else []:
        begin, finish = low[rows[0]], high[rows[0]]
        near = slice(np.searchsorted(stretches.end, begin, "right"), np.searchsorted(stretches.start, finish))
        starts, ends = np.maximum(stretches.start[near], begin), np.minimum(stretches.end[near], finish)
        room = free.within(starts, ends)
        for row in rows if len(room) else []:
            best = room.argmax()
            room[best] -= length[row]
            new_low[row], new_high[row] = starts[best], ends[best]
    return new_low, new_high
