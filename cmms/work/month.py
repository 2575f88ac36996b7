"""A month of work, day by day: the orders that are due, and the jobs that plans have yet to raise."""

import calendar
from collections import defaultdict
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any, NamedTuple

from django.db.models import Q, QuerySet

from cmms.core.paging import rows_with_keys
from cmms.reports.periods import Period
from cmms.work.listing import along
from cmms.work.models import ACTIVE, Plan, WorkOrder
from cmms.work.planning.schedule import falling_due
from cmms.work.selection import open_orders

__all__ = ["ExpectedJobs", "WorkDay", "expected_jobs", "work_days"]

MOST_FORECAST = 100
MOST_IN_A_MONTH = 150
_IN_A_CROWDED_DAY = 4


class ExpectedJobs(NamedTuple):
    plans: dict[date, list[int]]
    only_next: bool = False
    """There are too many plans to work out their later jobs."""


@dataclass(frozen=True)
class WorkDay:
    date: date
    outside: bool
    orders: list[WorkOrder]
    plans: list[Plan]
    more_orders: int
    more_plans: int


def expected_jobs(plans: QuerySet[Plan], days: Period, now: datetime) -> ExpectedJobs:
    """No log is read, so a plan by use shows only its next job."""
    found: dict[date, list[int]] = defaultdict(list)
    by_time = Q(every_hours=None, every_meter=None)
    plans = plans.filter(Q(next_due__lte=days.last_day) | Q(next_due=None), active=True)
    only_next = plans.filter(by_time).order_by()[MOST_FORECAST:].exists()
    if not only_next:
        for due in falling_due(plans.filter(by_time), days.last_day, now):
            if due.day >= days.first_day and not due.order:
                found[due.day].append(due.plan)
        plans = plans.exclude(by_time)
    raised = open_orders().exclude(plan=None).values("plan")
    for pk, day in plans.filter(next_due__gte=days.first_day).exclude(pk__in=raised).values_list("pk", "next_due"):
        found[day or days.first_day].append(pk)
    return ExpectedJobs(found, only_next)


def work_days(month: Period, orders: QuerySet[WorkOrder], expected: dict[date, list[int]]) -> list[WorkDay]:
    """Whole weeks. A crowded month shows the first few of each day: open orders, then plans, then closed orders."""
    open_on: dict[date, list[int]] = defaultdict(list)
    closed_on: dict[date, list[int]] = defaultdict(list)
    due = along(orders, "due").filter(due__range=(month.first_day, month.last_day))
    for pk, day, status in due.order_by("due", "priority", "pk").values_list("pk", "due", "status"):
        (open_on if status in ACTIVE else closed_on)[day].append(pk)
    crowded = sum(len(keys) for lists in (open_on, closed_on, expected) for keys in lists.values()) > MOST_IN_A_MONTH
    room = _IN_A_CROWDED_DAY if crowded else MOST_IN_A_MONTH

    shown = {}
    for day in calendar.Calendar().itermonthdates(month.first_day.year, month.first_day.month):
        first = open_on[day][:room]
        planned = expected.get(day, [])[: room - len(first)]
        shown[day] = first + closed_on[day][: room - len(first) - len(planned)], planned
    order_of = _by_key(
        WorkOrder.objects.prefetch_related("machine__site"), [pk for own, _plans in shown.values() for pk in own]
    )
    plan_of = _by_key(Plan.objects.select_related("machine"), [pk for _own, plans in shown.values() for pk in plans])
    return [
        WorkDay(
            day,
            day.month != month.first_day.month,
            [order_of[pk] for pk in own],
            [plan_of[pk] for pk in plans if pk in plan_of],
            len(open_on[day]) + len(closed_on[day]) - len(own),
            len(expected.get(day, [])) - len(plans),
        )
        for day, (own, plans) in shown.items()
    ]


def _by_key(rows: QuerySet[Any], keys: list[int]) -> dict[int, Any]:
    return {row.pk: row for row in rows_with_keys(rows, keys)}
