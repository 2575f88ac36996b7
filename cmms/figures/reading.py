"""A site's figures for any period."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cached_property
from typing import TypeVar

from django.db.models import Avg, QuerySet, Sum

from cmms.figures.freshness import OLDEST_SHOWN, holding
from cmms.figures.keys import month_key, period_key
from cmms.figures.models import PeriodLoss, PeriodRow, PeriodShift, PeriodTally
from cmms.figures.tally import COLUMNS, HOURS_COLUMNS, Tally
from cmms.figures.windows import windowed_records
from cmms.plant.models import Machine, Site
from cmms.plant.stored import stored_plant
from cmms.reports import losses
from cmms.reports.options import the_present
from cmms.reports.periods import Period
from cmms.reports.records import MachineRecord
from cmms.reports.report import Figures, Loss, ShiftTotals
from reliability.clock import instant, to_datetime
from reliability.indicators import indicators
from reliability.ledger import Hours

__all__ = ["SiteFigures", "site_figures"]

Row = TypeVar("Row", bound=PeriodRow)


def site_figures(site: Site, period: Period, as_of: datetime | None = None) -> "SiteFigures":
    """Never stale. With `as_of` they are for exactly that moment; without, a running period's may be minutes old."""
    return SiteFigures(site, period, as_of)


@dataclass
class _Breakdown:
    by_reason: list[Loss] = field(default_factory=list)
    by_component: list[Loss] = field(default_factory=list)
    by_shift: list[ShiftTotals] = field(default_factory=list)
    months: dict[int, list[Tally]] = field(default_factory=lambda: defaultdict(list))


