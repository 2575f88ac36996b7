"""Gives the stored large plant all that is not in its log: people, areas, parts, plans, orders, counts and lines.

Rows are stored in bulk, as the services would have left them.
"""

import random
from datetime import datetime, time, timedelta
from decimal import Decimal
from itertools import pairwise

import django

TECHNICIANS, PARTS_PER_MACHINE, MACHINES_PER_LINE, MACHINES_PER_AREA = 20, 5, 10, 50
BREAKDOWNS_PER_ORDER, ORDERS_PER_PART_USED = 10, 3
WEEKS_OF_READINGS, DAYS_OF_COUNTS = 104, 365
_LABOUR_RATE, _DOWNTIME_RATE, _PART_COST, _STOCK = 40, 120, Decimal(35), 40
_HOUR = timedelta(hours=1)


def fill(now):
    from cmms.accounts.models import Role, User
    from cmms.plant.models import Site
    from cmms.work.models import Rates
    from cmms.work.services.costs import measure_all_costs

    site = Site.objects.get()
    machines = list(site.machines.order_by("pk"))
    Rates.objects.create(site=site, labour=_LABOUR_RATE, downtime=_DOWNTIME_RATE)
    crew = [User.objects.create_user(f"fitter{n}", role=Role.TECHNICIAN, all_sites=True) for n in range(TECHNICIANS)]
    for machine in machines:
        chance = random.Random(machine.code)
        orders = _planned_work(machine, crew, now, chance) + _repairs(machine, crew, now, chance)
        _store_orders(sorted(orders, key=lambda order: order.created_at), _parts(machine, chance), chance)
        _readings(machine, now, chance)
        _counts(machine, now, chance)
    _areas_and_lines(site, machines)
    _failure_modes(site, machines)
    measure_all_costs()


def _planned_work(machine, crew, now, chance):
    """A monthly inspection ever since the record began, and two plans that have only just been made."""
    from cmms.reports.periods import Period
    from cmms.work.models import OrderKind, Plan, Trigger, WorkOrder

    site, day = machine.site, chance.randint(1, 28)
    today = site.today(now)
    recently = today - timedelta(days=chance.randint(1, 30))
    Plan.objects.create(machine=machine, name="Oil change", every_hours=500, last_done=recently, estimated_hours=2)
    Plan.objects.create(machine=machine, name="Safety check", every_count=1, every_unit="year", last_done=recently)
    plan = Plan.objects.create(
        machine=machine, name="Inspection", every_count=1, first_due=machine.since.replace(day=day)
    )
    dates = [month.first_day.replace(day=day) for month in Period(machine.since, today).months()]
    orders = []
    for sequence, due in enumerate((due for due in dates if due <= today), 1):
        raised = datetime.combine(due, time(0), site.zone)
        order = WorkOrder(machine=machine, kind=OrderKind.PREVENTIVE, title=plan.name, created_at=raised, due=due)
        order.plan, order.sequence, order.planned_due, order.trigger = plan, sequence, due, Trigger.CALENDAR
        order.mark = plan.first_due.toordinal()
        order.assignee, began = chance.choice(crew), raised + chance.randint(7, 130) * _HOUR
        orders.append(_done(order, began, began + _HOUR) if began + _HOUR < now else order)
    return orders


def _repairs(machine, crew, now, chance):
    from cmms.work.models import OrderKind, Priority, WorkOrder

    breakdowns = machine.stops.filter(category="repair", end__lt=now).select_related("reason").order_by("start")
    orders = []
    for stop in list(breakdowns)[::BREAKDOWNS_PER_ORDER]:
        order = WorkOrder(machine=machine, kind=OrderKind.CORRECTIVE, title=stop.reason.name, created_at=stop.start)
        order.stop, order.component_id, order.priority = stop, stop.component_id, Priority.URGENT
        order.assignee, order.due = chance.choice(crew), machine.site.today(stop.start)
        order.cause, order.remedy = "Worn bearing", "Replaced the bearing"
        orders.append(_done(order, stop.repair_start, stop.end))
    return orders


def _done(order, began, ended):
    order.status, order.started_at, order.closed_at = "done", began, ended
    order.labour_hours = (ended - began) / _HOUR
    order.labour_cost = round(order.labour_hours * _LABOUR_RATE, 2)
    return order


