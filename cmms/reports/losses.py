"""Where a period's hours went: by reason, by component and by shift."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from cmms.core.numbering import numbered
from cmms.downtime.log import CATEGORY_OF_KIND, Flags, Texts
from cmms.reports.records import MachineRecord
from cmms.reports.report import Loss, ShiftTotals
from reliability.intervals import Intervals, first_claims
from reliability.ledger import Hours
from reliability.stops import Kind

_ROUNDING = 1e-6


def losses_by_reason(record: MachineRecord, start: int, end: int) -> tuple[Loss, ...]:
    """Adds up to the period's lost hours."""
    losses = _losses(record, record.log.reason, start, end)
    logged = sum(loss.hours for loss in losses if loss.category == "maintenance")
    routine = record.ledger.hours(start, end).maintenance - logged
    if routine > _ROUNDING:
        losses.append(Loss("", "maintenance", routine, 0, routine=True))
    return _ranked(losses)


def losses_by_component(record: MachineRecord, start: int, end: int) -> tuple[Loss, ...]:
    """All repairs, and the other stops that name a component."""
    losses = _losses(record, record.log.component, start, end)
    return _ranked(loss for loss in losses if loss.name or loss.category == "repair")


def counted_stops(record: MachineRecord) -> Flags:
    """The stops that each stand for one event: a failure's first record, and other stops not logged before."""
    log, ledger = record.log, record.ledger
    counted = np.zeros(len(log), dtype=bool)
    for kind in (Kind.MAINTENANCE, Kind.STANDBY):
        # A stop that starts with or inside an earlier one of its kind is the same stop, logged again.
        rows = np.flatnonzero(log.kind == kind)
        own_start, _own_end = first_claims(log.start[rows], np.maximum(log.end[rows], log.start[rows] + 1))
        counted[rows] = own_start == log.start[rows]
    for failures in (ledger.failures, ledger.tool_failures):
        counted[failures.first_record] = True
    return counted & (log.start >= ledger.start) & (log.start < ledger.end)


def _losses(record: MachineRecord, labels: Texts, start: int, end: int) -> list[Loss]:
    log = record.log
    hours = record.ledger.lost_hours(start, end)
    counted = counted_stops(record) & (log.start >= start) & (log.start < end)
    rows = np.flatnonzero(counted | (hours > 0))
    names, name_of_row = numbered(labels[rows])
    groups, group_of_row = np.unique(name_of_row * len(Kind) + log.kind[rows], return_inverse=True)
    sums = (np.bincount(group_of_row, column[rows]).tolist() for column in (hours, counted))
    return [
        Loss(names[group // len(Kind)], CATEGORY_OF_KIND[Kind(group % len(Kind))], lost, int(count))
        for group, lost, count in zip(groups.tolist(), *sums, strict=True)
    ]


def totals_by_shift(record: MachineRecord, start: int, end: int) -> tuple[ShiftTotals, ...]:
    """A failure belongs to the shift in which it starts, breaks included. Time around the clock is in no shift."""
    schedule, ledger = record.schedule, record.ledger
    own_start, own_end = first_claims(schedule.shift_start, schedule.shift_end)
    touched = (own_end > max(start, ledger.start)) & (own_start < min(end, ledger.end))
    own_start, own_end, names = own_start[touched], own_end[touched], schedule.shift_name[touched]
    failure_starts = ledger.failures.starting_in(start, end).start
    totals = []
    for name in filter(None, dict.fromkeys(names)):
        times = Intervals.of(own_start[names == name], own_end[names == name]).clip(start, end)
        totals.append(ShiftTotals(name, ledger.hours_in(times), int(times.contains(failure_starts).sum())))
    return tuple(totals)


def merged_losses(losses: Iterable[Loss]) -> tuple[Loss, ...]:
    """Several machines' or months' losses, added up."""
    groups = defaultdict(list)
    for loss in losses:
        groups[loss.name, loss.category, loss.routine].append(loss)
    return _ranked(
        Loss(name, category, sum(loss.hours for loss in group), sum(loss.count for loss in group), routine)
        for (name, category, routine), group in groups.items()
    )


def merged_shifts(shifts: Iterable[ShiftTotals]) -> tuple[ShiftTotals, ...]:
    groups = defaultdict(list)
    for shift in shifts:
        groups[shift.name].append(shift)
    return tuple(
        ShiftTotals(name, Hours.total(shift.hours for shift in group), sum(shift.failures for shift in group))
        for name, group in groups.items()
    )


def _ranked(losses: Iterable[Loss]) -> tuple[Loss, ...]:
    return tuple(sorted(losses, key=lambda loss: (-round(loss.hours, 6), -loss.count, loss.name, loss.category)))
