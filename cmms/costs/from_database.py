"""The money that orders and stops record: added up by the database, or charge by charge."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.db.models import Case, Count, Exists, F, FloatField, Func, OuterRef, Q, QuerySet, Subquery, Sum, Value, When
from django.db.models.functions import Cast, Coalesce, Greatest

from cmms.core.indexes import by_index, by_key
from cmms.core.text import match_key
from cmms.downtime.expressions import HasText
from cmms.downtime.from_database import Instant
from cmms.downtime.models import Category, Stop
from cmms.parts.models import Movement
from cmms.plant.models import Area, Machine, Site
from cmms.reports.costs.charges import LACKS, AreaStep, Charge, CostBasis, CostSums, cents
from cmms.reports.periods import Period
from cmms.work.models import Labour, OrderKind, PartUse, Rates, WorkOrder
from reliability.clock import local_date, to_datetime

__all__ = ["RecordedCosts", "bare_bases", "cost_bases"]

_AMOUNTS = ("labour", "parts", "other")
_NOTHING, _NEVER = Value(0.0), Value(False)
_MISSING = {
    (no_rate, no_price): frozenset([LACKS["labour"]] * no_rate + [LACKS["parts"]] * no_price)
    for no_rate in (False, True)
    for no_price in (False, True)
}


def cost_bases(site: Site, machines: QuerySet[Machine], period: Period, present: datetime) -> list[CostBasis]:
    """For each of these machines of the site, with every charge."""
    recorded = defaultdict(list)
    for pk, charge in RecordedCosts(site, machines, period, present).charges():
        recorded[pk].append(charge)
    return [replace(basis, recorded=tuple(recorded[pk])) for pk, basis in bare_bases(site, machines).items()]


def bare_bases(site: Site, machines: QuerySet[Machine]) -> dict[int, CostBasis]:
    """By id, without their charges."""
    site_rate, paths = Rates.of(site).downtime, _area_paths(site)
    rows = machines.values_list("pk", "code", "name", "type", "area", "downtime_cost_per_hour")
    return {
        pk: CostBasis(code, name, kind, paths.get(area, ()), site_rate if rate is None else rate, (), pk, site.currency)
        for pk, code, name, kind, area, rate in rows
    }


class RecordedCosts:
    """Of some machines in a period. A `figure` is a column of the costs' tables, such as "parts" or "planned"."""

    def __init__(self, site: Site, machines: QuerySet[Machine], period: Period, present: datetime) -> None:
        self._site, self._machines, self._period, self._present = site, machines, period, present

    def by_machine(self) -> Iterator[tuple[int, bool, CostSums]]:
        """A machine's id, whether the work was planned, and sums. Several can be of one machine and kind."""
        return self._sums(F("machine"))

    def by_month(self, months: Sequence[Period]) -> Iterator[tuple[int, bool, CostSums]]:
        """The same, with the place of a month."""
        return self._sums(_place([to_datetime(month.bounds(self._site.zone)[0]) for month in months]))

    def count(self, figure: str) -> int:
        return sum(rows.count() for rows in self._adding_to(figure))

    def charges(self, figure: str = "total", most: int | None = None) -> Iterator[tuple[int, Charge]]:
        """With their machines' ids. They include the `most` largest, and equal ones come in a fixed order."""
        amount = F(f"paid_{figure}") if figure in _AMOUNTS else F("paid_labour") + F("paid_parts") + F("paid_other")
        for rows in self._adding_to(figure):
            is_order = rows.model is WorkOrder
            own = ("title", "closed_at", "stop__cost", "stop__voided") if is_order else ("reason__name",)
            if most is not None:
                largest = rows.order_by(_in_cents(amount).desc(), "pk").values_list("pk", flat=True)[:most]
                rows = by_key(rows).filter(pk__in=list(largest))
            columns = ("machine", "pk", "at", "planned", "no_rate", "no_price", *(f"paid_{one}" for one in _AMOUNTS))
            for row in rows.values_list(*columns, *own):
                machine, pk, at, planned, no_rate, no_price, labour, parts, other, title, *rest = row
                sums = CostSums(cents(labour), cents(parts), cents(other), missing=_MISSING[no_rate, no_price])
                charge = Charge("order" if is_order else "stop", self._site.today(at), planned, sums, pk, title or "")
                if is_order:
                    closed_at, stop_cost, voided = rest
                    charge = charge._replace(is_open=closed_at is None, displaced=None if voided else stop_cost)
                yield machine, charge

    def orders_of(self, machines: Sequence[int | None]) -> dict[int | None, list[int]]:
        """The ids of each one's orders, by day."""
        found: dict[int | None, list[int]] = defaultdict(list)
        columns = ("machine", "pk", Instant("at"))
        orders = (source for source in self._sources if source.model is WorkOrder)
        rows = [row for own in orders for row in own.filter(machine__in=machines).values_list(*columns)]
        for machine, pk, _at in sorted(rows, key=lambda row: (local_date(row[2], self._site.zone), row[1])):
            found[machine].append(pk)
        return found

    def repairers(self) -> list[tuple[str, int, Decimal]]:
        """Each name that stops give for who repaired, its stops, and those of their own costs that count."""
        named = by_index(self._stops, "stop_with_repairer").filter(HasText("repaired_by"))
        rows = named.values("repaired_by").order_by("repaired_by")
        rows = rows.annotate(stops=Count("pk"), paid=Sum("cost", filter=self._has_no_order_with_costs))
        found: dict[str, tuple[str, int, Decimal]] = {}
        for name, count, cost in rows.values_list("repaired_by", "stops", "paid"):
            spelling, stops, paid = found.get(match_key(name), (name, 0, Decimal(0)))
            found[match_key(name)] = spelling, stops + count, paid + cents(cost or 0)
        return sorted(found.values(), key=lambda row: (-row[2], -row[1], row[0]))

    def _sums(self, group: Any) -> Iterator[tuple[int, bool, CostSums]]:
        for rows in self._sources:
            groups = rows.values("planned", "no_rate", "no_price", place=group)
            added = groups.annotate(**{f"sum_{one}": Sum(f"paid_{one}") for one in _AMOUNTS})
            columns = ("place", "planned", "no_rate", "no_price", *(f"sum_{one}" for one in _AMOUNTS))
            for place, planned, no_rate, no_price, labour, parts, other in added.values_list(*columns):
                sums = CostSums(cents(labour), cents(parts), cents(other), missing=_MISSING[no_rate, no_price])
                yield place, planned, sums

    def _adding_to(self, figure: str) -> list[QuerySet[Any]]:
        wanted = {
            "total": Q(),
            "planned": Q(planned=True),
            "unplanned": Q(planned=False),
            "labour": Q(paid_labour__gt=0) | Q(no_rate=True),
            "parts": Q(paid_parts__gt=0) | Q(no_price=True),
            "other": Q(paid_other__gt=0),
        }
        return [rows.filter(wanted[figure]) for rows in self._sources] if figure in wanted else []

    @cached_property
    def _sources(self) -> list[QuerySet[Any]]:
        """Closed orders, open orders and stops, whose annotations have the same names.

        The last two are seldom there, and building their queries takes longer than asking.
        """
        orders = self._orders.filter(machine__in=self._machines).annotate(
            planned=Q(kind=OrderKind.PREVENTIVE),
            paid_labour=F("labour_cost"),
            paid_parts=F("parts_cost"),
            paid_other=Cast("other_cost", FloatField()),
        )
        sources = [by_index(orders, "order_with_costs").annotate(at=F("closed_at")).filter(self._within("at"))]
        if (unclosed := by_index(orders, "order_by_closing").filter(closed_at=None)).exists():
            sources.append(unclosed.annotate(at=_last_worked_on()).filter(self._within("at")))
        if (stops := by_index(self._stops, "stop_with_cost").filter(cost__gt=0)).exists():
            stops = stops.filter(self._has_no_order_with_costs).annotate(
                at=F("start"),
                planned=Q(category=Category.MAINTENANCE),
                no_rate=_NEVER,
                no_price=_NEVER,
                paid_labour=_NOTHING,
                paid_parts=_NOTHING,
                paid_other=Cast("cost", FloatField()),
            )
            sources.append(stops)
        return sources

    @cached_property
    def _orders(self) -> QuerySet[Any]:
        """All with costs. Cancelled ones too: what was spent on them is spent."""
        unrated = Labour.objects.filter(rate=None, end__gt=F("start"))
        uses = PartUse.objects.filter(movement__in=Movement.objects.filter(cost_after=None, unit_cost=0))
        unpriced = uses.alias(back=Sum("movement__returns__change", default=0)).filter(back__lt=-F("movement__change"))
        # Most plants have neither, and then no order need be asked.
        no_rate = Exists(unrated.filter(order=OuterRef("pk"))) if unrated.exists() else _NEVER
        no_price = Q(pk__in=unpriced.values("order")) if uses.exists() else _NEVER
        orders = WorkOrder.objects.order_by().annotate(no_rate=no_rate, no_price=no_price)
        priced = Q(labour_cost__gt=0) | Q(parts_cost__gt=0) | Q(other_cost__gt=0)
        return orders.filter(priced | Q(no_rate=True) | Q(no_price=True))

    @cached_property
    def _stops(self) -> QuerySet[Stop]:
        return Stop.objects.filter(self._within("start"), machine__in=self._machines, voided=False).order_by()

    @property
    def _has_no_order_with_costs(self) -> Q:
        return ~Q(Exists(self._orders.filter(stop=OuterRef("pk"))))

    def _within(self, field: str) -> Q:
        start, end = map(to_datetime, self._period.bounds(self._site.zone))
        before = {f"{field}__lt": end} if end <= self._present else {f"{field}__lte": self._present}
        return Q(**{f"{field}__gte": start}, **before)


