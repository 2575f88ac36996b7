"""The machine runs around the clock from 1 January 2025, so 250 hours are ten days and ten hours."""

from datetime import date

import pytest
from django.utils import timezone

from cmms.downtime.models import Stop
from cmms.downtime.services.stops import log_stop
from cmms.figures.refresh import refresh_due
from cmms.work.models import Plan, PlanDates
from cmms.work.planning import schedule
from cmms.work.services.plans import save_plan
from cmms.work.services.scheduling import plans_to_review, raise_due_orders
from tests.support.work import NOBODY, dates, finish, new_plan, prague


def sweep():
    refresh_due(timezone.now())
    raise_due_orders(timezone.now())
    schedule.store_dates(timezone.now())


@pytest.fixture
def worked_out(monkeypatch):
    """The names of the plans whose forecast has been worked out."""
    names, forecasts = [], schedule.forecasts

    def noting(plans, now):
        names.extend(plan.name for plan in plans)
        return forecasts(plans, now)

    monkeypatch.setattr(schedule, "forecasts", noting)
    return names


def test_a_reader_and_the_next_sweep_take_the_stored_dates(machine, at, worked_out):
    new_plan(machine, every_hours=250)
    at("2025-01-11 12:00")
    sweep()
    worked_out.clear()
    sweep()
    due = schedule.falling_due(Plan.objects.all(), date(2025, 1, 31), at("2025-01-11 13:30"))
    assert [(str(one.day), one.order) for one in due] == [
        ("2025-01-11", machine.orders.get().pk),
        ("2025-01-21", None),
    ]
    assert worked_out == []


def test_a_stop_moves_the_dates_before_any_sweep(machine, at):
    new_plan(machine, every_hours=250)
    now = at("2025-01-10")
    sweep()
    log_stop(
        Stop(machine=machine, category="standby", start=prague("2025-01-01"), end=prague("2025-01-04")), actor=NOBODY
    )
    # 144 h were run in 9 days; the other 106 h take 159 h more.
    assert dates("2025-01-20", now) == ["2025-01-16"]
    refresh_due(now)
    assert dates("2025-01-20", now) == ["2025-01-16"]

    sweep()
    sweep()
    assert Plan.objects.get().next_due == date(2025, 1, 16)
    assert not plans_to_review(now).exists()


def test_a_plan_that_is_due_beyond_the_stored_dates_is_not_reviewed_again_and_again(machine, at):
    new_plan(machine, every_hours=20_000)
    now = at("2025-01-10")
    sweep()
    assert (PlanDates.objects.get().first_day, Plan.objects.get().next_due.year) == (None, 2027)
    assert not plans_to_review(now).exists()


def test_a_changed_plan_and_a_closed_order_move_the_dates_before_any_sweep(machine, at):
    new_plan(machine, every_hours=250)
    now = at("2025-01-12")
    sweep()
    finish()
    assert dates("2025-01-31", now) == ["2025-01-21"]
    sweep()
    plan = Plan.objects.get()
    plan.every_hours = 300
    save_plan(plan, actor=NOBODY, review=False)
    assert dates("2025-01-31", now) == ["2025-01-23"]


@pytest.mark.parametrize(
    ("stored", "read"),
    [("2025-01-05 08:00", "2025-01-05 10:01"), ("2025-01-05 23:30", "2025-01-06"), ("2025-01-06", "2025-01-05 23:59")],
)
def test_dates_hold_for_two_hours_within_their_day(machine, at, worked_out, stored, read):
    new_plan(machine, every_hours=250)
    at(stored)
    sweep()
    worked_out.clear()
    assert dates("2025-01-15", at(read)) == ["2025-01-11"]
    assert worked_out == ["Oil change"]


@pytest.mark.parametrize(("every_hours", "until", "count"), [(2400, "2026-12-31", 7), (8, "2025-05-14", 134 * 3 - 1)])
def test_dates_beyond_those_stored_are_worked_out(machine, at, every_hours, until, count):
    """730 days hold seven of 2,400 hours. By 14 May, 134 days have passed, less the hour of the clock change."""
    new_plan(machine, every_hours=every_hours)
    now = at("2025-01-01")
    sweep()
    assert len(PlanDates.objects.get().days.split()) < count
    assert len(dates(until, now)) == count
