from datetime import date, time, timedelta

import pytest
from dateutil.relativedelta import relativedelta
from django.utils import timezone
from hypothesis import given
from hypothesis import strategies as st

from cmms.core.errors import InputError
from cmms.core.sweeps import SweepError
from cmms.plant.models import Machine
from cmms.reports.periods import Period
from cmms.work.models import WorkOrder
from cmms.work.performance import Backlog, Compliance, backlog, compliance
from cmms.work.planning.rhythm import Rhythm
from cmms.work.services import scheduling
from cmms.work.services.orders import change_order
from cmms.work.services.plans import remove_plan, save_plan
from cmms.work.services.progress import cancel_order, finish_order, reopen_order
from cmms.work.services.scheduling import raise_due_orders
from tests.support.work import NOBODY, at_once, dates, finish, new_plan, open_dates, prague


def test_monthly_from_31_january_gives_28_february_then_31_march(machine, at):
    new_plan(machine, every_count=1, first_due=date(2025, 1, 31))
    assert dates("2025-04-30", at("2025-01-01")) == ["2025-01-31", "2025-02-28", "2025-03-31", "2025-04-30"]
    for day in ("2025-01-31", "2025-02-28", "2025-03-31"):
        raise_due_orders(at(f"{day} 08:00"))
        assert open_dates() == [day]
        finish()


@given(
    st.dates(date(2019, 1, 1), date(2025, 1, 1)), st.integers(1, 14), st.sampled_from(["day", "week", "month", "year"])
)
def test_a_rhythm_gives_the_dates_that_dateutil_gives(anchor, count, unit):
    rhythm, day = Rhythm(anchor, count, unit), anchor
    for step in range(1, 14):
        day = rhythm.after(day)
        assert day == anchor + relativedelta(**{f"{unit}s": step * count}) == rhythm.after(day - timedelta(days=1))


def test_twelve_scheduler_runs_some_at_once_create_one_work_order(transactional_db, machine):
    new_plan(machine, every_count=1, first_due=date(2025, 7, 1), checklist="Drain\nFill")
    at_once(*[lambda: raise_due_orders(prague("2025-07-01 06:00"))] * 8)
    for day in range(2, 6):
        raise_due_orders(prague(f"2025-07-0{day} 06:00"))
    assert [step.text for step in WorkOrder.objects.get().checklist.all()] == ["Drain", "Fill"]


def test_with_the_scheduler_off_from_30_june_to_3_july_the_job_of_1_july_appears_once_overdue(machine, at):
    new_plan(machine, every_count=1, first_due=date(2025, 7, 1))
    raise_due_orders(at("2025-06-30 12:00"))
    assert open_dates() == []
    raise_due_orders(at("2025-07-03 08:00"))
    raise_due_orders(at("2025-07-03 08:01"))
    order = WorkOrder.objects.get()
    assert (order.due, order.is_overdue) == (date(2025, 7, 1), True)


def test_a_long_outage_leaves_one_order_and_counts_the_rest_as_missed(machine, at):
    new_plan(machine, every_count=1, every_unit="week", first_due=date(2025, 1, 6))
    raise_due_orders(at("2025-01-06 08:00"))
    at("2025-03-05 08:00")
    finish()
    raise_due_orders(at("2025-03-06 08:00"))
    assert open_dates() == []
    assert dates("2025-03-17", timezone.now()) == ["2025-03-10", "2025-03-17"]
    assert compliance(machine.site, Period.month(2025, 1)) == Compliance(late=1, missed=3)
    assert compliance(machine.site, Period.month(2025, 2)) == Compliance(missed=4)


@pytest.mark.parametrize(("counting", "expected"), [("fixed", "2026-10-01"), ("completion", "2026-09-29")])
def test_a_yearly_job_due_1_october_and_done_29_september(machine, at, counting, expected):
    new_plan(machine, every_count=1, every_unit="year", first_due=date(2025, 10, 1), lead_days=7, counting=counting)
    raise_due_orders(at("2025-09-23 23:00"))
    assert open_dates() == []
    raise_due_orders(at("2025-09-24 00:10"))
    at("2025-09-29 10:00")
    first = finish()
    assert dates("2026-12-31", timezone.now()) == [expected]

    finish_order(reopen_order(first, actor=NOBODY), actor=NOBODY)
    raise_due_orders(at("2026-09-25 08:00"))
    assert open_dates() == [expected]
    reopen_order(first, actor=NOBODY)
    raise_due_orders(at("2026-09-26 08:00"))
    assert open_dates() == ["2025-10-01", expected]
    finish_order(first, actor=NOBODY, at=prague("2025-09-29 10:00"))
    raise_due_orders(at("2026-09-27 08:00"))
    assert (open_dates(), WorkOrder.objects.count()) == ([expected], 2)


@pytest.mark.parametrize(("first", "utc_hours"), [(date(2025, 3, 29), [5, 4]), (date(2025, 10, 25), [4, 5])])
def test_a_job_at_six_stays_at_six_when_the_clocks_change(machine, at, first, utc_hours):
    new_plan(machine, every_count=1, every_unit="day", first_due=first, due_time=time(6))
    moments = []
    for day in (first, first + timedelta(days=1)):
        raise_due_orders(at(f"{day} 07:00"))
        moments.append(finish().due_at)
    assert [moment.time() for moment in moments] == [time(6), time(6)]
    assert [moment.utctimetuple().tm_hour for moment in moments] == utc_hours


