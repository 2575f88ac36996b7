"""Starting, holding, finishing, cancelling and reopening work. Saying the same thing twice changes nothing."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from cmms.core.audit import Actor
from cmms.core.errors import InputError
from cmms.parts.services import person_of
from cmms.work.models import ACTIVE, Counting, OrderKind, OrderStatus, RequestDecision, WorkOrder
from cmms.work.services import downtime, labour
from cmms.work.services.checklists import refuse_missing_steps
from cmms.work.services.costs import measure_costs
from cmms.work.services.order_items import add_comment, kept_parts, return_part
from cmms.work.services.orders import change_order
from cmms.work.services.rules import can_work, current, past_moment, refuse_closed
from cmms.work.services.scheduling import review_plan

__all__ = ["cancel_order", "finish_order", "hold_order", "reopen_order", "start_order"]


@transaction.atomic
def start_order(order: WorkOrder, *, actor: Actor, at: datetime | None = None) -> WorkOrder:
    """Start the person's clock and the stop's repair, or log the maintenance stop. An unassigned order is theirs."""
    order, moment = current(order), past_moment(at, "at")
    refuse_closed(order)
    _refuse_before_start(order, moment)
    person = person_of(actor)
    if order.status != OrderStatus.IN_PROGRESS:
        downtime.work_began(order, moment, actor)
        order.status, order.started_at = OrderStatus.IN_PROGRESS, order.started_at or moment
        order.assignee = order.assignee or person
        order.note_accepted()
        actor.save(order)
    if person:
        labour.start_clock(order, person, moment, actor)
    return current(order)


@transaction.atomic
def hold_order(order: WorkOrder, *, actor: Actor, why: str = "", at: datetime | None = None) -> WorkOrder:
    """Stop everybody's clock. A machine that stands goes on standing."""
    order = current(order)
    refuse_closed(order)
    if order.status == OrderStatus.ON_HOLD:
        return order
    order.status = OrderStatus.ON_HOLD
    actor.save(order)
    labour.stop_clocks(order, past_moment(at, "at"), actor)
    if why.strip():
        add_comment(order, why, actor=actor, at=at)
    return current(order)


@transaction.atomic
def finish_order(
    order: WorkOrder,
    *,
    actor: Actor,
    at: datetime | None = None,
    started_at: datetime | None = None,
    spent: timedelta | None = None,
    machine_runs: bool = True,
    details: Mapping[str, Any] | None = None,
) -> WorkOrder:
    """Close the order as done and, if the machine runs, end its stop.

    `started_at` is for work that nobody started in the app. `details` are fields learnt on the job, such as the cause.
    `spent` is the finisher's whole time on the order, whatever their clock says.
    """
    order, moment = _up_to_date(order), past_moment(at, "at")
    details = details or {}
    if order.status == OrderStatus.DONE:
        if spent:  # a colleague was first to finish
            labour.set_own_time(order, spent, order.closed_at or moment, actor)
        return change_order(order, details, actor=actor)
    refuse_closed(order)
    refuse_missing_steps(order)
    # Whoever writes a repair up later did it before the machine ran again.
    worked_until = min(moment, order.breakdown.end or moment) if order.breakdown and not order.started_at else moment
    if spent:
        labour.set_own_time(order, spent, worked_until, actor)
        started_at = started_at or worked_until - spent
    if started_at and not order.started_at:
        started_at = past_moment(started_at, "started_at")
        if started_at > moment:
            raise InputError(_("The work cannot end before it started."), field="started_at")
        order.started_at, order.assignee = started_at, order.assignee or person_of(actor)
        actor.save(order)
        labour.record_unclocked(order, started_at, moment, actor)
    _refuse_before_start(order, moment)
    order = change_order(order, details, actor=actor)
    order.assignee = order.assignee or person_of(actor)
    order.note_accepted()
    # The order closes first: one that is open when its stop ends waits to be written up.
    _close(order, OrderStatus.DONE, moment, actor)
    stop_before = order.stop_id
    downtime.work_ended(order, moment, actor, machine_runs=machine_runs, learnt=details.keys())
    if order.stop_id != stop_before:
        actor.save(order)
    return _follow_up(order, actor)


