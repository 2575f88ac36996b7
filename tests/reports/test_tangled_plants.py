"""Properties of the report on random calendars and logs, in the weeks around clock changes."""

import random
from dataclasses import astuple, dataclass
from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import pytest

from cmms.downtime.log import KIND_OF_CATEGORY, StopLog
from cmms.plant.spec import MachineSpec, PlantSpec
from cmms.reports.build import report_from_log
from cmms.reports.formats.as_json import report_json
from cmms.reports.options import Depth, ReportOptions
from cmms.reports.periods import Period
from reliability.clock import MINUTE, instant
from reliability.indicators import Totals
from reliability.shifts import Calendar, Pattern, Shift
from tests.reports import slot_by_slot as slow

CLOCK_CHANGES = [
    ("Europe/Prague", date(2025, 3, 30)),
    ("Europe/Prague", date(2025, 10, 26)),
    ("America/Los_Angeles", date(2025, 11, 2)),
    ("America/Sao_Paulo", date(2018, 11, 4)),
    ("America/Havana", date(2025, 11, 2)),
    ("Australia/Lord_Howe", date(2025, 10, 5)),
    ("Asia/Kathmandu", date(2025, 6, 1)),
]
SEEDS = range(120)


@dataclass
class Case:
    plant: PlantSpec
    stops: list
    as_of: datetime
    period: Period

    def report(self, stops=None, period=None, depth=Depth.STATISTICS):
        rows = self.stops if stops is None else stops
        start, end, repair_start = ([instant(slow.ORIGIN) + row[n] * 15 * MINUTE for row in rows] for n in (1, 2, 3))
        kinds = [KIND_OF_CATEGORY[row[0]] for row in rows]
        reasons = [f"reason {row[3] % 3}" for row in rows]
        log = StopLog.of("M", start, end, kinds, repair_start=repair_start, reason=reasons)
        return report_from_log(self.plant, log, ReportOptions(period or self.period, as_of=self.as_of, depth=depth))


def quarter(number):
    return time(number % 96 // 4, number % 4 * 15)


def random_pattern(rng, valid_from, near):
    cycle = rng.choice([7, 7, 2, 8])
    shifts = []
    for name in "ABC"[: rng.randint(1, 3)]:
        start, length = rng.randrange(96), rng.choice([16, 32, 34, 48, 96])
        breaks, routine = (
            tuple(
                (quarter(start + a), quarter(start + a + rng.randint(1, 3)))
                for a in rng.sample(range(length - 2), count)
            )
            for count in (rng.randint(0, 2), rng.randint(0, 1))
        )
        days = frozenset(rng.sample(range(cycle), rng.randint(cycle // 2, cycle)))
        shifts.append(Shift(name, days, quarter(start), quarter(start + length), breaks, routine))
    return Pattern(tuple(shifts), valid_from, cycle, None if cycle == 7 else near)


def random_case(seed):
    rng = random.Random(seed)
    timezone, change = CLOCK_CHANGES[seed % len(CLOCK_CHANGES)]
    zone = ZoneInfo(timezone)

    def day(first, last):
        return change + timedelta(days=rng.randint(first, last))

    extra, closed, since = datetime.combine(day(-8, 6), quarter(rng.randrange(96))), day(-8, 6), day(-9, -5)
    calendar = Calendar(
        (random_pattern(rng, None, day(-20, 20)), random_pattern(rng, day(-4, 9), day(-20, 20))),
        closed=((closed, closed + timedelta(days=rng.randint(0, 1))),),
        extra=((extra, extra + timedelta(hours=rng.choice([4, 30]))),),
    )
    stops, first = [], slow.day_slot(since, zone)
    for _ in range(rng.randint(0, 40)):
        category = rng.choice(["repair", "repair", *slow.PRECEDENCE])
        start = rng.choice(rng.choice(stops)[1:3]) if stops and rng.random() < 0.25 else first + rng.randrange(17 * 96)
        end = start + rng.choice([0, 1, 2, 4, 9, 30, 110])
        stops.append(
            (category, start, end, rng.choice([start, rng.randint(start, end)]) if category == "repair" else start)
        )
    plant = PlantSpec(
        timezone=timezone, calendars={"c": calendar}, machines=(MachineSpec("M", calendar="c", since=since),)
    )
    as_of = slow.ORIGIN + (slow.day_slot(day(2, 12), zone) + rng.randrange(96)) * slow.SLOT
    return Case(plant, stops, as_of, Period(day(-10, -1), day(0, 9)))


@pytest.mark.parametrize("seed", SEEDS)
def test_the_report_agrees_with_counting_every_quarter_of_an_hour(seed):
    case = random_case(seed)
    zone, since, present = case.plant.zone, case.plant.machines[0].since, slow.slot(case.as_of)
    days = [since + timedelta(days=number) for number in range(-1, 25)]
    expected = slow.figures(
        case.stops,
        *slow.required_and_routine(case.plant.calendars["c"], zone, days),
        record=range(slow.day_slot(since, zone), present),
        present=present,
        period=range(*(slow.day_slot(day, zone) for day in (case.period.first_day, case.period.next().first_day))),
    )
    figures = case.report().machines[0].figures
    hours = {name: value for name, value in vars(figures.hours).items() if "required" not in name}
    assert expected == hours | {
        "failures": figures.totals.failures,
        "tool_failures": figures.totals.tool_failures,
        "between": list(figures.statistics.time_between_failures.values),
        "repairs": list(figures.statistics.repair_times.values),
        "waiting": figures.totals.waiting_time,
    }


@pytest.mark.parametrize("seed", SEEDS[:30])
def test_the_ledger_always_sums(seed):
    machine = random_case(seed).report(depth=Depth.FULL).machines[0]
    for hours in (machine.figures.hours, *(hours for _, hours in machine.days)):
        assert min(astuple(hours)) >= 0
        assert hours.calendar == hours.not_required + hours.required
        assert hours.required == hours.operating + hours.repair + hours.maintenance + hours.standby
        assert hours.tool_failure <= hours.standby
    whole = machine.figures.hours
    assert sum(hours.operating for _, hours in machine.days) == whole.operating
    assert sum(loss.hours for loss in machine.by_reason) == whole.lost
    assert sum(loss.count for loss in machine.by_reason if loss.category == "repair") == machine.figures.totals.failures
    assert sum(shift.hours.required for shift in machine.by_shift) == whole.required


@pytest.mark.parametrize("seed", SEEDS[:30])
def test_months_add_up_to_the_year(seed):
    case = random_case(seed)
    year = case.report(period=Period.year(case.period.first_day.year), depth=Depth.FULL).machines[0]
    assert len(year.months) == 12
    assert Totals.total(month.totals for month in year.months) == year.figures.totals
    for name in ("time_between_failures", "repair_times"):
        monthly = tuple(value for month in year.months for value in getattr(month.statistics, name).values)
        assert monthly == getattr(year.figures.statistics, name).values


@pytest.mark.parametrize("seed", SEEDS[:30])
def test_neither_the_order_of_stops_nor_logging_one_twice_changes_anything(seed):
    case, rng = random_case(seed), random.Random(seed)
    expected = report_json(case.report())
    assert report_json(case.report(rng.sample(case.stops, len(case.stops)))) == expected
    assert report_json(case.report(case.stops + rng.sample(case.stops, len(case.stops) // 2))) == expected
