"""Storing plans, and adopting advice as one."""

from datetime import date, datetime

from django.db import transaction
from django.db.models import Max, Q
from django.utils import timezone
from django.utils.translation import gettext as _

from cmms.core.audit import Actor
from cmms.core.errors import InputError
from cmms.core.text import free_name, match_key
from cmms.core.writes import lock_row
from cmms.downtime.models import Category, Reason, Stop
from cmms.plant.models import Component, Machine, Tool
from cmms.plant.services.outdating import mark_outdated
from cmms.work.models import Counting, Plan
from cmms.work.planning.upcoming import positions
from cmms.work.services.checklists import prepare_meters
from cmms.work.services.plan_rules import check_intervals
from cmms.work.services.rules import check_job, check_steps
from cmms.work.services.scheduling import review_plan, start_from_today

__all__ = ["adopt_advice", "follow_advice", "remove_plan", "save_plan"]

ADOPTED_LEAD_DAYS = 2


@transaction.atomic
def save_plan(plan: Plan, *, actor: Actor, now: datetime | None = None, review: bool = True) -> Plan:
    """Check and store a new or changed plan, and raise or withdraw its order unless that is left to the scheduler.

    A new `first_due` or `last_done` starts the plan afresh. A new interval counts from its last order.
    A job that this makes overdue is due from today, unless `first_due` was just given to say otherwise.
    """
    lock_row(Machine, plan.machine_id)
    before = Plan.objects.filter(pk=plan.pk).first()
    plan.name = plan.name.strip()
    check_job(plan, before)
    check_steps(plan.steps)
    prepare_meters(plan, actor)
    check_intervals(plan, has_meter=plan.meter is not None)
    if plan.meter and (plan.meter.machine_id != plan.machine_id or not plan.meter.is_counter):
        raise InputError(_("Choose a counter of this machine."), field="meter")
    if Plan.objects.filter(machine=plan.machine_id, name_key=match_key(plan.name)).exclude(pk=plan.pk).exists():
        raise InputError(_("The machine already has a plan of this name."), field="name")

    if before:
        plan.revision, plan.restarted_after, plan.due_from = (
            before.revision + 1,
            before.restarted_after,
            before.due_from,
        )
        if (before.first_due, before.last_done) != (plan.first_due, plan.last_done):
            previous = positions(Plan.objects.filter(pk=plan.pk))[plan.pk].previous
            plan.restarted_after = (previous.sequence or 0) if previous else before.restarted_after
            plan.due_from = None
    plan.check_after = None
    plan.freed_from_id = before.freed_from_id if before and not plan.assignee else None
    actor.save(plan)
    _outdate_advice(plan, before)
    if review:
        now = now or timezone.now()
        if not plan.first_due or (before and before.first_due == plan.first_due):
            start_from_today(plan, now, was_due=before.next_due if before else None)
        review_plan(plan, now, actor=actor, corrected=True)
        plan.refresh_from_db()
    return plan


@transaction.atomic
def remove_plan(plan: Plan, *, actor: Actor) -> None:
    lock_row(Machine, plan.machine_id)
    if plan.orders.exists():
        raise InputError(_("This plan has work orders, so it cannot be deleted. Switch it off instead."))
    _outdate_advice(plan)
    actor.delete(plan)


def _outdate_advice(*versions: Plan | None) -> None:
    read = [plan for plan in versions if plan and (plan.renews or plan.required_by or plan.adopted_at)]
    mark_outdated([plan.machine_id for plan in read], timezone.now())


@transaction.atomic
def adopt_advice(
    machine: Machine,
    interval_hours: float,
    *,
    actor: Actor,
    component: Component | None = None,
    tool: Tool | None = None,
    reason: Reason | None = None,
    counting: str = Counting.RENEWAL,
    name: str = "",
    now: datetime | None = None,
) -> Plan:
    """The plan that renews the machine, or one thing on it, every so many operating hours.

    Adopting again changes that plan's interval, and keeps the date from which the effect is measured.
    A required plan is left as it is, and a new one is made beside it.
    """
    now = now or timezone.now()
    lock_row(Machine, machine.pk)
    subject = {"reason": reason} if reason else {"reason": None, "component": component, "tool": tool}
    adopted = Plan.objects.filter(machine=machine, adopted_at__isnull=False, required_by="", **subject)
    wanted = name or _usual_name(reason or tool or component)
    plan = adopted.first() or Plan(
        machine=machine,
        name=free_name(wanted[:190], machine.plans.values_list("name", flat=True)),
        component=component,
        tool=tool,
        reason=reason,
        adopted_at=now,
        counting=Counting.RENEWAL,
        lead_days=ADOPTED_LEAD_DAYS,
        stops_machine=True,
        renews=True,
    )
    return follow_advice(plan, interval_hours, actor=actor, counting=counting, now=now)


def follow_advice(
    plan: Plan, interval_hours: float, *, actor: Actor, counting: str | None = None, now: datetime | None = None
) -> Plan:
    """Give the plan the advised interval and, if named, counting. A fixed one starts from the last overhaul."""
    # Nobody schedules to the decimal, and the advice is far less sure than that.
    hours = max(float(f"{interval_hours:.3g}" if interval_hours >= 100 else f"{interval_hours:.0f}"), 1)
    if plan.required_by and plan.every_hours and hours > plan.every_hours:
        raise InputError(_("This plan is required, so advice does not lengthen it."))
    if counting and counting != plan.counting:
        if plan.required_by:
            raise InputError(_("This plan is required, so advice does not change how it counts."))
        plan.counting, plan.first_due = counting, None
        plan.last_done = _last_renewed(plan) or plan.last_done
    plan.every_hours, plan.advised_hours, plan.active = hours, interval_hours, True
    return save_plan(plan, actor=actor, now=now)


def _last_renewed(plan: Plan) -> date | None:
    """By maintenance of the whole machine, or of the plan's own component or tool."""
    own = Q(component=None, tool=None) | Q(component=plan.component, tool=plan.tool)
    stops = Stop.objects.filter(own, machine=plan.machine, category=Category.MAINTENANCE, renews=True, voided=False)
    ended = stops.aggregate(last=Max("end"))["last"]
    return plan.machine.site.today(ended) if ended else None


def _usual_name(subject: Component | Tool | Reason | None) -> str:
    name = _("Preventive maintenance")
    return f"{name}: {subject.name}" if subject else name
