"""What the services refuse, and the rarer turns of orders, plans and readings."""

from datetime import date, datetime, timedelta
from io import StringIO

import pytest
from django.core.management import call_command
from django.utils import timezone

from cmms.core.audit import Actor
from cmms.core.errors import InputError
from cmms.plant.models import Component, Machine
from cmms.work.forms.slips import about_reading
from cmms.work.models import Meter, Plan, Reading, WorkOrder
from cmms.work.planning import schedule
from cmms.work.services.breakdowns import take_breakdown
from cmms.work.services.orders import change_order, order_for_breakdown
from cmms.work.services.progress import cancel_order, finish_order, reopen_order, start_order
from cmms.work.services.readings import save_meter, save_reading
from cmms.work.services.requests import decline_request
from cmms.work.services.shared_plans import save_for_machines
from cmms.work.staffing import CrewInputs, crew_options
from tests.support.work import NOBODY, dates, new_order, new_plan, new_stop, prague

NOW = prague("2025-04-15 12:00")


@pytest.fixture(autouse=True)
def _in_april(monkeypatch):
    monkeypatch.setattr(timezone, "now", lambda: NOW)


def refused(field, service, *arguments, **options):
    with pytest.raises(InputError) as caught:
        service(*arguments, **options)
    assert caught.value.field == field
    return caught.value.message


def meter_of(machine, name="Strokes", kind="counter", **values):
    return save_meter(Meter(machine=machine, name=name, kind=kind, **values), actor=NOBODY)


def read(meter, days_ago, value, **values):
    return save_reading(Reading(meter=meter, at=NOW - timedelta(days=days_ago), value=value, **values), actor=NOBODY)


def test_meters_and_readings_refuse_what_cannot_be(machine):
    counter, gauge = meter_of(machine), meter_of(machine, "Heat", "gauge")
    refused("name", meter_of, machine, " STROKES")
    refused("upper_limit", meter_of, machine, "Oil", "gauge", lower_limit=5, upper_limit=5)
    refused("lower_limit", meter_of, machine, "Cuts", lower_limit=1)
    refused("value", read, counter, 2, -1)
    refused("restarts_at", read, gauge, 2, 50, restarts_at=0)
    reading = read(counter, 1, 100)
    refused("at", read, counter, 1, 101)
    reading.meter, counter.kind = gauge, "gauge"
    refused("meter", save_reading, reading, actor=NOBODY)
    refused("kind", save_meter, counter, actor=NOBODY)
    assert list(Reading.objects.values_list("meter__name", "value")) == [("Strokes", 100)]


def test_plans_refuse_what_cannot_be(machine):
    day = date(2025, 5, 1)
    new_plan(machine, every_hours=100)
    refused("name", new_plan, machine, "oil CHANGE", every_hours=5)
    refused("every_count", new_plan, machine, "A", every_count=101, every_unit="year", first_due=day)
    refused("first_due", new_plan, machine, "A", every_count=1, first_due=day, last_done=day + timedelta(days=1))
    refused("meter", new_plan, machine, "A", meter=meter_of(machine, "Heat", "gauge"), every_meter=5)
    assert Plan.objects.count() == 1


def test_orders_refuse_what_cannot_be(machine):
    refused("renews", new_order, machine, kind="corrective", renews=True)
    refused("steps", new_order, machine, steps=["Read it [value: Nothing]"])
    order = new_order(machine)
    refused("at", start_order, order, actor=NOBODY, at=datetime(2025, 4, 1))
    refused("started_at", finish_order, order, actor=NOBODY, at=NOW - timedelta(hours=1), started_at=NOW)
    finish_order(order, actor=NOBODY)
    refused("renews", change_order, order, {"renews": True}, actor=NOBODY)
    with pytest.raises(InputError, match="is closed"):
        start_order(order, actor=NOBODY)


def test_an_order_is_not_reopened_beside_its_successor_or_on_a_retired_machine(machine):
    stop = new_stop(machine, "2025-04-15 08:00")
    first = cancel_order(order_for_breakdown(stop, actor=NOBODY), actor=NOBODY)
    second = order_for_breakdown(stop, actor=NOBODY)
    with pytest.raises(InputError, match=f"#{second.pk} has taken its place"):
        reopen_order(first, actor=NOBODY)

    service = finish_order(new_order(machine, kind="preventive"), actor=NOBODY)
    Machine.objects.update(retired=date(2025, 4, 1))
    with pytest.raises(InputError, match="is retired"):
        reopen_order(service, actor=NOBODY)


