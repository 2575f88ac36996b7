"""The parts of a report that only some plants have."""

from dataclasses import replace
from datetime import date, datetime, time

import pytest

from cmms.downtime.log import StopLog
from cmms.plant.spec import MachineSpec, PlantSpec
from cmms.reports.build import report_from_log
from cmms.reports.charts.axes import month_axis
from cmms.reports.costs.charges import stop_charge
from cmms.reports.formats import FORMATS
from cmms.reports.options import ReportOptions
from cmms.reports.periods import Period
from cmms.reports.sections import report_document
from reliability.clock import DAY, HOUR, day_number
from reliability.shifts import Calendar, Pattern, Shift

MARCH = day_number(date(2025, 3, 1)) * DAY
SHIFTS = tuple(Shift(name, frozenset(range(7)), time(at), time(at + 8)) for name, at in (("Early", 6), ("Late", 14)))


def report_on(codes, starts, charges=None, **columns):
    """March and April in two shifts. The first machine has a repair of two hours at each start."""
    machines = tuple(MachineSpec(code, calendar="two", since=date(2025, 3, 1)) for code in codes)
    plant = PlantSpec(calendars={"two": Calendar((Pattern(SHIFTS),))}, machines=machines)
    log = StopLog.of(codes[0], starts, [start + 2 * HOUR for start in starts], **columns)
    options = ReportOptions(Period.parse("2025-03..2025-04"), as_of=datetime(2026, 1, 1))
    return report_from_log(plant, log, options, charges=charges)


def section(report, title):
    top = report_document(report).sections
    return next(each for each in (*top, *(part for one in top for part in one.sections)) if each.title == title)


def words(report):
    return " ".join(FORMATS["text"].render(report).decode().split())


@pytest.mark.parametrize("codes", ["A", "AB"])
def test_a_repair_across_the_hand_over_loses_time_in_both_shifts_and_fails_in_the_first(codes):
    [table] = section(report_on(codes, [MARCH + 13 * HOUR]), "Shifts").blocks
    operating = 61 * 8 * len(codes) - 1
    assert [[row[0].text, *(cell.value for cell in row[1:4])] for row in table.rows] == [
        ["Early", operating, 1, 1],
        ["Late", operating, 1, 0],
    ]


def test_a_machines_costs_are_listed_by_month_and_the_costliest_first():
    paid = [stop_charge(date(2025, month, 3), "repair", cost, title=f"{cost}") for month, cost in ((3, 40), (4, 90))]
    *_, months, costliest, _rule = section(report_on("A", [], {"A": paid}), "Costs").blocks
    assert [row[1].value for row in months.all_rows] == [40, 90, 130]
    assert [row[2].value for row in costliest.rows] == [90, 40]


def test_made_up_times_of_daily_failures_give_no_times_between_them():
    report = report_on("A", [MARCH + day * DAY + 10 * HOUR for day in range(12)], estimated=True)
    [said] = section(report, "Times between failures").blocks
    assert said.text.startswith("Withheld: the log gives no clock times")
    assert report.machines[0].figures.statistics.repair_times.n == 12


def test_warnings_beyond_the_first_fifty_are_counted():
    said = words(replace(report_on("AB", []), notes=tuple(f"Doubt {number}." for number in range(1, 54))))
    assert "Doubt 50. Further warnings, listed in the JSON report: 3." in said


@pytest.mark.parametrize(
    ("march", "april", "change"),
    [(1, 6, "slower repairs, 6.00 h (was 1.00 h)"), (6, 1, "quicker repairs, 1.00 h (was 6.00 h)")],
)
def test_a_summary_tells_which_way_the_repairs_changed(report_of, march, april, change):
    # A failure every 31 hours: 24 of them end within March.
    history = [(31 - hours, hours) for hours in (march, april) for _ in range(24)]
    assert change in words(report_of({"A": history}, period="2025-04", brief=True))


def test_an_axis_of_more_than_two_years_names_only_their_beginnings():
    months = [month.first_day for month in Period.parse("2023-11..2026-02").months()]
    assert month_axis(months).ticks == [(2, "2024"), (14, "2025"), (26, "2026")]
