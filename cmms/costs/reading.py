"""A site's costs for a period: lost production from its stored figures, and the rest from orders and stops."""

import heapq
from collections import defaultdict
from collections.abc import Collection, Iterator
from functools import cached_property
from itertools import repeat
from typing import cast

from django.db.models import QuerySet

from cmms.costs.from_database import RecordedCosts, bare_bases
from cmms.figures.reading import SiteFigures
from cmms.plant.models import Machine
from cmms.plant.models.machines import MachineQuerySet
from cmms.reports.costs.charges import (
    FIGURES,
    Charge,
    CostBasis,
    CostSplit,
    CostSums,
    MachineSums,
    lost_cents,
    lost_production,
    lost_sums,
)
from cmms.reports.costs.groups import NO_GROUP, CostGroup, by_cost, machine_groups, month_group
from cmms.reports.periods import Period

__all__ = ["LargestCharges", "SiteCosts", "of_type", "site_costs"]

LostMonth = tuple[int, Period, float, int | None]
"""A machine's id, a month in which it stood, the hours, and their cents where it has a rate."""


def site_costs(figures: SiteFigures, among: Collection[int] | None = None) -> list[MachineSums]:
    """Of the figures' period and machines, or some of these by id: those with costs, the costliest first."""
    return SiteCosts(figures, among).machines


def of_type(machines: QuerySet[Machine], name: str) -> QuerySet[Machine]:
    """However it is spelt."""
    return (
        machines.filter(type__regex=r"^\s*$")
        if name == NO_GROUP
        else cast("MachineQuerySet[Machine]", machines).of_type(name)
    )


class SiteCosts:
    """The sums of the charges that a report lists one by one. Each attribute is read when first asked for."""

    def __init__(self, figures: SiteFigures, among: Collection[int] | None = None) -> None:
        self.figures, self.period = figures, figures.period
        self._chosen = figures.chosen if among is None else figures.chosen.filter(pk__in=among)
        self.recorded = RecordedCosts(figures.site, self._chosen, figures.period, figures.present)

    @cached_property
    def bases(self) -> dict[int, CostBasis]:
        return bare_bases(self.figures.site, self._chosen)

    @cached_property
    def machines(self) -> list[MachineSums]:
        """Those with costs, the costliest first."""
        sums, hours = _sorted_out(self.recorded.by_machine()), {}
        for pk, (months, amounts) in self._lost.items():
            sums[pk][False].append(lost_sums(None if amounts is None else sum(amounts)))
            hours[pk] = sum(months.values())
        return by_cost(MachineSums(self.bases[pk], _split(own, hours.get(pk, 0.0))) for pk, own in sums.items())

    def groups(self, by: str) -> list[CostGroup]:
        return self._months() if by == "month" else machine_groups(self.machines, self.period, by)

    def lost_months(self) -> Iterator[LostMonth]:
        for pk, (months, amounts) in self._lost.items():
            for (month, hours), amount in zip(months.items(), amounts or repeat(None), strict=False):
                yield pk, month, hours, amount

    @cached_property
    def _lost(self) -> dict[int, tuple[dict[Period, float], list[int] | None]]:
        return {
            pk: (months, lost_cents(months.values(), basis.downtime_rate))
            for pk, basis in self.bases.items()
            if (months := self.figures.repair_hours.get(pk))
        }

    def _months(self) -> list[CostGroup]:
        months, lost = self.period.months(), defaultdict(list)
        sums = _sorted_out(self.recorded.by_month(months))
        for _pk, month, hours, amount in self.lost_months():
            lost[month.first_day].append((hours, amount))
        groups = []
        for place, month in enumerate(months):
            stood = lost[month.first_day]
            amounts = [amount for _hours, amount in stood if amount is not None]
            if amounts:
                sums[place][False].append(lost_sums(sum(amounts)))
            if len(amounts) < len(stood):
                sums[place][False].append(lost_sums(None))
            if place in sums:
                groups.append(month_group(month, _split(sums[place], sum(hours for hours, _amount in stood))))
        return groups


class LargestCharges:
    """The charges that add to one of the columns, for a paginator. Only those up to a slice's end are read."""

    def __init__(self, costs: SiteCosts, figure: str = "total") -> None:
        self._costs, self._figure = costs, figure

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, part: slice) -> list[tuple[CostBasis, Charge]]:
        amount = self._figure if self._figure in FIGURES else "total"
        lost = self._lost() if part.stop is None else heapq.nlargest(part.stop, self._lost(), _size)
        found = [
            *self._costs.recorded.charges(self._figure, part.stop),
            *((pk, lost_production(month, hours, price)) for pk, month, hours, price in lost),
        ]
        found.sort(key=lambda pair: (-getattr(pair[1].sums, amount), -pair[1].hours, pair[1].source, pair[1].id or 0))
        return [(self._costs.bases[pk], charge) for pk, charge in found[part]]

    @cached_property
    def _count(self) -> int:
        return self._costs.recorded.count(self._figure) + sum(1 for _month in self._lost())

    def _lost(self) -> Iterator[LostMonth]:
        if self._figure == "downtime":
            return (month for month in self._costs.lost_months() if month[3] != 0)
        return self._costs.lost_months() if self._figure in ("total", "unplanned") else iter(())


def _size(month: LostMonth) -> tuple[int, float]:
    return month[3] or 0, month[2]


def _sorted_out(rows: Iterator[tuple[int, bool, CostSums]]) -> dict[int, tuple[list[CostSums], list[CostSums]]]:
    """For each group, its unplanned and its planned sums."""
    found: dict[int, tuple[list[CostSums], list[CostSums]]] = defaultdict(lambda: ([], []))
    for group, planned, sums in rows:
        found[group][planned].append(sums)
    return found


def _split(sums: tuple[list[CostSums], list[CostSums]], hours: float) -> CostSplit:
    return CostSplit.from_sums(sums[True], sums[False], hours)
