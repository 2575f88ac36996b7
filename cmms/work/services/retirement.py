"""The planned work of retired machines."""

from datetime import datetime

from django.db import transaction

from cmms.core.audit import Actor
from cmms.core.sweeps import ItemErrors
from cmms.core.writes import lock_row
from cmms.plant.models import Machine
from cmms.work.models import ACTIVE, OrderKind, WorkOrder
from cmms.work.services.alarms import watch_limits
from cmms.work.services.rules import untouched, withdraw
from cmms.work.services.scheduling import review_plan, start_from_today

__all__ = ["follow_retirement", "withdraw_from_retired"]


@transaction.atomic
def follow_retirement(machine: Machine, now: datetime, *, actor: Actor) -> None:
    """After the date was set, moved or cleared. What fell due while the machine was retired is due from today."""
    lock_row(Machine, machine.pk)
    if not machine.in_service_on(machine.site.today(now)):
        _withdraw_planned(machine, now, actor)
    # A plan that has never been reviewed came from a plant file, whose log may not have been imported yet.
    for plan in machine.plans.filter(active=True).exclude(checked_at=None):
        start_from_today(plan, now, was_due=plan.next_due)
        review_plan(plan, now, actor=actor)
    for meter in machine.meters.all():
        watch_limits(meter, now, actor)


def withdraw_from_retired(now: datetime) -> None:
    """For a date that has come by itself, and for machines that were retired under an earlier release."""
    planned = WorkOrder.objects.filter(kind=OrderKind.PREVENTIVE, status__in=ACTIVE, unfounded=False)
    retired = Machine.objects.exclude(pk__in=Machine.objects.in_service(now))
    with ItemErrors() as errors:
        for machine in retired.filter(pk__in=planned.values("machine")).select_related("site"):
            with errors.catch(machine), transaction.atomic():
                lock_row(Machine, machine.pk)
                machine.refresh_from_db()
                follow_retirement(machine, now, actor=Actor(via="job"))


def _withdraw_planned(machine: Machine, now: datetime, actor: Actor) -> None:
    """Work that somebody has begun holds time, parts or a stop, so a person closes it."""
    for order in machine.orders.filter(kind=OrderKind.PREVENTIVE, status__in=ACTIVE):
        if untouched(order):
            withdraw(order, now, actor)
        else:
            WorkOrder.objects.filter(pk=order.pk).update(unfounded=True)