def test_a_due_date_is_the_same_date_in_los_angeles(machine, at, client_as, api_as):
    machine.site.timezone = "America/Los_Angeles"
    machine.site.save()
    new_plan(machine, every_count=1, first_due=date(2025, 7, 1))
    raise_due_orders(at("2025-07-01 08:00"))  # 23:00 on 30 June there
    assert open_dates() == []
    raise_due_orders(at("2025-07-02 08:00"))  # 23:00 on 1 July
    order = WorkOrder.objects.get()
    assert "1\N{NO-BREAK SPACE}Jul\N{NO-BREAK SPACE}2025" in client_as("technician").get(order.get_absolute_url()).text
    shown = api_as("technician").get("/api/v1/work-orders/?overdue=false").json()["results"][0]
    assert (shown["due"], shown["overdue"]) == ("2025-07-01", False)


def test_moving_or_cancelling_one_order_leaves_the_later_dates(machine, at):
    new_plan(machine, every_count=1, first_due=date(2025, 7, 1), lead_days=5, counting="completion")
    raise_due_orders(at("2025-06-27 08:00"))
    order = change_order(WorkOrder.objects.get(), {"due": date(2025, 7, 9)}, actor=NOBODY)
    raise_due_orders(at("2025-06-28 08:00"))
    assert open_dates() == ["2025-07-09"]
    cancel_order(order, actor=NOBODY)
    assert dates("2025-08-31", timezone.now()) == ["2025-08-01"]
    assert compliance(machine.site, Period.month(2025, 7)) == Compliance(missed=1)


def test_a_new_first_date_starts_the_plan_afresh_and_withdraws_its_untouched_order(machine, at):
    plan = new_plan(machine, every_count=1, first_due=date(2025, 1, 10))
    raise_due_orders(at("2025-01-10 08:00"))
    finish()
    raise_due_orders(at("2025-02-10 08:00"))
    plan.first_due = date(2025, 3, 20)
    save_plan(plan, actor=NOBODY)
    assert (open_dates(), dates("2025-04-30", timezone.now())) == ([], ["2025-03-20", "2025-04-20"])
    assert compliance(machine.site, Period.year(2025)) == Compliance(on_time=1)
    with pytest.raises(InputError, match="withdrawn"):
        reopen_order(plan.orders.get(status="cancelled"), actor=NOBODY)
    with pytest.raises(InputError, match="Switch it off"):
        remove_plan(plan, actor=NOBODY)


def test_a_new_interval_counts_from_the_last_job(machine, at):
    plan = new_plan(machine, every_count=1, first_due=date(2025, 1, 10))
    for day in ("2025-01-10", "2025-02-10"):
        raise_due_orders(at(f"{day} 08:00"))
        finish()
    plan.every_count = 2
    assert save_plan(plan, actor=NOBODY).next_due == date(2025, 4, 10)


def test_a_retired_machine_and_a_plan_switched_off_raise_nothing(machine, at):
    new_plan(machine, "Off", every_count=1, first_due=date(2025, 1, 1), active=False)
    new_plan(machine, every_count=1, first_due=date(2025, 2, 1))
    Machine.objects.update(retired=date(2025, 2, 1))
    raise_due_orders(at("2025-03-01"))
    assert open_dates() == dates("2026-01-01", timezone.now()) == []


def test_one_failing_plan_does_not_hold_up_the_rest(machine, monkeypatch):
    for name in "AB":
        new_plan(machine, name, every_count=1, first_due=date(2025, 1, 1))
    create = scheduling.create_order
    monkeypatch.setattr(
        scheduling, "create_order", lambda order, **how: create(order, **how) if order.title == "B" else 1 / 0
    )
    with pytest.raises(SweepError, match="R5 A"):
        raise_due_orders(prague("2025-01-01 08:00"))
    assert WorkOrder.objects.get().title == "B"


def test_a_run_with_nothing_to_review_takes_one_query(machine, django_assert_num_queries):
    new_plan(machine, every_hours=5000)
    raise_due_orders(prague("2025-01-02 08:00"))
    with django_assert_num_queries(1):
        raise_due_orders(prague("2025-01-02 08:01"))


def test_compliance_and_backlog_are_as_they_stood_at_the_time(machine, at):
    new_plan(machine, every_count=1, first_due=date(2025, 1, 10), estimated_hours=2)
    raise_due_orders(at("2025-01-10 08:00"))
    at("2025-01-20 08:00")
    finish()
    site, january = machine.site, Period.month(2025, 1)
    assert compliance(site, january, prague("2025-01-10 12:00")).share is None
    assert compliance(site, january, prague("2025-01-15")) == Compliance(missed=1)
    assert compliance(site, january) == Compliance(late=1)
    assert backlog(site, prague("2025-01-15")) == Backlog(1, 1, 2, 0, 5)
    assert backlog(site) == Backlog(0, 0, 0, 0, None)


@pytest.mark.parametrize(
    ("values", "field"),
    [
        ({}, "every_count"),
        ({"every_count": 1}, "first_due"),
        ({"every_hours": float("nan")}, "every_hours"),
        ({"every_meter": 5}, "every_meter"),
        ({"every_count": 1, "first_due": date(25, 1, 1)}, "first_due"),
        ({"every_count": 1, "last_done": date(2025, 1, 1), "counting": "renewal"}, "counting"),
        ({"every_hours": 5, "checklist": "x\n" * 101}, "checklist"),
    ],
)
def test_an_impossible_plan_is_refused_at_its_field(machine, values, field):
    with pytest.raises(InputError) as refusal:
        new_plan(machine, **values)
    assert refusal.value.field == field
