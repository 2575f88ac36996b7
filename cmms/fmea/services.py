"""Writing failure classes and FMEA sheets."""

from collections.abc import Mapping, Sequence
from datetime import date

from django.db import transaction
from django.utils.translation import gettext as _

from cmms.core.audit import Actor
from cmms.core.errors import InputError
from cmms.core.text import match_key
from cmms.core.writes import assign, check_fields
from cmms.downtime.models import Category, Stop
from cmms.fmea.models import FailureClass, FailureMode
from cmms.plant.models import Machine
from cmms.work.models import OrderKind, WorkOrder
from cmms.work.services.orders import create_order

__all__ = ["classify_failure", "raise_action", "save_mode"]


@transaction.atomic
def classify_failure(stop: Stop, aspects: Mapping[str, str], *, actor: Actor) -> FailureClass:
    """Set the given aspects of a breakdown, and keep the others."""
    if stop.category != Category.REPAIR:
        raise InputError(_("Only a breakdown can be classified."), field="stop")
    row = FailureClass.objects.filter(stop=stop).first() or FailureClass(stop=stop)
    if assign(row, aspects) or not row.pk:
        check_fields(row)
        actor.save(row)
    return row


@transaction.atomic
def save_mode(mode: FailureMode, *, actor: Actor) -> FailureMode:
    """Check and store a new or changed failure mode."""
    mode.machine_type, mode.component = mode.machine_type.strip(), mode.component.strip()
    check_fields(mode)
    if not mode.site.machines.of_type(mode.machine_type).exists():
        raise InputError(_("No machine of this site is of this type."), field="machine_type")
    if not mode.component and not mode.reason:
        raise InputError(_("Name a component, a symptom or both."), field="component")
    if mode.reason and (mode.reason.site_id, mode.reason.category) != (mode.site_id, Category.REPAIR):
        raise InputError(_("The symptom must be one of this site's reasons for a breakdown."), field="reason")
    same = FailureMode.objects.filter(
        site=mode.site,
        type_key=match_key(mode.machine_type),
        component_key=match_key(mode.component),
        reason=mode.reason,
    )
    if same.exclude(pk=mode.pk).exists():
        raise InputError(_("The sheet already has this component with this symptom."), field="component")
    return actor.save(mode)


@transaction.atomic
def raise_action(
    mode: FailureMode, title: str, machines: Sequence[Machine], *, actor: Actor, due: date | None = None, key: str = ""
) -> list[WorkOrder]:
    """A work order for each machine. Sent again with the same `key`, it gives the same orders."""
    if not machines or not set(machines) <= set(mode.site.machines.of_type(mode.machine_type)):
        raise InputError(_("Choose machines of the type %(type)s.") % {"type": mode.machine_type}, field="machines")
    description = _("Against the failure mode %(mode)s.") % {"mode": mode}
    orders = []
    for machine in dict.fromkeys(machines):
        order = WorkOrder(machine=machine, kind=OrderKind.PREVENTIVE, title=title, description=description, key=key)
        order.component = machine.components.filter(name_key=mode.component_key).first()
        if due:
            order.due = due
        orders.append(create_order(order, actor=actor))
    mode.orders.add(*orders)
    return orders
