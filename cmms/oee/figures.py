"""A machine's OEE over the shifts that have a count. Other shifts are in no figure."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from django.db.models import Exists, OuterRef, QuerySet
from numpy.typing import NDArray

from cmms.core.columns import read_columns
from cmms.figures.windows import first_days
from cmms.oee.models import ShiftCount, StandbyClass
from cmms.oee.shift_times import shift_times
from cmms.oee.shifts import WorkedShifts
from cmms.plant.from_database import stored_plant
from cmms.plant.models import Machine, Site
from cmms.reports.options import the_present
from cmms.reports.periods import Period
from reliability.clock import HOUR
from reliability.oee import Effectiveness

Floats = NDArray[np.float64]

# Bounds the memory that an export takes.
_MACHINES_AT_ONCE = 100
_COUNT_COLUMNS = ("machine", "day", "shift_key", "shift", "good", "scrap", "startup_scrap", "ideal_cycle_seconds")


class CountedShift(NamedTuple):
    day: date
    name: str


@dataclass(frozen=True, eq=False)
class MachineOee:
    machine: Machine
    days: Sequence[date] = ()
    shift_names: Sequence[str] = ()
    hours: NDArray[np.float64] = field(default_factory=lambda: np.zeros((0, 7)))
    """A row for each counted shift, with the fields of `Effectiveness`."""
    counted_share: float | None = None
    """Of the required time of all the period's shifts."""
    stray_counts: int = 0
    """Counts of shifts that the calendar or the machine's record does not have."""

    @cached_property
    def shifts(self) -> tuple[CountedShift, ...]:
        return tuple(map(CountedShift, self.days, self.shift_names))

    @cached_property
    def total(self) -> Effectiveness:
        return Effectiveness(*self.hours.sum(axis=0).tolist())

    @property
    def impossible_shifts(self) -> list[CountedShift]:
        impossible = np.flatnonzero(Effectiveness(*self.hours.T).is_impossible).tolist()
        return [CountedShift(self.days[row], self.shift_names[row]) for row in impossible]

    def grouped(self, label: Callable[[CountedShift], str]) -> list[tuple[str, Effectiveness]]:
        groups = defaultdict(list)
        for row, shift in enumerate(self.shifts):
            groups[label(shift)].append(row)
        return [(name, Effectiveness(*self.hours[rows].sum(axis=0).tolist())) for name, rows in groups.items()]


def machines_with_counts(site: Site, period: Period) -> QuerySet[Machine]:
    counts = ShiftCount.objects.filter(machine=OuterRef("pk"), day__range=(period.first_day, period.last_day))
    return site.machines.filter(Exists(counts))


def machines_oee(site: Site, machines: Sequence[Machine], period: Period) -> list[MachineOee]:
    """A shift belongs, whole, to the period of the day on which it starts."""
    groups = (machines[first : first + _MACHINES_AT_ONCE] for first in range(0, len(machines), _MACHINES_AT_ONCE))
    found = {result.machine: result for group in groups for result in _of_counted(site, group, period)}
    return [found.get(machine) or MachineOee(machine) for machine in machines]


def _of_counted(site: Site, machines: Sequence[Machine], period: Period) -> list[MachineOee]:
    days = (period.first_day, period.last_day)
    stored = ShiftCount.objects.filter(machine__in=machines, day__range=days).order_by("machine_id", "day", "id")
    owners, *columns = read_columns(stored, *_COUNT_COLUMNS)
    ids, firsts = np.unique(owners.astype(np.int64), return_index=True)
    spans = pairwise([*firsts.tolist(), len(owners)])
    counts: dict[int, slice] = {pk: slice(*span) for pk, span in zip(ids.tolist(), spans, strict=True)}
    if not (counted := [machine for machine in machines if machine.pk in counts]):
        return []
    plant = stored_plant(site, counted)
    began, not_yet = first_days(plant, plant.machines), period.last_day + timedelta(days=1)
    dated = (replace(spec, since=spec.since or began.get(spec.id, not_yet)) for spec in plant.machines)
    worked = [WorkedShifts(plant, spec, *days) for spec in dated]
    classes = dict(StandbyClass.objects.filter(reason__site=site).values_list("reason__name", "loss"))
    times = shift_times(plant, worked, classes, the_present(None, plant.zone))
    counted_days, keys, names = (column.tolist() for column in columns[:3])
    shifts, made = list(zip(counted_days, keys, strict=True)), _ideal_hours(*np.array(columns[3:], np.float64))
    rows = [counts[machine.pk] for machine in counted]
    return [
        _machine_oee(machine, shifts[own], names[own], made[own], its_shifts, its_times)
        for machine, own, its_shifts, its_times in zip(counted, rows, worked, times, strict=True)
    ]


def _ideal_hours(good: Floats, scrap: Floats, startup: Floats, cycle: Floats) -> Floats:
    """A row for each count, with the last three fields of `Effectiveness`."""
    hours: Floats = np.column_stack([good, scrap - startup, startup]) * cycle[:, None] / 3600
    return hours


def _machine_oee(
    machine: Machine,
    shifts: list[tuple[date, str]],
    names: list[str],
    made: Floats,
    worked: WorkedShifts,
    times: NDArray[np.int64],
) -> MachineOee:
    """`shifts`, `names` and `made` have a row for each count."""
    # The products of one shift are added to the row of its first count.
    first_counts: dict[tuple[date, str], int] = {}
    first = [first_counts.setdefault(shift, row) for row, shift in enumerate(shifts)]
    spent = worked.add_up(times, shifts) / HOUR
    hours = np.zeros((len(shifts), spent.shape[1] + made.shape[1]))
    hours[:, : spent.shape[1]] = spent
    np.add.at(hours[:, spent.shape[1] :], first, made)
    required = spent[:, 0].tolist()
    kept = [row for row in first_counts.values() if required[row]]
    all_required = int(times[:, 0].sum()) / HOUR
    return MachineOee(
        machine,
        days=tuple(shifts[row][0] for row in kept),
        shift_names=tuple(names[row] for row in kept),
        hours=hours[kept, 1:],
        counted_share=sum(required[row] for row in kept) / all_required if all_required else None,
        stray_counts=required.count(0),
    )