def _parts(machine, chance):
    from cmms.parts.models import MachinePart, Part

    parts = Part.objects.bulk_create(
        Part(site=machine.site, code=f"{machine.code}-P{n}", name=f"Bearing {chance.randint(6000, 7999)}")
        for n in range(PARTS_PER_MACHINE)
    )
    for part in parts:
        part.unit_cost, part.minimum = _PART_COST, chance.randint(1, _STOCK // 2 + 5)
    MachinePart.objects.bulk_create(MachinePart(machine=machine, part=part) for part in parts)
    return parts


def _store_orders(orders, parts, chance):
    from cmms.parts.models import Movement, MovementKind, Part
    from cmms.work.models import Labour, PartUse, WorkOrder

    def moved(part, kind, change, at):
        part.on_hand += change
        costs = dict.fromkeys(("unit_cost", "cost_before", "cost_after"), _PART_COST)
        return Movement(part=part, kind=kind, change=change, balance=part.on_hand, at=at, **costs)

    done = [order for order in orders if order.closed_at]
    receipts = [moved(part, MovementKind.RECEIPT, _STOCK, orders[0].created_at) for part in parts]
    uses = []
    for order in done[::ORDERS_PER_PART_USED]:
        order.parts_cost = float(_PART_COST)
        uses.append((order, moved(chance.choice(parts), MovementKind.ISSUE, -1, order.started_at)))
    WorkOrder.objects.bulk_create(orders)
    Labour.objects.bulk_create(
        Labour(order=order, person=order.assignee, start=order.started_at, end=order.closed_at, rate=_LABOUR_RATE)
        for order in done
    )
    Movement.objects.bulk_create(receipts + [movement for _order, movement in uses])
    PartUse.objects.bulk_create(PartUse(order=order, movement=movement) for order, movement in uses)
    Part.objects.bulk_update(parts, ["unit_cost", "minimum", "on_hand"])


def _readings(machine, now, chance):
    from cmms.work.models import Meter, Reading

    meter = Meter.objects.create(machine=machine, name="Vibration", unit="mm/s", upper_limit=7)
    values = [round(chance.gauss(3, 0.3), 2) for _ in range(WEEKS_OF_READINGS)]
    Reading.objects.bulk_create(
        Reading(meter=meter, at=now - timedelta(weeks=weeks), value=value, total=value)
        for weeks, value in enumerate(values, 1)
    )


def _counts(machine, now, chance):
    from cmms.oee.models import ShiftCount

    days = (machine.site.today(now) - timedelta(days=back) for back in range(DAYS_OF_COUNTS, 0, -1))
    ShiftCount.objects.bulk_create(
        ShiftCount(
            machine=machine, day=day, good=chance.randint(300, 500), scrap=chance.randint(0, 20), ideal_cycle_seconds=60
        )
        for day in days
        if day.weekday() < 5
    )


def _in_groups(machines, size):
    return [machines[first:beyond] for first, beyond in pairwise([*range(0, len(machines), size), len(machines)])]


def _areas_and_lines(site, machines):
    from cmms.core.audit import Actor
    from cmms.plant.models import Area
    from cmms.systems.models import Line
    from cmms.systems.services import save_line

    for number, group in enumerate(_in_groups(machines, MACHINES_PER_AREA), 1):
        area = Area.objects.create(site=site, name=f"Hall {number}")
        site.machines.filter(pk__in=[machine.pk for machine in group]).update(area=area)
    for number, group in enumerate(_in_groups(machines, MACHINES_PER_LINE), 1):
        stations = [f"parallel({', '.join(machine.code for machine in pair)})" for pair in _in_groups(group, 2)]
        line = Line(site=site, name=f"Line {number}", structure=f"series({', '.join(stations)})", hour_value=120)
        save_line(line, actor=Actor(via="bench"))


def _failure_modes(site, machines):
    from cmms.fmea.models import FailureMode
    from tests.benchmarks.plant.generator import COMPONENTS

    FailureMode.objects.bulk_create(
        FailureMode(site=site, machine_type=name, component=component, severity=5, detection=5)
        for name in sorted({machine.type for machine in machines})
        for component in COMPONENTS
    )


if __name__ == "__main__":
    django.setup()
    from django.db import transaction
    from django.utils import timezone

    with transaction.atomic():
        fill(timezone.now())
