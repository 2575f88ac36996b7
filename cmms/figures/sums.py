"""A machine's hours, counts and losses for many steps of time in one pass.

The report works these out for one period at a time, which for ten years of months takes twenty times as long.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cmms.core.numbering import numbered
from cmms.downtime.log import CATEGORY_OF_KIND
from cmms.figures.steps import Name, StepSums, Table
from cmms.figures.tally import COLUMNS, HOURS_COLUMNS
from cmms.reports.advice import MachineHistory, Subject
from cmms.reports.losses import counted_stops
from cmms.reports.periods import Period
from cmms.reports.records import MachineRecord
from reliability.clock import HOUR, Instants, local_date, midnight, to_datetime
from reliability.intervals import first_claims
from reliability.ledger import Ledger
from reliability.stops import Kind

__all__ = ["ALL_SERIES", "FAILURES", "LOSSES", "SHIFTS", "TALLIES", "TOOLS", "Series"]


@dataclass(frozen=True)
class Series:
    key: str
    compute: Callable[[MachineRecord, Instants], StepSums]
    """The edges ascend, lie within the record, and include the beginning of each month between them."""
    units: tuple[float, ...]
    """Of each value: 1 for a count, else the hour or its square."""
    needs_whole_record: bool = False
    has_every_day: bool = False
    """Then a year in months is less to read than a month in days."""

    def in_hours(self, values: Table) -> list[list[Any]]:
        """Rows of plain numbers; counts are whole."""
        columns = (
            column.astype(np.int64) if unit == 1 else column / unit
            for column, unit in zip(values.T, self.units, strict=True)
        )
        return list(map(list, zip(*(column.tolist() for column in columns), strict=True)))


def _inside(moments: Instants, edges: Instants) -> NDArray[np.bool_]:
    return (moments >= int(edges[0])) & (moments < int(edges[-1]))


def _tallies(record: MachineRecord, edges: Instants) -> StepSums:
    """One name, and the values in the order of `tally.COLUMNS`."""
    ledger = record.ledger
    failures, tool_failures = (
        kind.starting_in(edges[0], edges[-1]) for kind in (ledger.failures, ledger.tool_failures)
    )

    def by_step(moments: Instants, weights: NDArray[Any] | None = None) -> NDArray[Any]:
        return np.bincount(np.searchsorted(edges, moments, side="right") - 1, weights, minlength=len(edges) - 1)

    repaired = ~np.isnan(failures.repair_hours)
    starts = failures.start[repaired]
    repair, waiting, restoration = (
        np.rint(hours[repaired] * HOUR)
        for hours in (failures.repair_hours, failures.waiting_hours, failures.restoration_hours)
    )
    counts = [by_step(moments) for moments in (failures.start, tool_failures.start, starts)]
    sums = [by_step(starts, weights) for weights in (repair, waiting, restoration, repair**2)]
    values = np.column_stack([ledger.times_between(edges), *counts, *sums, by_step(*_downtime_squares(record, edges))])
    return StepSums.of(edges, edges[:-1], [()], 0, values)


def _downtime_squares(record: MachineRecord, edges: Instants) -> tuple[Instants, Table]:
    """Moments, and by how much the square of a failure's downtime in its month grows from each to the next."""
    ledger, zone = record.ledger, record.plant.zone
    days = Period(local_date(edges[0], zone), local_date(edges[-1] - 1, zone))
    months = [midnight(month.first_day.replace(day=1), zone) for month in days.months()]
    restarts = np.union1d(ledger.failures.start, months)
    cuts = np.union1d(restarts[_inside(restarts, edges)], edges)
    clock = ledger.downtime[Kind.REPAIR].before
    down, origin = clock(cuts).astype(np.float64), clock(restarts[np.searchsorted(restarts, cuts[:-1], "right") - 1])
    return cuts[:-1], (down[1:] - origin) ** 2 - (down[:-1] - origin) ** 2


