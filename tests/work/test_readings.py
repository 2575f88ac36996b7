from datetime import date, timedelta

import numpy as np
import pytest
from django.utils import timezone
from scipy import stats

from cmms.core.errors import InputError
from cmms.work.models import Meter, Reading, WorkOrder
from cmms.work.services.progress import cancel_order, start_order
from cmms.work.services.readings import remove_reading, save_meter, save_reading
from cmms.work.services.scheduling import raise_due_orders
from cmms.work.trend import trend_of
from tests.support.work import NOBODY, at_once, dates, finish, new_plan, open_dates, prague


@pytest.fixture
def counter(machine):
    return save_meter(Meter(machine=machine, name="Hours", kind="counter"), actor=NOBODY)


@pytest.fixture
def gauge(machine):
    return save_meter(Meter(machine=machine, name="Heat", unit="°C", lower_limit=10, upper_limit=80), actor=NOBODY)


@pytest.fixture
def read(at):
    def take(meter, day, value, **values):
        return save_reading(Reading(meter=meter, at=at(f"2025-03-{day:02} 08:00"), value=value, **values), actor=NOBODY)

    return take


def correct(reading, **values):
    vars(reading).update(values)
    save_reading(reading, actor=NOBODY)


def totals(meter):
    return list(meter.readings.order_by("at").values_list("total", flat=True))


def test_a_counter_replaced_at_1200_and_then_read_at_50_has_run_1250(counter, read):
    replaced = read(counter, 1, 1200, restarts_at=0)
    assert read(counter, 5, 50).total == 1250
    read(counter, 9, 70, restarts_at=500)
    read(counter, 12, 510)
    read(counter, 3, 20)
    assert totals(counter) == [1200, 1220, 1250, 1270, 1280]
    correct(replaced, value=1300)
    assert totals(counter) == [1300, 1320, 1350, 1370, 1380]


def test_a_counter_cannot_fall_unless_it_was_replaced(counter, read):
    read(counter, 1, 1000)
    replaced = read(counter, 2, 1200, restarts_at=0)
    read(counter, 3, 50)
    for attempt in (lambda: read(counter, 4, 40), lambda: remove_reading(replaced, actor=NOBODY)):
        with pytest.raises(InputError, match="would fall from"):
            attempt()
    assert totals(counter) == [1000, 1200, 1250]


@pytest.mark.parametrize("mend", [lambda one: correct(one, value=1100), lambda one: remove_reading(one, actor=NOBODY)])
def test_correcting_a_mistyped_reading_clears_what_it_made_overdue(counter, read, at, mend):
    read(counter, 1, 1000)
    new_plan(counter.machine, meter=counter, every_meter=500)
    mistyped = read(counter, 3, 11000)
    at("2025-03-06")
    assert WorkOrder.objects.get().is_overdue
    mend(mistyped)
    assert (open_dates(), WorkOrder.objects.get().withdrawn) == ([], True)
    read(counter, 20, 1500)
    assert open_dates() == ["2025-03-20"]


def test_a_wildly_mistyped_counter_does_not_slow_its_plan_down(
    counter, read, at, client_as, django_assert_max_num_queries
):
    plan, manager = new_plan(counter.machine, meter=counter, every_meter=1), client_as("manager")
    read(counter, 1, 0)
    read(counter, 2, 1e12)
    now = at("2025-03-09")
    with django_assert_max_num_queries(60):
        raise_due_orders(now)
        assert manager.get(plan.get_absolute_url()).status_code == 200


def test_a_plan_by_counter_forecasts_at_its_pace_and_runs_on_through_a_replacement(counter, read, at):
    new_plan(counter.machine, meter=counter, every_meter=500)
    read(counter, 1, 1000)
    read(counter, 3, 1200, restarts_at=0)
    assert dates("2025-03-12", timezone.now()) == ["2025-03-06", "2025-03-11"]
    assert dates("2025-03-08", at("2025-03-07")) == ["2025-03-08"]
    read(counter, 8, 310)
    assert finish().due == date(2025, 3, 8)
    read(counter, 9, 799)
    assert open_dates() == []


def test_readings_beyond_a_limit_raise_one_order(gauge, read):
    for day, value in enumerate([60, 85, 90, 70, 95], 1):
        read(gauge, day, value)
    assert WorkOrder.objects.get().title == "Heat: 85 °C ≥ 80 °C"
    finish()
    read(gauge, 6, 10)
    assert WorkOrder.objects.get(closed_at=None).title == "Heat: 10 °C ≤ 10 °C"


def test_readings_sent_at_once_raise_one_order(transactional_db, gauge):
    readings = [Reading(meter=gauge, value=90, at=prague(f"2025-03-01 08:0{number % 3}")) for number in range(6)]
    at_once(*(lambda one=one: save_reading(one, actor=NOBODY) for one in readings))
    assert (Reading.objects.count(), WorkOrder.objects.count()) == (3, 1)


def test_a_cancelled_alarm_is_quiet_until_the_value_has_been_back_inside(gauge, read):
    read(gauge, 1, 85)
    cancel_order(WorkOrder.objects.get(), actor=NOBODY)
    read(gauge, 2, 86)
    read(gauge, 3, 60)
    assert open_dates() == []
    read(gauge, 4, 86)
    assert len(open_dates()) == 1


@pytest.mark.parametrize("begun", [False, True])
def test_correcting_a_false_alarm_withdraws_its_order_unless_work_has_begun(gauge, read, begun):
    mistyped = read(gauge, 1, 650)
    if begun:
        start_order(WorkOrder.objects.get(), actor=NOBODY)
    correct(mistyped, value=65)
    assert WorkOrder.objects.get().is_active is begun


@pytest.mark.parametrize("value", [float("nan"), float("inf"), 1e300])
def test_a_reading_is_a_plausible_number(gauge, read, value):
    with pytest.raises(InputError) as refusal:
        read(gauge, 1, value)
    assert refusal.value.field == "value"


def test_the_trend_reaches_the_limit_where_scipys_line_and_band_do(gauge, read):
    days, values = np.arange(1, 9), [50, 53, 51, 56, 55, 60, 58, 63]
    for day, value in zip(days, values, strict=True):
        read(gauge, int(day), value)
    line, grid = stats.linregress(days, values), np.arange(0, 60, 0.001)
    centred = line.stderr * np.sqrt(days.var() + (grid - days.mean()) ** 2)
    inside = grid[abs(line.intercept + line.slope * grid - 80) <= stats.t.ppf(0.95, 6) * centred]
    expected = [(80 - line.intercept) / line.slope, inside[0], inside[-1]]
    trend = trend_of(gauge)
    assert [trend.reaches, trend.earliest, trend.latest] == [
        (prague("2025-02-28 08:00") + timedelta(days=day)).astimezone(gauge.machine.site.zone).date()
        for day in expected
    ]


@pytest.mark.parametrize("values", [[50, 55, 49, 54, 51, 55], [0.1] * 6])
def test_scatter_gives_no_date(gauge, read, values):
    for day, value in enumerate(values, 1):
        read(gauge, day, value)
    assert (trend_of(gauge).significant, trend_of(gauge).reaches) == (False, None)


def test_a_sensors_many_readings_become_daily_means(gauge):
    moments = [prague("2025-03-01 01:00") + timedelta(hours=hour) for hour in range(720)]
    Reading.objects.bulk_create(
        Reading(meter=gauge, at=at, value=0, total=20 + hour / 24) for hour, at in enumerate(moments)
    )
    assert (trend_of(gauge).points, trend_of(gauge).per_day) == (30, pytest.approx(1))
