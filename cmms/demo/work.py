"""The simulated shop's work orders, plans, readings and spare parts. Past orders are laid over its simulated stops."""

from datetime import datetime, time, timedelta

from django.utils.translation import gettext as _

from cmms.accounts.models import Role
from cmms.core.audit import Actor
from cmms.demo.characters import CHARACTERS
from cmms.demo.shop import Shop
from cmms.demo.work_history import fill_history
from cmms.downtime.models import Category, Stop
from cmms.work.models import Counting, Meter, MeterKind, Plan, Priority, Rates, Reading, Unit, WorkOrder
from cmms.work.services.costs import save_rates
from cmms.work.services.orders import order_for_breakdown
from cmms.work.services.plans import save_plan
from cmms.work.services.progress import finish_order, hold_order, start_order
from cmms.work.services.readings import save_meter, save_reading
from cmms.work.services.requests import accept_request, decline_request, request_work
from cmms.work.services.scheduling import review_plan

_DAY, _HOUR = timedelta(days=1), timedelta(hours=1)


def populate(shop: Shop) -> None:
    rates = save_rates(Rates(site=shop.site, labour=32, downtime=180), actor=shop.actor)
    overhaul = _adopted_plan(shop)
    fill_history(shop, overhaul, rates)
    save_rates(rates, actor=shop.actor)
    review_plan(overhaul, shop.now, actor=shop.actor)
    _calendar_plans(shop)
    _plans_by_use(shop, _meters(shop))
    _todays_work(shop)


def _as(shop: Shop, role: str) -> Actor:
    return Actor(shop.people[role], via=shop.actor.via)


def _adopted_plan(shop: Shop) -> Plan:
    character = CHARACTERS["GR-1"]
    plan = Plan(
        machine=shop.machines["GR-1"],
        name=_("Overhaul"),
        every_hours=character.overhaul_every,
        advised_hours=character.overhaul_every,
        adopted_at=shop.now - character.overhauls_began * _DAY,
        counting=Counting.RENEWAL,
        lead_days=2,
        stops_machine=True,
        renews=True,
        estimated_hours=1.5,
        assignee=shop.people[Role.TECHNICIAN],
        checklist=_("Lock out [required]\nReplace the wheel head bearings\nBalance the wheel\nGrind a test piece"),
    )
    return save_plan(plan, actor=_as(shop, Role.MANAGER), review=False)


def _calendar_plans(shop: Shop) -> None:
    """Each is walked through its last weeks: mostly on time, sometimes late, and one is overdue now."""
    today, technician = shop.today, _as(shop, Role.TECHNICIAN)
    filters = _("Rinse both filters [required]\nTop up the bath\nRead the pump's gauge [value: Spray pressure; bar]")
    rounds = (
        ("COMP-1", _("Drain the receiver"), 1, Unit.WEEK, 42, _("Open the drain valve\nCheck the safety valve")),
        ("WASH-1", _("Clean the filters"), 2, Unit.WEEK, 45, filters),
        (
            "PR-1",
            _("Test the light curtain"),
            1,
            Unit.MONTH,
            57,
            _("Test with the rod [required]\nMeasure the stopping time"),
        ),
        (
            "FUR-1",
            _("Calibrate the thermocouples"),
            1,
            Unit.YEAR,
            -20,
            _("Compare with the reference\nFile the record"),
        ),
    )
    chance = shop.random("planned work")
    for code, name, count, unit, days_ago, checklist in rounds:
        plan = Plan(machine=shop.machines[code], name=name, every_count=count, every_unit=unit, checklist=checklist)
        plan.first_due, plan.lead_days, plan.estimated_hours = today - days_ago * _DAY, 5, 0.5
        plan.assignee = shop.people[Role.TECHNICIAN]
        save_plan(plan, actor=_as(shop, Role.MANAGER), now=shop.now)
        while order := plan.orders.filter(closed_at=None).first():
            morning = datetime.combine(order.due, time(8), shop.site.zone)
            plan.orders.filter(pk=order.pk).update(created_at=min(morning - plan.lead_days * _DAY, shop.now))
            if order.due >= today - (4 if code == "WASH-1" else 0) * _DAY:
                break
            began = min(morning + chance.choice((-2, -1, -1, 0, 0, 0, 0, 2)) * _DAY, shop.now - _DAY)
            for step in order.checklist.exclude(meter=None):
                reading = Reading(meter=step.meter, at=began, value=round(2.4 + began.day % 4 / 10, 1))
                step.reading = save_reading(reading, actor=technician, now=began)
                technician.save(step)
            order.checklist.update(done=True)
            finish_order(order, actor=technician, started_at=began, at=began + _HOUR / 2)


