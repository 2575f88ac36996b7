"""What stops add up to, and whether they lie in time as stops do."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cmms.core.sheets.cells import Integers, Mask
from cmms.exchange.logs.questions import Effect
from cmms.exchange.logs.records import Records
from reliability.clock import SECOND
from reliability.stops import OPEN, Kind

__all__ = ["Spans", "effect_of"]

# In seconds, and more than any log lasts: so all machines fit on one axis, one after another.
_LANE = 2**34
_NO_GAP = 61


@dataclass(frozen=True)
class Spans:
    """Each stop's machine, and its start and end in seconds."""

    machine: Integers
    start: Integers
    end: Integers

    @classmethod
    def of(cls, records: Records, now: int) -> "Spans":
        end = np.where(records.end == OPEN, np.maximum(records.start, now), records.end)
        return cls(records.machine.codes, *((instants + SECOND // 2) // SECOND for instants in (records.start, end)))

    def __len__(self) -> int:
        return len(self.start)

    def take(self, rows: Mask) -> "Spans":
        return Spans(self.machine[rows], self.start[rows], self.end[rows])

    def split_by(self, codes: Integers) -> "Spans":
        machines = np.unique(self.machine * (codes.max(initial=0) + 1) + codes, return_inverse=True)[1]
        return Spans(machines, self.start, self.end)

    @cached_property
    def _in_order(self) -> tuple[Integers, Integers]:
        """Each stop's gap to all before it on its machine (negative if they overlap), and the time that it adds."""
        start, end = self.machine * _LANE + self.start, self.machine * _LANE + self.end
        order = np.argsort(start, kind="stable")
        start, end = start[order], end[order]
        reached = np.append(-_LANE, np.maximum.accumulate(end))[:-1]
        return start - reached, np.maximum(end - np.maximum(start, reached), 0)

    @property
    def _gaps(self) -> Integers:
        gaps = self._in_order[0]
        return gaps[gaps < _LANE // 2]

    def hours(self) -> float:
        return float(self._in_order[1].sum() / 3600)

    def apart(self) -> int:
        """How many are left when those that touch are joined."""
        return int((self._in_order[0] > 0).sum())

    def overlapping(self) -> int:
        return int((self._gaps < -_NO_GAP).sum())

    def crowding(self) -> float:
        """Near 1 if the stops fill their machines' time or follow each other without gaps; near 0 for true stops."""
        gaps, added = self._in_order
        follows = gaps < _LANE // 2
        if follows.sum() < 3 or not added.any():
            return 0.0
        # A few long gaps, such as holidays, must not hide that all other time is filled.
        free = np.clip(gaps[follows], 0, max(np.quantile(gaps[follows], 0.95), 0)).sum()
        filled = added[follows].sum() / max(added[follows].sum() + free, 1)
        return float(max(filled, ((np.abs(gaps) <= _NO_GAP) & (added > 0)).sum() / follows.sum()))


def effect_of(records: Records, now: int, *, sampled: bool) -> Effect:
    spans = Spans.of(records, now)
    repairs = spans.take(records.kind == Kind.REPAIR)
    hours = round(spans.hours(), 4), round(repairs.hours(), 4)
    return Effect(len(np.unique(spans.machine)), len(spans), repairs.apart(), *hours, sampled)
