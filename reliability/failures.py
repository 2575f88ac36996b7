"""From log records to failures, with their times between failures and repair times."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from reliability.clock import HOUR, Instants
from reliability.intervals import Intervals, first_claims
from reliability.stops import Kind, Stops

__all__ = ["Failures", "find_failures"]

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Failures:
    """Failures in order of time, as columns. Hours that the log cannot give are NaN."""

    start: Instants
    end: Instants
    """The end of the last record; for an open failure, the end of the ledger."""
    is_open: NDArray[np.bool_]
    first_record: NDArray[np.intp]
    """The index of the stop that gives the failure its reason and component."""
    operating_hours: Floats
    """Operating time since the ledger's start. It stands still during a failure."""
    hours_since_previous: Floats
    repair_hours: Floats
    waiting_hours: Floats
    restoration_hours: Floats
    """Clock time from the failure to the end of its last record."""

    def __len__(self) -> int:
        return len(self.start)

    def starting_in(self, start: int, end: int) -> Failures:
        first, beyond = self.start.searchsorted([start, end]).tolist()
        return Failures(*(column[first:beyond] for column in vars(self).values()))


_NO_FAILURES = Failures(*(np.empty(0, dtype) for dtype in (np.int64, np.int64, bool, np.intp, *[np.float64] * 5)))


def find_failures(
    stops: Stops,
    kind: Kind,
    *,
    required: Intervals,
    operating: Intervals,
    start: int,
    end: int,
    present: int,
    repair_clock_time: bool = False,
) -> Failures:
    """Join the stops of one kind that have no operating time between them.

    `start` and `end` bound the machine's record. A failure that began before `start` is left out.
    """
    in_record = (stops.start < end) & ((stops.start >= start) | (stops.end > start))
    records = np.flatnonzero((stops.kind == kind.value) & in_record)
    if not len(records):
        return _NO_FAILURES
    records = records[np.argsort(stops.start[records], kind="stable")]
    record_start, record_end = stops.start[records], np.minimum(stops.end[records], end)
    repair_start = np.minimum(stops.repair_start[records], end)

    # The operating clock stands still from a stop's start to its end, so equal readings mean one failure.
    readings = operating.before(record_start)
    first = np.flatnonzero(np.concatenate(([True], readings[1:] > readings[:-1])))
    clock = readings[first]

    def total(per_record: Instants) -> Instants:
        return np.add.reduceat(per_record, first)

    # Failures never overlap each other, so one pass over all records gives each failure's union.
    spans = first_claims(repair_start, record_end)
    repair_required, repair_clock = total(required.within(*spans)), total(spans[1] - spans[0])
    waited = (repair_start > record_start).any()
    covered = total(required.within(*first_claims(record_start, record_end))) if waited else repair_required
    repair = repair_clock if repair_clock_time else np.where(repair_required > 0, repair_required, repair_clock)

    failure_start, failure_end = record_start[first], np.maximum.reduceat(record_end, first)
    is_open = np.logical_or.reduceat(stops.end[records] > present, first)
    # A repair that began only after the machine was retired has left nothing to measure.
    measurable = (record_end > record_start) & (stops.repair_start[records] <= end)
    has_length = np.logical_or.reduceat(measurable, first) & ~is_open

    def hours_where_known(duration: Instants) -> Floats:
        return np.where(has_length, duration / HOUR, np.nan)

    counted = slice(int(np.searchsorted(failure_start, start)), None)
    return Failures(
        start=failure_start[counted],
        end=failure_end[counted],
        is_open=is_open[counted],
        first_record=records[first][counted],
        operating_hours=clock[counted] / HOUR,
        hours_since_previous=(clock[counted] - np.concatenate(([np.nan], clock[counted][:-1]))) / HOUR,
        repair_hours=hours_where_known(repair)[counted],
        waiting_hours=hours_where_known(covered - repair_required)[counted],
        restoration_hours=hours_where_known(failure_end - failure_start)[counted],
    )
