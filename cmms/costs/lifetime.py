"""Repair or replace: a machine's costs year by year, beside its price."""

from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from django.db.models import Min

from cmms.core.years import YEARS
from cmms.costs.from_database import cost_bases
from cmms.figures.reading import site_figures
from cmms.plant.models import Machine
from cmms.reports.costs.charges import CostSplit, MachineCosts, cents, machine_costs
from cmms.reports.periods import Period

__all__ = ["CostYear", "Lifetime", "lifetime"]


@dataclass(frozen=True)
class CostYear:
    days: Period
    """The part of the year that is on record."""
    split: CostSplit


@dataclass(frozen=True)
class Lifetime:
    price: Decimal | None
    costs: MachineCosts | None
    years: tuple[CostYear, ...] = ()
    recent: CostYear | None = None
    """The last twelve whole months, if all are on record and the machine is still in service."""
    upkeep_since: date | None = None
    """The day of the first order or stop with a cost. Before it, only lost production is known."""

    @property
    def upkeep_is_known(self) -> bool:
        """Throughout `recent`. Where recording began within it, its figures are too low."""
        if not (self.recent and self.upkeep_since):
            return False
        return self.upkeep_since.replace(day=1) <= self.recent.days.first_day and not self.recent.split.both.missing

    @property
    def payback_years(self) -> float | None:
        """How long a year's unplanned costs take to add up to the price."""
        unplanned = self.recent.split.unplanned.total if self.recent and self.upkeep_is_known else None
        return float(self.price / unplanned) if self.price and unplanned else None


def lifetime(machine: Machine) -> Lifetime:
    site = machine.site
    today, price = site.today(), cents(machine.purchase_price or 0) or None
    figures = site_figures(site, Period(date(YEARS[0], 1, 1), today), machines=site.machines.filter(pk=machine.pk))
    (basis,) = cost_bases(site, figures.chosen, figures.period, figures.present)
    costs = machine_costs(basis, figures.repair_hours.get(machine.pk, {}))
    if not costs.charges:
        return Lifetime(price, None)

    upkeep = [charge.day for charge in costs.basis.recorded]
    first_stop = machine.stops.filter(voided=False).aggregate(first=Min("start"))["first"]
    began = machine.since or (first_stop.astimezone(site.zone).date() if first_stop else today)
    last_day = today if machine.in_service_on(today) or not machine.retired else machine.retired - timedelta(days=1)
    life = Period(min([began, *upkeep]), max([last_day, *upkeep]))

    def part(days: Period) -> CostYear:
        # Lost production is dated with the first day of its month, on which the record need not have begun.
        first_day = days.first_day.replace(day=1)
        return CostYear(days, CostSplit.of(one for one in costs.charges if first_day <= one.day <= days.last_day))

    years = (
        Period(max(date(year, 1, 1), life.first_day), min(date(year, 12, 31), life.last_day))
        for year in range(life.first_day.year, life.last_day.year + 1)
    )
    twelve = Period(date(today.year - 1, today.month, 1), today.replace(day=1) - timedelta(days=1))
    recent = part(twelve) if began <= twelve.first_day and last_day == today else None
    return Lifetime(price, costs, tuple(map(part, years)), recent, min(upkeep, default=None))
