"""Raising and changing work orders. Each function returns the order as it is now stored."""

from collections.abc import Mapping, Sequence
from copy import copy
from datetime import datetime, timedelta
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from cmms.core.audit import Actor
from cmms.core.errors import InputError
from cmms.core.reactions import announce
from cmms.core.writes import assign, lock_row
from cmms.core.years import check_year
from cmms.downtime.models import Category, Stop
from cmms.downtime.services.stop_rules import CLOCK_SKEW
from cmms.parts.services import person_of
from cmms.plant.models import Machine
from cmms.work.models import OrderKind, OrderStatus, Priority, WorkOrder
from cmms.work.models.jobs import COPIED_TO_ORDERS
from cmms.work.models.orders import MENDABLE
from cmms.work.services.checklists import set_steps
from cmms.work.services.costs import measure_costs
from cmms.work.services.rules import check_job, current

__all__ = [
    "CHANGEABLE",
    "change_order",
    "create_order",
    "draft_for",
    "open_breakdown_for",
    "order_for_breakdown",
    "order_of",
]

CHANGEABLE = (*COPIED_TO_ORDERS, "title", "due", "cause", "remedy", "other_cost")
DAYS_ALLOWED: dict[int, int] = {Priority.URGENT: 0, Priority.HIGH: 1, Priority.NORMAL: 7, Priority.LOW: 30}
# These have reached the stop log by the time the order is done.
_IN_THE_LOG = {"component", "tool", "renews", "stops_machine"}


@transaction.atomic
def create_order(order: WorkOrder, *, actor: Actor, steps: Sequence[str] = ()) -> WorkOrder:
    """Check and store a new order. One whose `key` the machine has had before is that earlier order.

    Corrective work on a machine that is down mends that breakdown, unless it has its order already.
    """
    lock_row(Machine, order.machine_id)
    if order.key and (earlier := WorkOrder.objects.filter(machine=order.machine_id, key=order.key).first()):
        if (earlier.title, earlier.description) != (order.title.strip(), order.description):
            raise InputError(_("This was already sent with other values. Load the page again."))
        return earlier
    order.created_by = person_of(actor)
    if not order.stop and (stop := open_breakdown_for(order)) and not order_of(stop):
        order.stop = stop
    _complete_and_check(order, None)
    actor.save(order)
    set_steps(order, steps, actor)
    announce("order_saved", order, before=None, actor=actor)
    return order


@transaction.atomic
def order_for_breakdown(stop: Stop, *, actor: Actor, now: datetime | None = None) -> WorkOrder:
    """The corrective order of a breakdown or tool failure, raised if it has none. The photo stays the stop's own."""
    lock_row(Machine, stop.machine_id)
    stop = Stop.objects.select_related("machine__site", "reason", "component", "tool").get(pk=stop.pk)
    if stop.voided or stop.category not in MENDABLE:
        raise InputError(_("Only a breakdown or a tool failure that is not voided gets a work order."), field="stop")
    return order_of(stop) or create_order(draft_for(stop, now), actor=actor)


def order_of(stop: Stop) -> WorkOrder | None:
    return stop.orders.filter(kind=OrderKind.CORRECTIVE).exclude(status=OrderStatus.CANCELLED).first()


def open_breakdown_for(order: WorkOrder) -> Stop | None:
    """What a new corrective order would mend: the open failure of the tool that it names, or else the breakdown."""
    if order.kind != OrderKind.CORRECTIVE:
        return None
    stops = Stop.objects.filter(machine=order.machine_id, end=None, voided=False)
    stops = stops.filter(start__lte=order.created_at + CLOCK_SKEW)
    of_tool = stops.filter(category=Category.TOOL, tool=order.tool_id).first() if order.tool_id else None
    return of_tool or stops.filter(category=Category.REPAIR).first()


def draft_for(stop: Stop, now: datetime | None = None) -> WorkOrder:
    """The order that a breakdown would get, unsaved."""
    order = WorkOrder(
        machine=stop.machine,
        kind=OrderKind.CORRECTIVE,
        stop=stop,
        title=stop.reason.name if stop.reason else stop.get_category_display(),
        description=stop.note,
        component=stop.component,
        tool=stop.tool,
        priority=Priority.URGENT if stop.end is None or (now and stop.end > now) else Priority.NORMAL,
    )
    order.created_at = now or order.created_at
    return order


@transaction.atomic
def change_order(
    order: WorkOrder, changes: Mapping[str, Any], *, actor: Actor, steps: Sequence[str] | None = None
) -> WorkOrder:
    """Set fields of `CHANGEABLE`, and no others. `steps` replaces the checklist; a step that stays keeps its tick."""
    if unknown := changes.keys() - CHANGEABLE:
        raise TypeError(f"These fields of a work order cannot be changed: {', '.join(sorted(unknown))}.")
    order = current(order)
    before = copy(order)
    changed = set(assign(order, changes))
    if order.status == OrderStatus.DONE and (logged := changed & _IN_THE_LOG):
        raise InputError(_("This work order is closed. Reopen it first."), field=min(logged))
    if changed:
        _complete_and_check(order, before)
        actor.save(order)
        announce("order_saved", order, before=before, actor=actor)
    if "other_cost" in changed:
        measure_costs(order.machine)
    if steps is not None:
        set_steps(order, steps, actor)
    return order


def _complete_and_check(order: WorkOrder, before: WorkOrder | None) -> None:
    order.title = order.title.strip()
    if order.assignee:
        order.freed_from = None
        order.note_accepted()
    if order.due is None:
        raised_on = order.machine.site.today(order.created_at)
        order.due = raised_on + timedelta(days=DAYS_ALLOWED.get(order.priority, 0))
    check_year(order.due, "due")
    check_job(order, before)
    if order.kind == OrderKind.CORRECTIVE and (order.stops_machine or order.renews):
        message = _("Corrective work logs no maintenance stop: its breakdown is the stop.")
        raise InputError(message, field="stops_machine" if order.stops_machine else "renews")
