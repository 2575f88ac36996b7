"""Finished work orders for the simulated shop's recent stops, and the stock that they used."""

from datetime import timedelta
from decimal import Decimal

from django.utils.translation import gettext as _

from cmms.accounts.models import Role
from cmms.core.audit import Actor
from cmms.demo.shop import Shop
from cmms.downtime.models import Category, Stop
from cmms.parts.machine_parts import list_part
from cmms.parts.models import Part
from cmms.parts.ordering import mark_ordered
from cmms.parts.services import count_stock, issue, receive, save_part
from cmms.plant.models import Component
from cmms.work.models import Labour, OrderKind, OrderStatus, PartUse, Plan, Priority, Rates, Trigger, WorkOrder

_HISTORY = timedelta(days=75)
_LONGEST_DAY = 8
# Code: name, cost, minimum, restocking days.
_PARTS = {
    "BRG-7010": ("Spindle bearing 7010", 140, 4, 14),
    "SEAL-40": ("Hydraulic seal kit 40 mm", 28, 3, 10),
    "PIN-T8": ("Turret index pin", 35, 3, 14),
    "CON-24": ("Contactor 24 V", 42, 2, 7),
    "GUIDE-27": ("Carbide blade guide", 55, 2, 21),
    "HEAT-6K": ("Heating element 6 kW", 310, 1, 45),
}
# Component: cause, remedy, part.
_REPAIRS = {
    "Spindle": ("Worn bearing", "Replaced the bearing", "BRG-7010"),
    "Wheel head": ("Worn bearing", "Replaced the bearing", "BRG-7010"),
    "Hydraulics": ("Hardened seal", "Replaced the seals", "SEAL-40"),
    "Main cylinder": ("Hardened seal", "Replaced the seals", "SEAL-40"),
    "Turret": ("Worn index pin", "Replaced the index pin", "PIN-T8"),
    "Control": ("Burnt contactor", "Replaced the contactor", "CON-24"),
    "Blade guide": ("Worn guide", "Replaced the guide", "GUIDE-27"),
    "Heating element": ("Burnt-out element", "Replaced the element", "HEAT-6K"),
}
_OTHER_REPAIRS = (("Chips in the mechanism", "Cleaned and lubricated", ""), ("Loose fastener", "Tightened and set", ""))
# These are not restocked in time, so that the reorder list has something on it.
_RUNNING_LOW = ("SEAL-40", "GUIDE-27")
_ORDERED = "GUIDE-27"
# On no machine's list, so that the machines that used it suggest it.
_ONLY_SUGGESTED = "CON-24"


def fill_history(shop: Shop, overhaul: Plan, rates: Rates) -> None:
    technician, began = shop.people[Role.TECHNICIAN], shop.now - _HISTORY
    actor, chance = Actor(technician, via=shop.actor.via), shop.random("repairs")
    stops = Stop.objects.filter(machine__site=shop.site, start__gte=began, end__isnull=False).order_by("start")
    stops = stops.filter(category=Category.REPAIR) | stops.filter(machine=overhaul.machine, reason__name=overhaul.name)
    parts, repairs = _stock(shop), _repairs()
    orders: list[WorkOrder] = []
    needs = []
    for stop in stops.select_related("machine__site", "reason", "component"):
        assert stop.reason
        order = WorkOrder(machine=stop.machine, stop=stop, title=stop.reason.name, component=stop.component)
        order.status, order.assignee, order.due = OrderStatus.DONE, technician, shop.site.today(stop.start)
        order.created_at, order.started_at, order.closed_at = stop.start, stop.repair_start or stop.start, stop.end
        if stop.category == Category.REPAIR:
            order.kind, order.priority, order.created_by = OrderKind.CORRECTIVE, Priority.URGENT, stop.logged_by
            cause, remedy, code = repairs.get(str(stop.component)) or chance.choice(_OTHER_REPAIRS)
            order.cause, order.remedy = _(cause), _(remedy)
        else:
            order.kind, order.plan, order.sequence, code = OrderKind.PREVENTIVE, overhaul, len(orders) + 1, "BRG-7010"
            order.planned_due, order.trigger, order.stops_machine, order.renews = order.due, Trigger.HOURS, True, True
        hours = ((stop.end or stop.start) - order.started_at) / timedelta(hours=1)
        order.labour_hours = min(hours, _LONGEST_DAY)
        order.labour_cost = round(order.labour_hours * (rates.labour or 0), 2)
        orders.append(order)
        needs.append(parts.get(code))

    # Stored in bulk, since the services would log these stops a second time.
    orders = shop.actor.create_all(orders)
    shop.actor.create_all([_labour(order, rates) for order in orders])
    uses = []
    for order, part in zip(orders, needs, strict=True):
        if part:
            if not part.on_hand:
                part.on_hand = receive(part, part.minimum * 3, actor=actor, at=order.created_at).balance
            movement = issue(part, Decimal(1), actor=actor, note=f"#{order.pk} {order.machine}", at=order.started_at)
            part.on_hand, order.parts_cost = movement.balance, float(movement.unit_cost)
            uses.append(PartUse(order=order, movement=movement))
    PartUse.objects.bulk_create(uses)
    WorkOrder.objects.bulk_update(orders, ["parts_cost"])
    for code, part in parts.items():
        if code in _RUNNING_LOW and part.on_hand >= part.minimum:
            count_stock(part, part.minimum - 1, actor=actor, at=shop.now)
        elif code not in _RUNNING_LOW and part.on_hand <= part.minimum:
            receive(part, part.minimum * 2, actor=actor, at=shop.now)
    mark_ordered(parts[_ORDERED], actor=actor, ordered_on=shop.today - timedelta(days=3))
    _list_parts(shop, parts)


def _repairs() -> dict[str, tuple[str, str, str]]:
    """By the components' stored names."""
    return {_(component): repair for component, repair in _REPAIRS.items()}


def _list_parts(shop: Shop, parts: dict[str, Part]) -> None:
    repairs = _repairs()
    for component in Component.objects.filter(machine__site=shop.site, name__in=repairs).select_related("machine"):
        if (code := repairs[component.name][2]) != _ONLY_SUGGESTED:
            list_part(component.machine, parts[code], actor=shop.actor)


def _labour(order: WorkOrder, rates: Rates) -> Labour:
    assert order.started_at
    assert order.assignee
    end = order.started_at + timedelta(hours=order.labour_hours)
    return Labour(order=order, person=order.assignee, start=order.started_at, end=end, rate=rates.labour)


def _stock(shop: Shop) -> dict[str, Part]:
    parts = {}
    for shelf, (code, (name, cost, minimum, days)) in enumerate(_PARTS.items(), 1):
        part = Part(site=shop.site, code=code, name=_(name), restock_days=days)
        part.location = _("Shelf A%(number)d") % {"number": shelf}
        part.unit_cost, part.minimum = Decimal(cost), Decimal(minimum)
        save_part(part, actor=shop.actor)
        parts[code] = count_stock(part, part.minimum * 3, actor=shop.actor, at=shop.now - _HISTORY).part
    return parts
