"""Machines' charges, added up by machine, type, area or month."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import groupby

from cmms.core.text import match_key, natural_order
from cmms.plant.models.areas import SEPARATOR
from cmms.reports.costs.charges import AreaStep, Charge, CostSplit, MachineCosts, MachineSums
from cmms.reports.periods import Period

__all__ = ["GROUPINGS", "NO_GROUP", "CostGroup", "by_cost", "grouped", "machine_groups", "month_group", "together"]

GROUPINGS = ("machine", "type", "area", "month")
NO_GROUP = "-"
"""Stands in an address for the machines without a type, or without an area."""


@dataclass(frozen=True)
class CostGroup:
    name: str
    """Empty for the machines without a type or area."""
    period: Period
    split: CostSplit
    narrowed: dict[str, str | int | None] = field(default_factory=dict)
    """What picks its machines."""
    note: str = ""


def together(parts: Iterable[MachineSums | CostGroup]) -> CostSplit:
    splits = [part.split for part in parts]
    hours = sum(split.downtime_hours for split in splits)
    return CostSplit.from_sums([split.planned for split in splits], [split.unplanned for split in splits], hours)


def by_cost(machines: Iterable[MachineSums]) -> list[MachineSums]:
    """Those with costs, by what can be priced and then by the hours that cannot."""

    def size(machine: MachineSums) -> tuple[Decimal, float]:
        return machine.split.both.total, round(machine.split.downtime_hours, 6)

    with_costs = (one for one in machines if one.split.downtime_hours or one.split.both.has())
    ranking = []
    for _size, group in groupby(sorted(with_costs, key=size, reverse=True), size):
        tied = list(group)
        ranking += tied if len(tied) == 1 else sorted(tied, key=lambda one: natural_order(one.basis.code))
    return ranking


def grouped(machines: Sequence[MachineCosts], period: Period, by: str) -> list[CostGroup]:
    return _months(machines, period) if by == "month" else machine_groups(by_cost(machines), period, by)


def machine_groups(ranking: Sequence[MachineSums], period: Period, by: str) -> list[CostGroup]:
    """By machine, type or area. The `ranking` is that of `by_cost`."""
    return {"machine": _machines, "type": _types, "area": _areas}[by](ranking, period)


def month_group(month: Period, split: CostSplit) -> CostGroup:
    return CostGroup(f"{month.first_day:%Y-%m}", month, split)


def _machines(machines: Sequence[MachineSums], period: Period) -> list[CostGroup]:
    return [CostGroup(one.basis.code, period, one.split, {"machine": one.basis.id}, one.basis.name) for one in machines]


def _types(machines: Sequence[MachineSums], period: Period) -> list[CostGroup]:
    types = defaultdict(list)
    for machine in machines:
        types[match_key(machine.basis.type)].append(machine)
    groups = (
        CostGroup(own[0].basis.type, period, together(own), {"type": own[0].basis.type or NO_GROUP})
        for own in types.values()
    )
    return sorted(groups, key=lambda group: -group.split.both.total)


def _areas(machines: Sequence[MachineSums], period: Period) -> list[CostGroup]:
    """An area includes those inside it, and comes before them."""
    areas: dict[tuple[AreaStep, ...], list[MachineSums]] = defaultdict(list)
    for machine in machines:
        path = machine.basis.area
        for depth in range(1, len(path) + 1) if path else [0]:
            areas[path[:depth]].append(machine)
    return [
        CostGroup(
            SEPARATOR.join(step.name for step in path),
            period,
            together(areas[path]),
            {"area": path[-1].id if path else NO_GROUP},
        )
        for path in sorted(areas, key=lambda path: (not path, [natural_order(step.name) for step in path]))
    ]


def _months(machines: Sequence[MachineCosts], period: Period) -> list[CostGroup]:
    months: dict[tuple[int, int], list[Charge]] = defaultdict(list)
    for machine in machines:
        for charge in machine.charges:
            months[charge.day.year, charge.day.month].append(charge)
    return [
        month_group(month, CostSplit.of(charges))
        for month in period.months()
        if (charges := months.get((month.first_day.year, month.first_day.month)))
    ]