def _meters(shop: Shop) -> Meter:
    """A vibration that creeps up, a temperature that has reached its limit, and a counter that was replaced."""
    operator, noise = _as(shop, Role.OPERATOR), shop.random("readings")

    def meter(code: str, name: str, unit: str, values: list[float], **options: object) -> Meter:
        row = save_meter(Meter(machine=shop.machines[code], name=name, unit=unit, **options), actor=shop.actor)
        for number, value in enumerate(values):
            at = shop.now.replace(second=0, microsecond=0) - (len(values) - 1 - number) * 5 * _DAY - 3 * _HOUR
            replaced = row.is_counter and value > values[min(number + 1, len(values) - 1)]
            reading = Reading(meter=row, at=at, value=value, restarts_at=0 if replaced else None)
            save_reading(reading, actor=operator, now=at)
        return row

    vibration = [round(2.1 + 0.085 * step + noise.gauss(0, 0.12), 2) for step in range(22)]
    meter("CNC-1", _("Spindle vibration"), "mm/s", vibration, upper_limit=4.5)
    meter(
        "PR-1",
        _("Oil temperature"),
        "°C",
        [*(round(noise.gauss(52, 2)) for _step in range(12)), 58, 67],
        upper_limit=65,
    )
    strokes = [*range(310_000, 390_001, 8000), *range(8000, 56_001, 8000)]
    return meter("PR-1", _("Strokes"), "", [float(count) for count in strokes], kind=MeterKind.COUNTER)


def _plans_by_use(shop: Shop, strokes: Meter) -> None:
    plans = [
        Plan(machine=strokes.machine, name=_("Grease the slide"), meter=strokes, every_meter=50_000),
        Plan(machine=shop.machines["CNC-2"], name=_("Change the coolant"), every_hours=1000, every_count=3),
    ]
    for plan, days_ago in zip(plans, (22, 50), strict=True):
        plan.last_done, plan.counting = shop.today - days_ago * _DAY, Counting.COMPLETION
        plan.lead_days, plan.estimated_hours, plan.stops_machine = 3, 1, True
        save_plan(plan, actor=_as(shop, Role.MANAGER), now=shop.now)


def _todays_work(shop: Shop) -> None:
    operator, technician = _as(shop, Role.OPERATOR), _as(shop, Role.TECHNICIAN)
    for stop in Stop.objects.filter(machine__site=shop.site, category=Category.REPAIR, end=None):
        order_for_breakdown(stop, actor=operator, now=stop.start)

    def requested(code: str, title: str, days_ago: int, **values: object) -> WorkOrder:
        order = WorkOrder(machine=shop.machines[code], title=title, created_at=shop.now - days_ago * _DAY, **values)
        return request_work(order, actor=operator)

    requested("R12", _("Replace the cracked chuck guard"), 1, description=_("The window is cracked at the hinge."))
    manager = _as(shop, Role.MANAGER)
    leak = WorkOrder(machine=shop.machines["PR-1"], title=_("Oil drips from the ram"), priority=Priority.URGENT)
    leak.created_at = shop.now - 2 * _HOUR
    request_work(leak, actor=Actor(via="label"))
    accept_request(requested("COMP-1", _("The belt squeals at start-up"), 3), {}, actor=manager)
    decline_request(
        requested("R12", _("Repaint the cabinet"), 5), _("It waits for the summer shutdown."), actor=manager
    )
    lamp = requested("SAW-1", _("Mend the work lamp"), 2, priority=Priority.LOW, estimated_hours=0.5)
    start_order(lamp, actor=manager, at=shop.now - _HOUR / 3)
    wipers = requested("CNC-2", _("Replace the way wipers"), 4, estimated_hours=2)
    start_order(wipers, actor=technician, at=shop.now - 2 * _DAY)
    hold_order(wipers, actor=technician, why=_("Waiting for the wipers."), at=shop.now - 2 * _DAY + _HOUR / 2)
