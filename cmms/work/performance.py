"""How well a site keeps up with its work."""

from dataclasses import dataclass
from datetime import date, datetime
from functools import cache

from django.db.models import Count, Min, Q, QuerySet, Sum

from cmms.core.indexes import by_index
from cmms.downtime.from_database import Instant
from cmms.plant.areas import in_area
from cmms.plant.models import Area, Machine, Site
from cmms.reports.options import the_present
from cmms.reports.periods import Period
from cmms.work.models import OrderStatus, RequestDecision, WorkOrder
from cmms.work.models.orders import PassedSomeOver
from reliability.clock import DAY, instant, midnight, to_datetime

__all__ = ["Backlog", "Compliance", "backlog", "compliance"]


@dataclass(frozen=True)
class Compliance:
    """The planned jobs of a period. One that is open and not yet overdue is not counted."""

    on_time: int = 0
    """Done on or before the plan's own date."""
    late: int = 0
    missed: int = 0
    """Overdue, cancelled, or passed over while an earlier job of the plan was open."""

    @property
    def due(self) -> int:
        return self.on_time + self.late + self.missed

    @property
    def share(self) -> float | None:
        return self.on_time / self.due if self.due else None


@dataclass(frozen=True)
class Backlog:
    open: int
    overdue: int
    estimated_hours: float
    """Of the open orders that have an estimate."""
    without_estimate: int
    oldest_days: int | None
    """Since the oldest open order was raised."""

    @property
    def known_hours(self) -> float | None:
        """None where there is work, but no estimate of it."""
        return None if self.open and self.open == self.without_estimate else self.estimated_hours


def compliance(
    site: Site,
    period: Period,
    as_of: datetime | None = None,
    *,
    area: Area | None = None,
    machines: QuerySet[Machine] | None = None,
) -> Compliance:
    now, zone = the_present(as_of, site.zone), site.zone
    today, present = site.today(now), instant(now)
    orders = _narrowed(WorkOrder.objects.filter(sequence__isnull=False, unfounded=False), site, area, machines)
    due = by_index(orders, "order_by_planned_due").filter(planned_due__range=(period.first_day, period.last_day))
    # Building dates for a year of orders would take most of the time.
    rows = due.values_list(Instant("planned_due"), "status", Instant("closed_at"))
    deadline = cache(lambda day: midnight(to_datetime(day + DAY).date(), zone))
    on_time = late = missed = 0
    for day, status, closed in rows:
        if closed is None or closed > present:
            missed += deadline(day) <= present
        elif status != OrderStatus.DONE:
            missed += 1
        elif closed < deadline(day):
            on_time += 1
        else:
            late += 1

    holding_up = by_index(orders, "order_with_passed_over").filter(PassedSomeOver(), planned_due__lte=period.last_day)
    holding_up = holding_up.filter(Q(closed_at=None) | Q(closed_at__gte=to_datetime(period.bounds(zone)[0])))
    for closed_at, passed in holding_up.values_list("closed_at", "passed_over"):
        until = site.today(closed_at) if closed_at and closed_at <= now else today
        days = map(date.fromisoformat, passed)
        missed += sum(period.first_day <= day <= period.last_day and day < until for day in days)
    return Compliance(on_time, late, missed)


def backlog(
    site: Site, as_of: datetime | None = None, *, area: Area | None = None, machines: QuerySet[Machine] | None = None
) -> Backlog:
    """The orders that were open at that time, by default now. A request counts only if it has been accepted."""
    now = the_present(as_of, site.zone)
    today = now.astimezone(site.zone).date()
    orders = WorkOrder.objects.filter(Q(closed_at=None) | Q(closed_at__gt=now), created_at__lte=now)
    orders = orders.exclude(decision__in=(RequestDecision.WAITING, RequestDecision.DECLINED))
    sums = by_index(_narrowed(orders, site, area, machines), "order_by_closing").aggregate(
        open=Count("pk"),
        overdue=Count("pk", filter=Q(due__lt=today)),
        hours=Sum("estimated_hours", default=0.0),
        without=Count("pk", filter=Q(estimated_hours=None)),
        oldest=Min("created_at"),
    )
    oldest_days = (today - sums["oldest"].astimezone(site.zone).date()).days if sums["oldest"] else None
    return Backlog(sums["open"], sums["overdue"], sums["hours"], sums["without"], oldest_days)


def _narrowed(
    orders: QuerySet[WorkOrder], site: Site, area: Area | None, machines: QuerySet[Machine] | None
) -> QuerySet[WorkOrder]:
    chosen = in_area(site.machines.all() if machines is None else machines.filter(site=site), area, path="")
    return orders.filter(machine__in=chosen).order_by()
