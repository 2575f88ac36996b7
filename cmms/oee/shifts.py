"""Finding the shifts that a count speaks of."""

from collections.abc import Sequence
from datetime import date
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from cmms.core.numbering import numbered
from cmms.core.text import match_key
from cmms.plant.schedule import machine_schedule
from cmms.plant.spec import MachineSpec, PlantSpec
from reliability.clock import midnights
from reliability.intervals import Intervals, first_claims

# All the machines of a page have the same days.
_midnights = lru_cache(maxsize=1)(midnights)


class WorkedShifts:
    """A machine's shifts that start on some days, in order and as columns. A hand-over belongs to the earlier shift."""

    def __init__(self, plant: PlantSpec, machine: MachineSpec, first_day: date, last_day: date) -> None:
        self.machine, self.schedule = machine, machine_schedule(plant, machine, first_day, last_day)
        begins = self.schedule.shift_start
        day = first_day.toordinal() + _midnights(first_day, last_day, plant.zone).searchsorted(begins, side="right") - 1
        since, retired = max(first_day, machine.since or first_day), machine.retired or date.max
        worked = (day >= since.toordinal()) & (day <= last_day.toordinal()) & (day < retired.toordinal())
        self.start, self.end = (column[worked] for column in first_claims(begins, self.schedule.shift_end))
        self._day, self._name = day[worked], self.schedule.shift_name[worked]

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
