"""The machine runs around the clock from 1 January 2025, so hours and dates can be counted by hand."""

from datetime import date, timedelta
from random import Random

import pytest
from django.utils import timezone

from cmms.downtime.models import Stop
from cmms.plant.models import Component, Machine
from cmms.work.models import Plan, WorkOrder
from cmms.work.services.plans import adopt_advice
from cmms.work.services.progress import start_order
from cmms.work.services.scheduling import raise_due_orders
from tests.support.work import NOBODY, dates, finish, new_plan, new_stop, open_dates, prague


def test_hours_count_from_the_start_of_the_record_and_stops_do_not_count(machine, at):
    new_plan(machine, every_hours=250)
    assert dates("2025-01-31", at("2025-01-01")) == ["2025-01-11", "2025-01-21"]
    new_stop(machine, "2025-01-02", "2025-01-04", "standby")
    raise_due_orders(at("2025-01-12 12:00"))
    assert open_dates() == []
    raise_due_orders(at("2025-01-13 12:00"))
    assert open_dates() == ["2025-01-13"]


def test_future_hours_come_at_the_recent_utilisation(machine, at):
    new_plan(machine, every_hours=250)
    new_stop(machine, "2025-01-01", "2025-01-06", "standby")
    # 120 h are run in 10 days; the other 130 h take 260 h more.
    assert dates("2025-01-31", at("2025-01-11")) == ["2025-01-21"]


@pytest.mark.parametrize(("counting", "expected"), [("fixed", "2025-01-21"), ("completion", "2025-01-25")])
def test_a_late_job_shifts_the_next_only_when_counted_from_completion(machine, at, counting, expected):
    new_plan(machine, every_hours=250, counting=counting)
    raise_due_orders(at("2025-01-15"))
    finish()
    assert dates("2025-01-28", timezone.now()) == [expected]


def test_importing_older_history_does_not_move_a_running_plan(machine, at):
    new_plan(machine, every_hours=250)
    raise_due_orders(at("2025-01-12"))
    finish()
    Machine.objects.update(since=date(2024, 3, 7))
    assert dates("2025-01-28", timezone.now()) == ["2025-01-21"]


@pytest.mark.parametrize(("idle_until", "expected"), [("2025-01-01", "2025-01-11"), ("2025-01-12", "2025-01-15")])
def test_whichever_comes_first_raises_one_order_and_restarts_both(machine, at, idle_until, expected):
    new_plan(
        machine, every_hours=250, every_count=2, every_unit="week", last_done=date(2025, 1, 1), counting="completion"
    )
    new_stop(machine, "2025-01-01", idle_until, "standby")
    raise_due_orders(at("2025-01-16"))
    assert open_dates() == [expected]
    finish()
    assert dates("2025-01-25", timezone.now()) == []


def test_an_adopted_plan_counts_from_the_last_repair_and_a_breakdown_withdraws_its_order(machine, at):
    new_stop(machine, "2025-01-10 00:00", "2025-01-10 00:01")
    plan = adopt_advice(machine, 100.4, actor=NOBODY, now=at("2025-01-11"))
    assert (plan.every_hours, plan.next_due, plan.adopted_at) == (100, date(2025, 1, 14), prague("2025-01-11"))
    raise_due_orders(at("2025-01-12 08:00"))
    assert open_dates() == ["2025-01-14"]

    new_stop(machine, "2025-01-12 09:00", "2025-01-12 09:01")
    raise_due_orders(at("2025-01-12 09:05"))
    assert WorkOrder.objects.get().withdrawn
    raise_due_orders(at("2025-01-16 08:00"))
    start_order(WorkOrder.objects.get(closed_at=None), actor=NOBODY)
    at("2025-01-16 08:30")
    assert finish().stop.renews
    assert dates("2025-01-21", timezone.now()) == ["2025-01-20"]


def test_adopting_again_changes_the_same_plan_and_keeps_its_date(machine, at):
    spindle = Component.objects.create(machine=machine, name="Spindle")
    first = adopt_advice(machine, 5000, actor=NOBODY, now=at("2025-01-11"))
    again = adopt_advice(machine, 7000, actor=NOBODY, now=at("2025-02-11"))
    assert (again.pk, again.adopted_at, again.every_hours) == (first.pk, prague("2025-01-11"), 7000)
    assert adopt_advice(machine, 9000, actor=NOBODY, component=spindle).name == "Preventive maintenance: Spindle"


def test_the_plan_shows_when_later_advice_differs_and_can_follow_it(machine, at, client_as):
    chance, moment = Random(3), prague("2025-01-02")
    for _ in range(40):
        moment += timedelta(hours=chance.weibullvariate(100, 4) + 1)
        Stop.objects.create(machine=machine, category="repair", start=moment, end=moment + timedelta(hours=1))
    plan = adopt_advice(machine, 150, actor=NOBODY, now=at("2025-06-01"))
    manager = client_as("manager")
    assert "The advice now differs" in manager.get(plan.get_absolute_url()).text
    assert "agrees with the advice" in manager.post(f"/plans/{plan.pk}/follow-advice/", follow=True).text
    # The best age for shape 4, scale 100 and costs of 5 to 1 is 54 h.
    assert 45 < Plan.objects.get().every_hours < 65
