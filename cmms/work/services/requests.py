"""Requests for work, which a manager accepts or declines."""

from collections.abc import Mapping
from datetime import timedelta
from typing import Any

from django.core.files import File
from django.db import transaction
from django.utils.translation import gettext as _

from cmms.accounts.access import Can, allowed
from cmms.core.audit import Actor
from cmms.core.errors import InputError
from cmms.parts.services import person_of
from cmms.work.models import RequestDecision, WorkOrder
from cmms.work.selection import waiting_requests
from cmms.work.services.order_items import add_attachment
from cmms.work.services.orders import DAYS_ALLOWED, change_order, create_order
from cmms.work.services.progress import cancel_order
from cmms.work.services.rules import check_row, current, refuse_closed

__all__ = ["accept_request", "decline_request", "request_work"]

MOST_WAITING_FROM_A_LABEL = 10


@transaction.atomic
def request_work(order: WorkOrder, *, actor: Actor, file: "File[Any] | None" = None) -> WorkOrder:
    """Store a new request. A manager's own needs no decision. Sent again with its key, it is the same request."""
    person = person_of(actor)
    if not (person and allowed(person, Can.MANAGE)):
        order.decision = RequestDecision.WAITING
    stored = create_order(order, actor=actor)
    if stored is not order:
        return stored
    unsigned = waiting_requests().filter(machine=order.machine_id, created_by=None)
    if not person and unsigned.count() > MOST_WAITING_FROM_A_LABEL:
        message = _("%(count)d reports from this label already wait for a manager. Tell someone in person, or sign in.")
        raise InputError(message % {"count": MOST_WAITING_FROM_A_LABEL})
    if file:
        add_attachment(order, file, actor=actor)
    return order


@transaction.atomic
def accept_request(order: WorkOrder, changes: Mapping[str, Any], *, actor: Actor) -> WorkOrder:
    """Unless `changes` give a date, the days that its priority allows count from today."""
    order = current(order)
    if order.decision == RequestDecision.ACCEPTED:  # sent again, or a colleague was first
        return change_order(order, {**changes, "due": changes.get("due") or order.due}, actor=actor)
    _refuse_decided(order)
    order.note_accepted()
    actor.save(order)
    days = DAYS_ALLOWED[changes.get("priority", order.priority)]
    due = changes.get("due") or order.machine.site.today() + timedelta(days=days)
    return change_order(order, {**changes, "due": due}, actor=actor)


@transaction.atomic
def decline_request(order: WorkOrder, why: str, *, actor: Actor) -> WorkOrder:
    """Cancel it, with a reason for whoever asked."""
    order = current(order)
    if order.decision == RequestDecision.DECLINED:
        return order
    _refuse_decided(order)
    if not why.strip():
        raise InputError(_("Say why, so that whoever reported it knows."), field="why")
    order.decision, order.declined_because = RequestDecision.DECLINED, why.strip()
    check_row(order)
    actor.save(order)
    return cancel_order(order, actor=actor, why=why)


def _refuse_decided(order: WorkOrder) -> None:
    refuse_closed(order)
    if not order.awaits_decision:
        raise InputError(_("This work order does not wait for a decision."))