def _last_worked_on() -> Coalesce:
    worked = Subquery(Labour.objects.filter(order=OuterRef("pk"), end__isnull=False).order_by("-end").values("end")[:1])
    issued = Subquery(PartUse.objects.filter(order=OuterRef("pk")).order_by("-movement__at").values("movement__at")[:1])
    # SQLite's greatest of a time and nothing is nothing.
    return Coalesce(Greatest(Coalesce(worked, issued), Coalesce(issued, worked)), "created_at")


def _in_cents(amount: Any) -> Func:
    """So that equal sums are equal, however their floats were added."""
    return Func(amount * 100, function="round", output_field=FloatField())


def _place(starts: Sequence[datetime], first: int = 0) -> Any:
    """Of the last of these moments that is not after `at`, found by halving."""
    if (half := len(starts) // 2) == 0:
        return Value(first)
    earlier, later = _place(starts[:half], first), _place(starts[half:], first + half)
    return Case(When(at__lt=starts[half], then=earlier), default=later)


def _area_paths(site: Site) -> dict[int | None, tuple[AreaStep, ...]]:
    rows = Area.objects.filter(site=site).values_list("pk", "name", "parent")
    areas = {pk: (name, parent) for pk, name, parent in rows}

    def path(pk: int | None) -> tuple[AreaStep, ...]:
        return () if pk is None else (*path(areas[pk][1]), AreaStep(areas[pk][0], pk))

    return {pk: path(pk) for pk in areas}