def test_a_declined_request_needs_a_reason_and_waits_again_when_reopened(machine):
    order = new_order(machine, decision="waiting")
    refused("why", decline_request, order, " ", actor=NOBODY)
    decline_request(order, "No need", actor=NOBODY)
    assert decline_request(order, "Twice", actor=NOBODY).declined_because == "No need"
    order = reopen_order(order, actor=NOBODY)
    assert (order.awaits_decision, order.declined_because) == (True, "")


def test_taking_a_machine_that_is_still_down_reopens_its_finished_order(machine, person):
    stop = new_stop(machine, "2025-04-15 08:00")
    order = finish_order(order_for_breakdown(stop, actor=NOBODY), actor=NOBODY, machine_runs=False)
    taken = take_breakdown(stop, actor=Actor(person("technician"), via="test"))
    assert (taken.pk, taken.status, WorkOrder.objects.count()) == (order.pk, "in_progress", 1)


def test_a_plan_for_many_machines_finds_each_ones_own_counter_and_component(machine):
    spindle = Component.objects.create(machine=machine, name="Spindle")
    pattern = new_plan(machine, meter=meter_of(machine), every_meter=500, component=spindle)
    twin = Machine.objects.create(site=machine.site, code="TWIN")
    options = {"known_as": pattern.name, "changed": (), "actor": NOBODY}
    assert refused("every_meter", save_for_machines, pattern, [twin], **options).startswith("TWIN: ")

    counter = meter_of(twin, "strokes")
    (plan,) = save_for_machines(pattern, [twin], **options)
    assert (plan.meter, plan.component.machine, plan.component.name) == (counter, twin, "Spindle")


def test_working_days_count_on_over_the_new_year(machine):
    new_plan(machine, every_count=200, every_unit="day", working_days=True, first_due=date(2025, 10, 1))
    # Without a calendar, every day is worked.
    assert dates("2026-06-30", NOW) == ["2025-10-01", str(date(2025, 10, 1) + timedelta(days=200))]


def test_a_schedule_that_is_too_long_is_refused_and_not_cut(machine, monkeypatch):
    monkeypatch.setattr(schedule, "MAX_OCCURRENCES", 3)
    new_plan(machine, every_count=1, every_unit="day", first_due=date(2025, 5, 1))
    assert len(dates("2025-05-03", NOW)) == 3
    refused("until", dates, "2025-05-04", NOW)


def test_the_schedule_of_one_machine_as_text(machine):
    for own in (machine, Machine.objects.create(site=machine.site, code="TWIN")):
        new_plan(own, every_count=1, first_due=date(2025, 5, 1))
    call_command("schedule", until="2025-05-31", machine="twin", stdout=(printed := StringIO()))
    assert printed.getvalue() == "2025-05-01  TWIN  Oil change\n"


def test_a_counter_is_asked_about_beyond_five_times_its_pace(machine):
    counter = meter_of(machine)
    read(counter, 12, 1000)
    read(counter, 2, 2000)
    # 100 a day, and two days have passed.
    assert [len(list(about_reading(Reading(meter=counter, value=value)))) for value in (3000, 3001)] == [0, 1]


@pytest.mark.parametrize(
    ("step", "limits", "said"),
    [
        (
            1,
            {"upper_limit": 20.25},
            "Rising by 7 mm a week. If it goes on in a straight line, it reaches 20.25 mm on 21 Apr",
        ),
        (-1, {"lower_limit": 7}, "Falling by 7 mm a week. The trend is already beyond the limit of 7 mm."),
    ],
)
def test_a_meters_page_says_where_its_trend_leads(machine, client_as, step, limits, said):
    meter = meter_of(machine, "Play", "gauge", unit="mm", **limits)
    for day in range(5):
        read(meter, 4 - day, 10 + step * day)
    page = client_as("manager").get(meter.get_absolute_url())
    assert " ".join(page.context["trend"].split()).startswith(said)


def test_without_both_rates_no_crew_is_called_the_cheapest():
    options = crew_options(CrewInputs(machines=3, mtbf=50, mrt=5, fitter_cost=40, downtime_cost=None))
    assert [(one.fitters, one.pooled_cost, one.cheapest) for one in options] == [(n, None, False) for n in (1, 2, 3)]
