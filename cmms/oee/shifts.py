"""Finding the shifts that a count speaks of."""

from collections.abc import Sequence
from datetime import date, timedelta, tzinfo
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cmms.core.numbering import numbered
from cmms.core.text import match_key
from cmms.plant.schedule import machine_schedule
from cmms.plant.spec import MachineSpec, PlantSpec
from reliability.clock import midnights
from reliability.intervals import Intervals, first_claims
from reliability.schedule import Schedule


@lru_cache(maxsize=32)
def _starting_on(schedule: Schedule, first_day: date, last_day: date, zone: tzinfo) -> tuple[NDArray[Any], ...]:
    """The start, end, day and name of those shifts. Most machines of a page have the same."""
    begins, edges = schedule.shift_start, midnights(first_day, max(first_day - timedelta(days=1), last_day), zone)
    day = first_day.toordinal() + edges.searchsorted(begins, side="right") - 1
    worked = (begins >= edges[0]) & (begins < edges[-1])
    return tuple(column[worked] for column in (*first_claims(begins, schedule.shift_end), day, schedule.shift_name))


class WorkedShifts:
    """A machine's shifts that start on some days, in order and as columns. A hand-over belongs to the earlier shift."""

    def __init__(self, plant: PlantSpec, machine: MachineSpec, first_day: date, last_day: date) -> None:
        self.machine, self.schedule = machine, machine_schedule(plant, machine, first_day, last_day)
        if machine.retired and machine.retired <= last_day:
            last_day = machine.retired - timedelta(days=1)
        first_day = max(first_day, machine.since or first_day)
        self.start, self.end, self._day, self._name = _starting_on(self.schedule, first_day, last_day, plant.zone)

    def names(self, day: date) -> list[str]:
        return list(dict.fromkeys(self._name[self._day == day.toordinal()]))

    def times(self, day: date, shift: str) -> Intervals:
        """The shift of this name; without a name, all the day's shifts."""
        of_day = np.flatnonzero(self._day == day.toordinal())
        rows = [row for row in of_day if match_key(shift) in ("", match_key(self._name[row]))]
        return Intervals.of(self.start[rows], self.end[rows])

    def add_up(self, values: NDArray[np.int64], days: Sequence[date], shifts: Sequence[str]) -> NDArray[np.int64]:
        """`values` has a row for each shift. For each day and name, the sum of the rows that `times` would choose."""
        names, name_of = numbered([*self._name, *shifts])
        keys, key_of_name = numbered(["", *map(match_key, names)])
        own_key, wanted_key = np.split(key_of_name[1:][name_of], [len(self._name)])
        # Numbered so, the shifts of one day lie together, from the number of the empty name on.
        own = self._day * len(keys) + own_key
        first = np.fromiter(map(date.toordinal, days), np.int64, len(days)) * len(keys) + wanted_key
        beyond = first + np.where(wanted_key, 1, len(keys))
        order = own.argsort()
        running = np.vstack([np.zeros(values.shape[1], np.int64), values[order].cumsum(axis=0)])
        sums: NDArray[np.int64] = running[own[order].searchsorted(beyond)] - running[own[order].searchsorted(first)]
        return sums
