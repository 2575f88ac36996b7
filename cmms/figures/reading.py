"""A site's figures for any period."""

import zlib
from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import date, datetime
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np
from django.db.models import Q, QuerySet
from numpy.typing import NDArray

from cmms.figures.freshness import STORED_AHEAD, still_valid
from cmms.figures.keys import period_key
from cmms.figures.models import PeriodSteps
from cmms.figures.rows import covered_months, month_edges
from cmms.figures.steps import Name, Packed, StepSums, Table, added_by
from cmms.figures.sums import FAILURES, LOSSES, SHIFTS, TALLIES, Series
from cmms.figures.tally import COLUMNS, FigureSums, SumsByMachine
from cmms.figures.windows import windowed_records
from cmms.plant.from_database import stored_plant
from cmms.plant.models import Machine, Site
from cmms.plant.spec import PlantSpec
from cmms.reports import losses
from cmms.reports.from_database import stored_records
from cmms.reports.options import the_present
from cmms.reports.periods import Period
from cmms.reports.records import MachineRecord
from cmms.reports.report import Figures, Loss, ShiftTotals
from reliability.clock import HOUR, instant, midnight, to_datetime
from reliability.indicators import indicators
from reliability.ledger import Hours

__all__ = ["CountedFailure", "SiteFigures", "site_figures"]

_Part = tuple[tuple[int, int, int], Packed]
"""A machine's id and the instants between which its sums count, then these."""


class CountedFailure(NamedTuple):
    """Named by its first stop."""

    stop_id: int
    component: str
    reason: str
    down_hours: float
    """Within the period."""


def site_figures(
    site: Site, period: Period, as_of: datetime | None = None, *, machines: QuerySet[Machine] | None = None
) -> "SiteFigures":
    """Never stale: they are for exactly the moment `as_of`, by default now. `machines` narrows them to some."""
    return SiteFigures(site, period, as_of, machines)