def _losses(record: MachineRecord, edges: Instants) -> StepSums:
    """Time and count, named by: whether it is a component rather than a reason, its name, category, and routine."""
    log, ledger = record.log, record.ledger
    owners, cuts, times = _own_downtime(ledger, edges, Kind)
    begun = np.flatnonzero(counted_stops(record) & _inside(log.start, edges))
    stops, moments = np.concatenate([owners, begun]), np.concatenate([cuts, log.start[begun]])
    values = np.zeros((len(stops), 2))
    values[: len(owners), 0], values[len(owners) :, 1] = times, 1

    # Routine maintenance is all maintenance, less that of the stops.
    logged = log.kind[owners] == Kind.MAINTENANCE
    routine = np.concatenate([np.diff(ledger.downtime[Kind.MAINTENANCE].before(edges)), -times[logged]])
    names: list[Name] = [(False, "", "maintenance", True)]
    parts = [(np.concatenate([edges[:-1], cuts[logged]]), np.zeros_like(routine), np.outer(routine, [1, 0]))]
    kinds = log.kind[stops]
    for by_component, labels in ((False, log.reason[stops]), (True, log.component[stops])):
        kept = (labels != "") | (kinds == Kind.REPAIR) | (not by_component)
        texts, text_of_row = numbered(labels[kept])
        groups, places = np.unique(text_of_row * len(Kind) + kinds[kept], return_inverse=True)
        parts.append((moments[kept], places + len(names), values[kept]))
        for group in groups.tolist():
            names.append((by_component, texts[group // len(Kind)], CATEGORY_OF_KIND[Kind(group % len(Kind))], False))
    all_moments, all_places, all_values = map(np.concatenate, zip(*parts, strict=True))
    return StepSums.of(edges, all_moments, names, all_places, all_values)


def _cut_at(edges: Instants, start: Instants, end: Instants) -> tuple[Instants, NDArray[np.intp]]:
    """Of spans in order that do not overlap: all cuts between the edges, and the span that each begins, or -1."""
    start, end = np.clip([start, end], edges[0], edges[-1])
    spans = np.flatnonzero(end > start)
    start, end = start[spans], end[spans]
    cuts = np.unique(np.concatenate([start, end, edges]))
    last_begun = np.searchsorted(start, cuts[:-1], side="right") - 1
    return cuts, np.where(cuts[:-1] < np.append(end, edges[0])[last_begun], np.append(spans, -1)[last_begun], -1)


def _own_downtime(
    ledger: Ledger, edges: Instants, kinds: Iterable[Kind]
) -> tuple[NDArray[np.intp], Instants, NDArray[np.int64]]:
    """Each stop's own downtime, cut at the edges: the stop, the beginning and the time of every piece."""
    pieces = []
    for kind in kinds:
        stops = np.flatnonzero(ledger.stops.kind == kind)
        cuts, owner = _cut_at(edges, *first_claims(ledger.stops.start[stops], ledger.stops.end[stops]))
        times = np.diff(ledger.downtime[kind].before(cuts))
        pieces.append((stops[owner[owner >= 0]], cuts[:-1][owner >= 0], times[owner >= 0]))
    all_stops, moments, all_times = map(np.concatenate, zip(*pieces, strict=True))
    return all_stops, moments, all_times


def _shifts(record: MachineRecord, edges: Instants) -> StepSums:
    """The eight kinds of time and the failures, named by the shift and the minute of the day at which it starts."""
    schedule, ledger = record.schedule, record.ledger
    cuts, shift = _cut_at(edges, *first_claims(schedule.shift_start, schedule.shift_end))
    inside = (shift >= 0) & (np.append(schedule.shift_name, "")[shift] != "")
    values = np.column_stack([ledger.times_between(cuts), np.diff(np.searchsorted(ledger.failures.start, cuts))])
    texts, places = numbered(schedule.shift_name[shift[inside]])
    firsts = schedule.shift_start[shift[inside][np.unique(places, return_index=True)[1]]]
    began = (to_datetime(moment, record.plant.zone) for moment in firsts)
    names = [(text, time.hour * 60 + time.minute) for text, time in zip(texts, began, strict=True)]
    return StepSums.of(edges, cuts[:-1][inside], names, places, values[inside])


def _failures(record: MachineRecord, edges: Instants) -> StepSums:
    """Downtime, and 1 where it begins, named by the id, component and reason of each failure's first stop."""
    log, failures = record.log, record.ledger.failures
    cuts = np.union1d(failures.start[_inside(failures.start, edges)], edges)
    last_begun = np.searchsorted(failures.start, cuts[:-1], side="right") - 1
    begins = np.diff(np.searchsorted(failures.start, cuts))
    values = np.column_stack([np.diff(record.ledger.downtime[Kind.REPAIR].before(cuts)), begins])
    kept = last_begun >= 0
    firsts, places = np.unique(failures.first_record[last_begun[kept]], return_inverse=True)
    names = list(zip(log.ref[firsts].tolist(), log.component[firsts], log.reason[firsts], strict=True))
    return StepSums.of(edges, cuts[:-1][kept], names, places, values[kept])


def _tools(record: MachineRecord, edges: Instants) -> StepSums:
    """Lost time or a count, named by the tool, by what is counted and by its details.

    Wherever a tool has anything, "renewed" gives that year, and the operating time from its beginning to the latest
    replacement. So a tool's age takes no earlier year.
    """
    log, ledger, history = record.log, record.ledger, MachineHistory(record, record.ledger.end)
    zone = record.plant.zone
    owners, cuts, times = _own_downtime(ledger, edges, [Kind.TOOL])
    failed = ledger.tool_failures.starting_in(edges[0], edges[-1]).first_record
    entries: list[tuple[int, Name, int, int]] = [
        *((at, (tool, "lost"), time, 0) for at, tool, time in zip(cuts, log.tool[owners], times, strict=True) if time),
        *(
            (at, (log.tool[n], "failure", at, log.reason[n], bool(log.replaced[n])), 0, 1)
            for n, at in zip(failed, log.start[failed].tolist(), strict=True)
        ),
    ]
    for tool in sorted(set(log.tool[(log.start < edges[-1]) & (log.end >= edges[0])]) - {""}):
        lives = history.lives(Subject("tool", tool))
        ended = lives.failed & _inside(lives.ended, edges)
        entries += [
            (at, (tool, "life", at, hours), 0, 1)
            for at, hours in zip(lives.ended[ended].tolist(), lives.hours[ended].tolist(), strict=True)
        ]
        moments = np.concatenate([log.start[log.tool == tool], cuts[log.tool[owners] == tool]])
        latest = np.searchsorted(lives.renewed, moments, side="right") - 1
        known = (latest >= 0) & _inside(moments, edges)
        years = [local_date(at, zone).year for at in moments[known].tolist()]
        new_years = [midnight(date(year, 1, 1), zone) for year in years]
        readings = ledger.operating.before(lives.renewed[latest[known]]) - ledger.operating.before(new_years)
        entries += [
            (at, (tool, "renewed", year, clock), 0, 1)
            for at, year, clock in zip(moments[known], years, readings.tolist(), strict=True)
        ]
    place_of = {name: place for place, name in enumerate(dict.fromkeys(entry[1] for entry in entries))}
    rows = np.array([(at, place_of[name], *values) for at, name, *values in entries], np.int64).reshape(-1, 4)
    return StepSums.of(edges, rows[:, 0], list(place_of), rows[:, 1], rows[:, 2:])


_UNITS = {"failures": 1, "tool_failures": 1, "repairs": 1, "repair_time_squares": HOUR**2, "downtime_squares": HOUR**2}

TALLIES = Series("tallies", _tallies, tuple(float(_UNITS.get(column, HOUR)) for column in COLUMNS), has_every_day=True)
LOSSES = Series("losses", _losses, (HOUR, 1))
SHIFTS = Series("shifts", _shifts, (*[HOUR] * len(HOURS_COLUMNS), 1), has_every_day=True)
FAILURES = Series("failures", _failures, (HOUR, 1))
TOOLS = Series("tools", _tools, (HOUR, 1), needs_whole_record=True)
ALL_SERIES = (TALLIES, LOSSES, SHIFTS, FAILURES, TOOLS)
