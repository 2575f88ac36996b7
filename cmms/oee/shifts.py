"""Finding the shifts that a count speaks of."""

from collections.abc import Sequence
from datetime import date, timedelta, tzinfo
from functools import lru_cache
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from cmms.core.text import match_key
from cmms.plant.schedule import machine_schedule
from cmms.plant.spec import MachineSpec, PlantSpec
from reliability.clock import midnights
from reliability.intervals import Intervals, first_claims
from reliability.schedule import Schedule


class _LaidOut:
    """The shifts that start on some days. Most machines of a page have the same."""

    def __init__(self, schedule: Schedule, first_day: date, last_day: date, zone: tzinfo) -> None:
        begins, edges = schedule.shift_start, midnights(first_day, max(first_day - timedelta(days=1), last_day), zone)
        worked = (begins >= edges[0]) & (begins < edges[-1])
        self.start, self.end = (column[worked] for column in first_claims(begins, schedule.shift_end))
        self.name = schedule.shift_name[worked]
        days = first_day.toordinal() - 1 + edges.searchsorted(begins[worked], side="right")
        self.rows: dict[tuple[date, str], list[int]] = {}
        """By day and the key of a name. The empty name stands for all of a day's shifts."""
        for row, (day, name) in enumerate(zip(map(date.fromordinal, days.tolist()), self.name, strict=True)):
            for key in {"", match_key(name)}:
                self.rows.setdefault((day, key), []).append(row)


_laid_out = lru_cache(maxsize=32)(_LaidOut)


class WorkedShifts:
    """A machine's shifts that start on some days, in order and as columns. A hand-over belongs to the earlier shift."""

    def __init__(self, plant: PlantSpec, machine: MachineSpec, first_day: date, last_day: date) -> None:
        self.machine, self.schedule = machine, machine_schedule(plant, machine, first_day, last_day)
        if machine.retired and machine.retired <= last_day:
            last_day = machine.retired - timedelta(days=1)
        first_day = max(first_day, machine.since or first_day)
        shifts = _laid_out(self.schedule, first_day, last_day, plant.zone)
        self.start, self.end, self._name, self._rows = shifts.start, shifts.end, shifts.name, shifts.rows

    def names(self, day: date) -> list[str]:
        return list(dict.fromkeys(self._name[self._rows.get((day, ""), [])]))

    def times(self, day: date, shift: str) -> Intervals:
        """The shift of this name; without a name, all the day's shifts."""
        rows = self._rows.get((day, match_key(shift)), [])
        return Intervals.of(self.start[rows], self.end[rows])

    def add_up(self, values: NDArray[np.int64], shifts: Sequence[tuple[date, str]]) -> NDArray[np.int64]:
        """`values` has a row for each shift. For each day and key of a name, the sum of the rows that `times` takes."""
        chosen = [self._rows.get(shift, ()) for shift in shifts]
        sums = np.zeros((len(chosen), values.shape[1]), np.int64)
        np.add.at(sums, [n for n, rows in enumerate(chosen) for _row in rows], values[list(chain(*chosen))])
        return sums
