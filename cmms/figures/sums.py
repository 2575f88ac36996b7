"""A machine's hours, counts and losses for many months in one pass, as rows that add up.

The report works these out for one period at a time, which for ten years of months takes twenty times as long.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cmms.downtime.log import CATEGORY_OF_KIND, numbered
from cmms.figures.tally import COLUMNS
from cmms.reports.losses import counted_stops
from cmms.reports.periods import Period
from cmms.reports.records import MachineRecord
from reliability.clock import HOUR, Instants, midnight, to_datetime
from reliability.intervals import first_claims
from reliability.ledger import Ledger
from reliability.stops import Kind

__all__ = ["LossKey", "MonthlySums"]

# Times stay whole microseconds until they are handed out, so that sums do not depend on their order.
_Sums = NDArray[np.int64]
_COUNTS = [COLUMNS.index(name) for name in ("failures", "tool_failures", "repairs")]


class LossKey(NamedTuple):
    by_component: bool
    name: str
    category: str
    routine: bool = False


@dataclass(frozen=True, eq=False)
class MonthlySums:
    """Build one with `of`. Each method adds up a slice of the months."""

    _tallies: NDArray[np.float64]
    _loss_keys: list[LossKey]
    _losses: _Sums
    """Month, key, then time and count."""
    _shift_names: list[str]
    _shifts: _Sums
    """Month, name, then the eight kinds of time and the failures."""
    _shift_places: _Sums

    @classmethod
    def of(cls, record: MachineRecord, months: Sequence[Period]) -> "MonthlySums":
        """The months follow one another; the first and the last may be cut."""
        zone, ledger = record.plant.zone, record.ledger
        edges = np.array([*(midnight(month.first_day, zone) for month in months), months[-1].bounds(zone)[1]])
        return cls.between(record, np.clip(edges, ledger.start, ledger.end), lambda moment: to_datetime(moment, zone))

    @classmethod
    def between(cls, record: MachineRecord, edges: Instants, local_time: Callable[[int], datetime]) -> "MonthlySums":
        """A "month" runs from each edge to the next."""
        loss_keys, losses = _losses(record, edges)
        return cls(_tallies(record.ledger, edges), loss_keys, losses, *_shifts(record, edges, local_time))

    def part(self, months: slice) -> "MonthlySums":
        losses, shifts = self._losses[months], (self._shifts[months], self._shift_places[months])
        return MonthlySums(self._tallies[months], self._loss_keys, losses, self._shift_names, *shifts)

    def tally(self, months: slice) -> list[Any]:
        """In the order of `tally.COLUMNS`."""
        values: list[Any] = self._tallies[months].sum(axis=0).tolist()
        for column in _COUNTS:
            values[column] = int(values[column])
        return values

    def losses(self, months: slice) -> Iterator[tuple[LossKey, float, int]]:
        """With hours and count."""
        sums = self._losses[months].sum(axis=0)
        places = np.flatnonzero(sums.any(axis=1))
        for place, (time, count) in zip(places.tolist(), sums[places].tolist(), strict=True):
            yield self._loss_keys[place], time / HOUR, count

    def shifts(self, months: slice) -> Iterator[tuple[str, int, list[float], int]]:
        """The name, the minute of the day at which it starts, the hours and the failures."""
        sums, places = self._shifts[months].sum(axis=0).tolist(), self._shift_places[months].min(axis=0).tolist()
        for name, place, (*times, failures) in zip(self._shift_names, places, sums, strict=True):
            if name and times[0]:
                yield name, place, [time / HOUR for time in times], failures


def _times(ledger: Ledger, cuts: Instants) -> _Sums:
    """From each cut to the next, in the order of the fields of `Hours`."""
    required, operating, repair, maintenance, tool, standby = (
        np.diff(category.before(cuts)) for category in (ledger.required, ledger.operating, *ledger.downtime)
    )
    whole = np.diff(cuts)
    return np.column_stack([whole, whole - required, required, operating, repair, maintenance, standby + tool, tool])


def _month_of(moments: Instants, edges: Instants) -> NDArray[np.intp]:
    return np.searchsorted(edges, moments, side="right") - 1


def _tallies(ledger: Ledger, edges: Instants) -> NDArray[np.float64]:
    failures, tool_failures = (
        kind.starting_in(edges[0], edges[-1]) for kind in (ledger.failures, ledger.tool_failures)
    )

    def by_month(moments: Instants, weights: NDArray[Any] | None = None) -> NDArray[Any]:
        return np.bincount(_month_of(moments, edges), weights, minlength=len(edges) - 1)

    repaired = ~np.isnan(failures.repair_hours)
    starts, repair = failures.start[repaired], failures.repair_hours[repaired]
    cuts = np.union1d(failures.start, edges)
    downtimes = np.diff(ledger.downtime[Kind.REPAIR].before(cuts)) / HOUR
    counts = [by_month(moments) for moments in (failures.start, tool_failures.start, starts)]
    sums = [
        by_month(starts, weights)
        for weights in (repair, failures.waiting_hours[repaired], failures.restoration_hours[repaired], repair**2)
    ]
    return np.column_stack([_times(ledger, edges) / HOUR, *counts, *sums, by_month(cuts[:-1], downtimes**2)])


def _losses(record: MachineRecord, edges: Instants) -> tuple[list[LossKey], _Sums]:
    log, ledger = record.log, record.ledger
    stops, months, times = _pieces(ledger, edges)
    begun = np.flatnonzero(counted_stops(record) & (log.start >= edges[0]) & (log.start < edges[-1]))

    routine = np.diff(ledger.downtime[Kind.MAINTENANCE].before(edges))
    logged = log.kind[stops] == Kind.MAINTENANCE
    np.subtract.at(routine, months[logged], times[logged])
    keys = [LossKey(False, "", "maintenance", routine=True)]
    blocks = [np.column_stack([routine, np.zeros_like(routine)])[:, None]]
    for by_component, labels in ((False, log.reason), (True, log.component)):
        names, name_of_stop = numbered(labels)
        groups, group_of_stop = np.unique(name_of_stop * len(Kind) + log.kind, return_inverse=True)
        sums = np.zeros((len(edges) - 1, len(groups), 2), np.int64)
        np.add.at(sums[..., 0], (months, group_of_stop[stops]), times)
        np.add.at(sums[..., 1], (_month_of(log.start[begun], edges), group_of_stop[begun]), 1)
        for place, group in enumerate(groups.tolist()):
            name, kind = names[group // len(Kind)], Kind(group % len(Kind))
            if name or kind is Kind.REPAIR or not by_component:
                keys.append(LossKey(by_component, name, CATEGORY_OF_KIND[kind]))
                blocks.append(sums[:, place : place + 1])
    return keys, np.concatenate(blocks, axis=1)


def _pieces(ledger: Ledger, edges: Instants) -> tuple[NDArray[np.intp], NDArray[np.intp], _Sums]:
    """Each stop's own downtime, cut at the edges: the stop, the month and the time of every piece."""
    pieces = []
    for kind in Kind:
        stops = np.flatnonzero(ledger.stops.kind == kind)
        start, end = np.clip(first_claims(ledger.stops.start[stops], ledger.stops.end[stops]), edges[0], edges[-1])
        stops, start, end = (column[end > start] for column in (stops, start, end))
        # The stops are in order and their own times do not overlap, so the last to have begun owns any downtime.
        cuts = np.unique(np.concatenate([start, end, edges]))
        owner = np.searchsorted(start, cuts[:-1], side="right") - 1
        owned = cuts[:-1] < np.append(end, edges[0])[owner]
        times = np.diff(ledger.downtime[kind].before(cuts))
        pieces.append((stops[owner[owned]], _month_of(cuts[:-1][owned], edges), times[owned]))
    all_stops, months, all_times = map(np.concatenate, zip(*pieces, strict=True))
    return all_stops, months, all_times