class SiteFigures:
    """Each attribute is read when first asked for: from stored rows, and from the log where those do not hold."""

    def __init__(
        self, site: Site, period: Period, as_of: datetime | None = None, machines: QuerySet[Machine] | None = None
    ) -> None:
        self.site, self.period = site, period
        self.chosen = site.machines.all() if machines is None else machines
        self._narrowed = Q() if machines is None else Q(machine__in=machines.filter(site=site))
        self.present = the_present(as_of, site.zone)
        self._start, end = period.bounds(site.zone)
        self._end = min(end, instant(self.present))
        self._read: dict[Series, tuple[NDArray[np.int64], StepSums]] = {}
        self._rows = _StoredRows(self._narrowed or Q(site=site))

    def for_period(self, period: Period) -> "SiteFigures":
        """Of the same machines, at the same moment."""
        other = SiteFigures(self.site, period, self.present, self.chosen if self._narrowed else None)
        if other._end <= self._end and not self._outdated:
            other._outdated, other._rows = [], self._rows
        return other

    @cached_property
    def machines(self) -> SumsByMachine:
        """The machines whose record touches the period."""
        ids, steps = self._steps(TALLIES)
        distinct, sums = added_by(ids, steps.values)
        return SumsByMachine(distinct.tolist(), sums / TALLIES.units)

    @cached_property
    def tally(self) -> FigureSums:
        """Of all machines together, as are the attributes below."""
        return _tallies(self._steps(TALLIES)[1].values.sum(axis=0, keepdims=True))[0]

    @cached_property
    def total(self) -> Figures:
        return Figures(self.period, self.tally, indicators(self.tally))

    @cached_property
    def by_reason(self) -> tuple[Loss, ...]:
        return self._losses(by_component=False)

    @cached_property
    def by_component(self) -> tuple[Loss, ...]:
        return self._losses(by_component=True)

    @cached_property
    def by_shift(self) -> tuple[ShiftTotals, ...]:
        """In the order in which they start."""
        shifts = sorted(self._by_name(SHIFTS), key=lambda shift: shift[0][::-1])
        return losses.merged_shifts(ShiftTotals(name, Hours(*sums[:-1]), sums[-1]) for (name, _minute), sums in shifts)

    @cached_property
    def failures(self) -> list[CountedFailure]:
        """Those that begin in the period."""
        return [CountedFailure._make([*name, hours]) for name, (hours, begun) in self._by_name(FAILURES) if begun]

    def shift_failures(self) -> tuple[Table, Table]:
        """Operating hours, and failures: each with a row for a machine and a column for each of `by_shift`."""
        (ids, steps), names = self._steps(SHIFTS), [shift.name for shift in self.by_shift]
        column_of = np.array([names.index(name) if name in names else 0 for name, _minute in steps.names], np.intp)
        machines, rows = np.unique(ids, return_inverse=True)
        cells, shape = rows * len(names) + column_of[steps.places], (len(machines), len(names))
        operating, failures = (
            np.bincount(cells, steps.values[:, column], shape[0] * shape[1]).reshape(shape)
            for column in (COLUMNS.index("operating"), -1)
        )
        return operating / HOUR, failures.astype(np.float64)

    @cached_property
    def months(self) -> tuple[Figures, ...]:
        """Every month of the period, the first and the last cut to it."""
        places, sums = added_by(self._month_of_tallies, self._steps(TALLIES)[1].values)
        found = defaultdict(FigureSums, zip(places.tolist(), _tallies(sums), strict=True))
        return tuple(Figures(month, found[n], indicators(found[n])) for n, month in enumerate(self._months))

    @cached_property
    def repair_hours(self) -> dict[int | None, dict[Period, float]]:
        """By a machine's id and each month of the period, cut to it. Months with none are left out."""
        (ids, steps), count = self._steps(TALLIES), len(self._months)
        cells, sums = added_by(ids * count + self._month_of_tallies, steps.values[:, [COLUMNS.index("repair")]])
        hours: dict[int | None, dict[Period, float]] = defaultdict(dict)
        for cell, time in zip(cells.tolist(), sums[:, 0].tolist(), strict=True):
            if time:
                hours[cell // count][self._months[cell % count]] = time / HOUR
        return dict(hours)

    @cached_property
    def _months(self) -> list[Period]:
        return self.period.months()

    @cached_property
    def _month_of_tallies(self) -> NDArray[np.intp]:
        beginnings = [midnight(month.first_day, self.site.zone) for month in self._months]
        return np.searchsorted(beginnings, self._steps(TALLIES)[1].starts, side="right") - 1

    def _losses(self, *, by_component: bool) -> tuple[Loss, ...]:
        return losses.merged_losses(
            Loss(name, category, hours, count, routine)
            for (of_component, name, category, routine), (hours, count) in self._by_name(LOSSES)
            if of_component == by_component
        )

    def _by_name(self, series: Series) -> list[tuple[Name, list[Any]]]:
        steps = self._steps(series)[1]
        places, sums = added_by(steps.places, steps.values)
        return list(zip((steps.names[place] for place in places.tolist()), series.in_hours(sums), strict=True))

    def by_machine(self, series: Series) -> Iterator[tuple[int, Name, list[Any]]]:
        """A machine's id, a name and its sums."""
        ids, steps = self._steps(series)
        cells, sums = added_by(ids * len(steps.names) + steps.places, steps.values)
        for cell, values in zip(cells.tolist(), series.in_hours(sums), strict=True):
            yield cell // len(steps.names), steps.names[cell % len(steps.names)], values

    def _steps(self, series: Series) -> tuple[NDArray[np.int64], StepSums]:
        """All of the period so far, and the machine of each row."""
        if series not in self._read:
            parts = [*self._stored(series), *self._from_log(series)] if self._start < self._end else []
            steps, part = StepSums.unpacked([packed for _whose, packed in parts], len(series.units), self._rows.inflate)
            ids, start, end = np.array([whose for whose, _packed in parts], np.int64).reshape(-1, 3)[part].T
            wanted = (steps.starts >= start) & (steps.starts < end)
            self._read[series] = ids[wanted], steps.up_to(self._end, wanted)
        return self._read[series]

    def _stored(self, series: Series) -> Iterator[_Part]:
        zone, outdated = self.site.zone, {machine.pk for machine in self._outdated}
        parts = dict(_stored_parts(self.period, self.present.astimezone(zone).date(), 1 if series.has_every_day else 2))
        for key, rows in self._rows.read(series, parts).items():
            start, end = parts[key].bounds(zone)
            end = min(end, self._end)
            yield from (((pk, start, end), packed) for pk, packed in rows if pk not in outdated)

    @cached_property
    def _outdated(self) -> list[Machine]:
        computed = (to_datetime(self._end) - STORED_AHEAD, self.present)
        usable = still_valid(self.present).filter(self._narrowed, computed_for__range=computed)
        return list(self.chosen.exclude(pk__in=usable.values("machine")))

    @cached_property
    def _outdated_plant(self) -> PlantSpec:
        return stored_plant(self.site, self._outdated)

    @cached_property
    def _windows(self) -> list[MachineRecord]:
        return list(windowed_records(self._outdated_plant, self.period, self.present))

    def _from_log(self, series: Series) -> Iterator[_Part]:
        if not self._outdated:
            return
        for record in (
            stored_records(self._outdated_plant, self.present) if series.needs_whole_record else self._windows
        ):
            if record.machine.id and (months := covered_months(record, self.period)):
                sums = series.compute(record, month_edges(record, months))
                if packed := sums.packed(self._start, self._end, small=False):
                    yield (record.machine.id, self._start, self._end), packed


class _StoredRows:
    """A page sets several periods side by side, and many of their rows are the same."""

    def __init__(self, whose: Q) -> None:
        self._whose, self.inflate = whose, cache(zlib.decompress)
        self._found: dict[tuple[Series, int], list[tuple[int, Packed]]] = {}

    def read(self, series: Series, keys: Collection[int]) -> dict[int, list[tuple[int, Packed]]]:
        """By key, each machine's id and row."""
        if unread := [key for key in keys if (series, key) not in self._found]:
            found: dict[int, list[tuple[int, Packed]]] = {key: [] for key in unread}
            rows = PeriodSteps.objects.filter(self._whose, series=series.key, period__in=unread)
            for pk, key, names, table in rows.values_list("machine", "period", "names", "table"):
                found[key].append((pk, (names, bytes(table))))
            self._found |= {(series, key): own for key, own in found.items()}
        return {key: self._found[series, key] for key in keys}


def _stored_parts(period: Period, today: date, months_for_a_year: int) -> Iterator[tuple[int, Period]]:
    """The keys of the rows that hold the period so far, and the days for which each stands.

    Fewer whole months than `months_for_a_year` are read from their own rows, which then hold less than the year's.
    """
    for year in map(Period.year, range(period.first_day.year, min(period.last_day, today).year + 1)):
        days = Period(max(year.first_day, period.first_day), min(year.last_day, period.last_day))
        if days == year:
            yield period_key(year), year
            continue
        months = [month for month in days.months() if month.first_day <= today]
        whole = [each for each in months if each.first_day.day == 1 and (each.is_month or each.last_day >= today)]
        if len(whole) >= months_for_a_year:
            yield period_key(year), Period(whole[0].first_day, whole[-1].last_day)
            months = [month for month in months if month not in whole]
        yield from ((period_key(month), month) for month in months)


def _tallies(values: Table) -> list[FigureSums]:
    return [FigureSums.from_columns(row) for row in TALLIES.in_hours(values)]
