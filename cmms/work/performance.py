"""How well a site keeps up with its work."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta, tzinfo
from itertools import groupby

from django.db.models import BigIntegerField, Case, Count, Min, Q, QuerySet, Sum, When
from django.db.models.lookups import LessThan

from cmms.core.indexes import by_index
from cmms.downtime.from_database import Instant
from cmms.plant.areas import in_area
from cmms.plant.models import Area, Machine, Site
from cmms.reports.options import the_present
from cmms.reports.periods import Period
from cmms.work.models import OrderStatus, RequestDecision, WorkOrder
from cmms.work.models.orders import PassedSomeOver
from reliability.clock import midnight, to_datetime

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
    today = site.today(now)
    orders = _narrowed(WorkOrder.objects.filter(sequence__isnull=False, unfounded=False), site, area, machines)
    due = by_index(orders, "order_by_planned_due").filter(planned_due__range=(period.first_day, period.last_day))
    closed, done = Q(closed_at__lte=now), Q(status=OrderStatus.DONE)
    in_time = LessThan(Instant("closed_at") - Instant("planned_due"), _length_to_midnight(period, zone))
    jobs = due.aggregate(
        done=Count("pk", filter=closed & done),
        on_time=Count("pk", filter=closed & done & Q(in_time)),
        settled=Count("pk", filter=closed | Q(planned_due__lt=today)),
    )
    on_time, late, missed = jobs["on_time"], jobs["done"] - jobs["on_time"], jobs["settled"] - jobs["done"]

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


def _length_to_midnight(period: Period, zone: tzinfo) -> Case:
    """From the start of the plan's date in UTC to its end at the site. SQLite knows no time zones."""

    def length(day: date) -> int:
        return midnight(day + timedelta(days=1), zone) - midnight(day, UTC)

    days = (period.first_day + timedelta(days=passed) for passed in range(period.length))
    runs = (When(planned_due__lte=max(run), then=span) for span, run in groupby(days, length))
    return Case(*runs, output_field=BigIntegerField())


def _narrowed(
    orders: QuerySet[WorkOrder], site: Site, area: Area | None, machines: QuerySet[Machine] | None
) -> QuerySet[WorkOrder]:
    chosen = in_area(site.machines.all() if machines is None else machines.filter(site=site), area, path="")
    return orders.filter(machine__in=chosen).order_by()