def _shifts(
    record: MachineRecord, edges: Instants, local_time: Callable[[int], datetime]
) -> tuple[list[str], _Sums, _Sums]:
    schedule, ledger = record.schedule, record.ledger
    start, end = np.clip(first_claims(schedule.shift_start, schedule.shift_end), edges[0], edges[-1])
    worked = np.flatnonzero(end > start)
    start, end = start[worked], end[worked]
    names, name_of_shift = numbered(schedule.shift_name[worked])
    cuts = np.unique(np.concatenate([start, end, edges]))
    shift = np.searchsorted(start, cuts[:-1], side="right") - 1
    inside = cuts[:-1] < np.append(end, edges[0])[shift]
    pieces = np.column_stack([_times(ledger, cuts), np.diff(np.searchsorted(ledger.failures.start, cuts))])
    cells = (_month_of(cuts[:-1][inside], edges), name_of_shift[shift[inside]])
    sums = np.zeros((len(edges) - 1, len(names), pieces.shape[1]), np.int64)
    np.add.at(sums, cells, pieces[inside])

    places = np.full(sums.shape[:2], 24 * 60)
    numbers, firsts = np.unique(np.ravel_multi_index(cells, places.shape), return_index=True) if names else ((), ())
    for number, moment in zip(numbers, schedule.shift_start[worked[shift[inside]]][list(firsts)], strict=True):
        began = local_time(moment)
        places.flat[number] = began.hour * 60 + began.minute
    return names, sums, places
