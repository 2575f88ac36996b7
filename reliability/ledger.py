"""The time ledger: every instant of a machine's record, in exactly one category."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from reliability.clock import HOUR
from reliability.failures import Failures, find_failures
from reliability.intervals import Intervals, first_claims
from reliability.stops import Kind, Stops

__all__ = ["Hours", "Ledger", "build_ledger"]


@dataclass(frozen=True)
class Hours:
    """calendar = not_required + required; required = operating + repair + maintenance + standby.

    `tool_failure` is a part of `standby`.
    """

    calendar: float = 0.0
    not_required: float = 0.0
    required: float = 0.0
    operating: float = 0.0
    repair: float = 0.0
    maintenance: float = 0.0
    standby: float = 0.0
    tool_failure: float = 0.0

    @property
    def lost(self) -> float:
        return self.repair + self.maintenance + self.standby

    @classmethod
    def total(cls, parts: Iterable[Hours]) -> Hours:
        return cls(*map(sum, zip(*(vars(part).values() for part in parts), strict=True)))


@dataclass(frozen=True, eq=False)
class Ledger:
    """A machine's whole record, from `start` to `end`. Any period is read from it."""

    start: int
    end: int
    stops: Stops
    required: Intervals
    operating: Intervals
    downtime: tuple[Intervals, ...]
    """Indexed by `Kind`. Routine maintenance is in maintenance; here standby is without tool failures."""
    failures: Failures
    tool_failures: Failures

    def hours(self, start: int, end: int) -> Hours:
        return self.hours_between([start, end])[0]

    def hours_between(self, edges: ArrayLike) -> list[Hours]:
        """The hours from each edge to the next, such as of each day or month."""
        return [Hours(*row) for row in (self.times_between(edges) / HOUR).tolist()]

    def hours_in(self, times: Intervals) -> Hours:
        """The hours inside any set of time, such as all night shifts of a month."""
        edges = np.column_stack([times.start, times.end]).ravel()
        return Hours(*(total / HOUR for total in self.times_between(edges)[::2].sum(axis=0).tolist()))

    def times_between(self, edges: ArrayLike) -> NDArray[np.int64]:
        """`hours_between` in whole microseconds, with a column for each field of `Hours`."""
        cuts = np.clip(np.asarray(edges, dtype=np.int64), self.start, self.end)
        clocks = [cuts, *(category.before(cuts) for category in (self.required, self.operating, *self.downtime))]
        calendar, required, operating, repair, maintenance, tool, standby = np.diff(clocks)
        columns = [calendar, calendar - required, required, operating, repair, maintenance, standby + tool, tool]
        return np.column_stack(columns)

    def lost_hours(self, start: int, end: int) -> NDArray[np.float64]:
        """Each stop's own downtime in the period. An overlap goes to the higher kind, then to the earlier record.

        Routine maintenance that no stop covers belongs to none.
        """
        lost = np.zeros(len(self.stops))
        for kind in Kind:
            chosen = self.stops.kind == kind
            own = first_claims(self.stops.start[chosen], self.stops.end[chosen])
            lost[chosen] = self.downtime[kind].within(*np.clip(own, start, end)) / HOUR
        return lost


def build_ledger(
    stops: Stops,
    *,
    start: int,
    end: int,
    required: Intervals | None = None,
    routine: Intervals | None = None,
    present: int | None = None,
    repair_clock_time: bool = False,
) -> Ledger:
    """Lay stops over required time (by default all time) between the instants `start` and `end`.

    A stop that ends after `present` (by default `end`) is open.

    >>> ledger = build_ledger(Stops.of([2 * HOUR], [3 * HOUR]), start=0, end=8 * HOUR)
    >>> ledger.hours(0, 8 * HOUR).operating, len(ledger.failures)
    (7.0, 1)
    """
    present = end if present is None else present
    end = max(start, min(end, present))
    required = Intervals.of([start], [end]) if required is None else required.clip(start, end)

    # Required time may have ten times as many intervals as there are stops, so it comes in last.
    taken, downtime = Intervals.of(), []
    for kind in Kind:
        rows = np.flatnonzero(stops.kind == kind.value)
        stopped = Intervals.of(stops.start[rows], stops.end[rows])
        if kind is Kind.MAINTENANCE and routine is not None:
            stopped |= routine
        downtime.append((stopped - taken) & required)
        taken |= stopped
    operating = required - taken

    def failures(kind: Kind) -> Failures:
        return find_failures(
            stops,
            kind,
            required=required,
            operating=operating,
            start=start,
            end=end,
            present=present,
            repair_clock_time=repair_clock_time,
        )

    return Ledger(start, end, stops, required, operating, tuple(downtime), failures(Kind.REPAIR), failures(Kind.TOOL))
