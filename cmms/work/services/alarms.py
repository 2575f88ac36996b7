"""The work orders that readings raise by reaching a limit."""

from datetime import datetime
from itertools import zip_longest

from django.db.models import Q, QuerySet

from cmms.core import formats
from cmms.core.audit import Actor
from cmms.work.models import Meter, OrderKind, OrderStatus, Priority, Reading, WorkOrder
from cmms.work.services.orders import create_order
from cmms.work.services.rules import untouched, withdraw

__all__ = ["retitle_alarm", "watch_limits"]


def watch_limits(meter: Meter, now: datetime, actor: Actor) -> None:
    """One order for each time that the meter goes beyond a limit, however many readings stay there."""
    if not meter.machine.in_service_on(meter.machine.site.today(now)):
        return
    beyond = Q(pk=None)
    if meter.upper_limit is not None:
        beyond |= Q(total__gte=meter.upper_limit)
    if meter.lower_limit is not None:
        beyond |= Q(total__lte=meter.lower_limit)
    alarms = meter.orders.exclude(alarm_at=None).order_by("-id")
    if order := alarms.filter(closed_at=None).first():
        founded = meter.readings.filter(beyond, at__gte=order.alarm_at).exists()
        if founded or not untouched(order):
            alarms.filter(pk=order.pk, unfounded=founded).update(unfounded=not founded)
            return
        withdraw(order, now, actor)

    latest = meter.readings.first()
    title = latest and _title(meter, latest.total)
    if latest and title and not _already_answered(alarms, latest, beyond):
        order = WorkOrder(machine=meter.machine, meter=meter, alarm_at=latest.at, title=title, created_at=now)
        order.kind, order.priority = OrderKind.PREVENTIVE, Priority.HIGH
        create_order(order, actor=actor)


def retitle_alarm(before: Reading, reading: Reading, actor: Actor) -> None:
    """An open alarm follows its reading to the corrected time and value, unless somebody has renamed it."""
    meter = reading.meter
    order = meter.orders.filter(closed_at=None, alarm_at=before.at).first()
    if order and (title := _title(meter, reading.total)):
        order.alarm_at = reading.at
        order.title = title if order.title == _title(meter, before.total) else order.title
        actor.save(order)


def _title(meter: Meter, total: float) -> str:
    """Empty inside the limits."""
    limit = meter.limit_reached(total)
    if limit is None:
        return ""
    amounts = (f"{formats.number(value)} {meter.unit}".strip() for value in (total, limit))
    return (f"{meter.name}: " + (" ≥ " if limit == meter.upper_limit else " ≤ ").join(amounts))[:200]


def _already_answered(closed: QuerySet[WorkOrder], latest: Reading, beyond: Q) -> bool:
    """A measurement that is still beyond its limit after the work was done is a new alarm.

    An alarm whose readings have since been corrected or deleted answers nothing.
    """
    readings = latest.meter.readings
    rows = closed.values_list("closed_at", "alarm_at", "status")
    ends = [(max(end, raised), status) for end, raised, status in rows if end and raised]
    for (end, status), before in zip_longest(ends, ends[1:]):
        own = readings.filter(beyond, at__lte=end)
        if cause := (own.filter(at__gt=before[0]) if before else own).first():
            if latest.at <= end:
                return True
            if status == OrderStatus.DONE and not latest.meter.is_counter:
                return False
            return not readings.filter(~beyond, at__gt=cause.at).exists()
    return False