@transaction.atomic
def cancel_order(
    order: WorkOrder, *, actor: Actor, why: str = "", at: datetime | None = None, return_parts: bool = False
) -> WorkOrder:
    """Close the order undone. Its maintenance stop ends, and renews nothing.

    Its plan skips this occurrence, unless the order had lost its reason: then it is withdrawn.
    """
    order, moment = _up_to_date(order), past_moment(at, "at")
    if order.status == OrderStatus.CANCELLED:
        return order
    refuse_closed(order)
    moment = max(moment, order.started_at or moment)
    downtime.work_abandoned(order, moment, actor)
    if why.strip():
        add_comment(order, why, actor=actor, at=at)
    if return_parts:
        for use in kept_parts(order):
            return_part(use, use.movement.kept, actor=actor)
    if order.unfounded:
        order.sequence = order.alarm_at = None
    _close(order, OrderStatus.CANCELLED, moment, actor)
    return _follow_up(order, actor)


@transaction.atomic
def reopen_order(order: WorkOrder, *, actor: Actor) -> WorkOrder:
    """Make a closed order open again. Its stop keeps its times, but renews nothing until the order is finished."""
    order = current(order)
    if order.is_active:
        return order
    if order.withdrawn:
        raise InputError(_("This work order was withdrawn, so it cannot be reopened."))
    if order.kind == OrderKind.PREVENTIVE and not order.machine.in_service:
        raise InputError(_("The machine is retired, so its planned work cannot be reopened."))
    if rival := _rival(order):
        raise InputError(_("Work order #%(number)d has taken its place.") % {"number": rival.pk})
    if order.status == OrderStatus.DONE:
        downtime.renewal_undone(order, actor)
    order.status, order.closed_at = OrderStatus.OPEN, None
    if order.decision == RequestDecision.DECLINED:
        order.decision, order.declined_because = RequestDecision.WAITING, ""
    if order.assignee and not can_work(order.assignee, order.machine.site):
        order.assignee, order.freed_from = None, order.assignee
    actor.save(order)
    return _follow_up(order, actor)


def _up_to_date(order: WorkOrder) -> WorkOrder:
    """An overdue order notes which of its plan's jobs it has held up, also where no scheduler has been running."""
    order = current(order)
    if order.plan and order.plan.counting == Counting.FIXED and order.is_overdue:
        review_plan(order.plan, timezone.now(), actor=Actor(via="job"))
        return current(order)
    return order


def _rival(order: WorkOrder) -> WorkOrder | None:
    others = WorkOrder.objects.exclude(pk=order.pk)
    if order.meter_id:
        return others.filter(meter=order.meter_id, status__in=ACTIVE).first()
    if order.kind == OrderKind.CORRECTIVE and order.stop_id:
        return (
            others.filter(stop=order.stop_id, kind=OrderKind.CORRECTIVE).exclude(status=OrderStatus.CANCELLED).first()
        )
    return None


def _refuse_before_start(order: WorkOrder, moment: datetime) -> None:
    if order.started_at and moment < order.started_at:
        raise InputError(_("This time is before the work started."), field="at")


def _close(order: WorkOrder, status: OrderStatus, moment: datetime, actor: Actor) -> None:
    order.status, order.closed_at, order.unfounded = status, moment, False
    closed_on = order.machine.site.today(moment).isoformat()
    order.passed_over = [day for day in order.passed_over if day < closed_on]
    actor.save(order)
    labour.stop_clocks(order, moment, actor)


def _follow_up(order: WorkOrder, actor: Actor) -> WorkOrder:
    measure_costs(order.machine)
    if order.plan:
        review_plan(order.plan, timezone.now(), actor=Actor(via=actor.via))
    return current(order)