class SiteFigures:
    """Each attribute is read when first asked for.

    Whole months and years come from stored rows. The log is read for the days that fill no month, and for machines
    whose rows a write has outdated.
    """

    def __init__(self, site: Site, period: Period, as_of: datetime | None = None) -> None:
        self.site, self.period = site, period
        self._present = the_present(as_of, site.zone)
        self._today = self._present.astimezone(site.zone).date()
        self._months, self._remnants = _whole_months(period, self._today)

        end = to_datetime(period.bounds(site.zone)[1])
        oldest = min(end, self._present if as_of else self._present - OLDEST_SHOWN)
        usable = holding(self._present).filter(machine__site=site, computed_for__range=(oldest, self._present))
        self._outdated = list(Machine.objects.filter(site=site).exclude(pk__in=usable.values("machine")))
        lagging = usable.order_by("computed_for").values_list("computed_for", flat=True)
        stated = lagging.first() if self._months and end > self._present else None
        self.as_of = (stated or self._present).astimezone(site.zone)
        """The moment up to which hours are counted. Every write is in the figures, also a later one."""

    @cached_property
    def machines(self) -> dict[int, Tally]:
        """By id, the machines whose record touches the period."""
        keys = _fewest_keys(self._months, self._today)
        rows = self._stored(PeriodTally.objects.all()).values("machine").order_by("machine")
        columns = rows.values_list("machine", *(COLUMNS if len(keys) == 1 else map(Sum, COLUMNS)))
        tallies = {row[0]: Tally.from_columns(row[1:]) for row in columns}
        for record, days in self._from_log():
            if pk := record.machine.id:
                tallies[pk] = Tally.added([tallies.get(pk, Tally()), Tally.of(record, days)])
        return tallies

    @cached_property
    def tally(self) -> Tally:
        """Of all machines together, as are the attributes below."""
        return Tally.added(self.machines.values())

    @cached_property
    def total(self) -> Figures:
        return Figures(self.period, self.tally, indicators(self.tally))

    @cached_property
    def by_reason(self) -> tuple[Loss, ...]:
        return losses.merged_losses([*self._stored_losses(by_component=False), *self._breakdown.by_reason])

    @cached_property
    def by_component(self) -> tuple[Loss, ...]:
        return losses.merged_losses([*self._stored_losses(by_component=True), *self._breakdown.by_component])

    @cached_property
    def by_shift(self) -> tuple[ShiftTotals, ...]:
        rows = self._stored(PeriodShift.objects.all()).values("name").annotate(rank=Avg("place"))
        sums = rows.order_by("rank", "name").values_list("name", Sum("failures"), *map(Sum, HOURS_COLUMNS))
        stored = [ShiftTotals(name, Hours(*hours), failures) for name, failures, *hours in sums]
        return losses.merged_shifts([*stored, *self._breakdown.by_shift])

    @cached_property
    def months(self) -> tuple[Figures, ...]:
        """Every month of the period, the first and the last cut to it."""
        rows = self._stored(PeriodTally.objects.all(), [month_key(month.first_day) for month in self._months])
        sums = rows.values("period").order_by().values_list("period", *map(Sum, COLUMNS))
        stored = {row[0]: Tally.from_columns(row[1:]) for row in sums}
        months = []
        for month in self.period.months():
            key = month_key(month.first_day)
            tally = Tally.added([stored.get(key, Tally()), *self._breakdown.months[key]])
            months.append(Figures(month, tally, indicators(tally)))
        return tuple(months)

    def _stored(self, rows: QuerySet[Row], keys: list[int] | None = None) -> QuerySet[Row]:
        wanted = _fewest_keys(self._months, self._today) if keys is None else keys
        return rows.filter(site=self.site, period__in=wanted).exclude(machine__in=self._outdated)

    def _stored_losses(self, *, by_component: bool) -> list[Loss]:
        # `in` compares the column with a value, which SQLite needs in order to use the whole index.
        rows = self._stored(PeriodLoss.objects.filter(by_component__in=[by_component]))
        groups = rows.values("name", "category", "routine").order_by()
        return [Loss(*row) for row in groups.values_list("name", "category", Sum("hours"), Sum("count"), "routine")]

    @cached_property
    def _breakdown(self) -> _Breakdown:
        found = _Breakdown()
        for record, days in self._from_log():
            start, end = days.bounds(self.site.zone)
            found.by_reason += losses.losses_by_reason(record, start, end)
            found.by_component += losses.losses_by_component(record, start, end)
            found.by_shift += losses.totals_by_shift(record, start, end)
            for month in days.months():
                found.months[month_key(month.first_day)].append(Tally.of(record, month))
        return found

    def _from_log(self) -> Iterator[tuple[MachineRecord, Period]]:
        """Records and their days for all that the stored rows leave out. Read anew each time, to bound the memory."""
        parts = [(self._outdated, self.period)] if self._outdated else []
        if self._remnants:
            others = list(self.site.machines.exclude(pk__in=[machine.pk for machine in self._outdated]))
            parts += [(others, days) for days in self._remnants]
        for machines, days in parts:
            start, end = days.bounds(self.site.zone)
            if start < instant(self._present):
                for record in windowed_records(stored_plant(self.site, machines), days, self._present):
                    if max(start, record.ledger.start) < min(end, record.ledger.end):
                        yield record, days


def _whole_months(period: Period, today: date) -> tuple[list[Period], list[Period]]:
    """The months that the period has whole so far, and the runs of days beside them."""
    months: list[Period] = []
    remnants: list[Period] = []
    for part in period.months():
        if part.first_day > today:
            break
        if part.first_day.day == 1 and (part.is_month or part.last_day >= today):
            months.append(part)
        else:
            remnants.append(part)
    return months, [period] if remnants and not months else remnants


def _fewest_keys(months: list[Period], today: date) -> list[int]:
    """A year's row stands in for its months where they are all there."""
    by_year = defaultdict(list)
    for month in months:
        by_year[month.first_day.year].append(month_key(month.first_day))
    keys = []
    for year, of_year in by_year.items():
        whole = len(of_year) == (today.month if year == today.year else 12)
        keys += [period_key(Period.year(year))] if whole else of_year
    return keys
