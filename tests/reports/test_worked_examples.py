"""Values worked out on paper from the calendar of 2025."""

from datetime import datetime

import pytest

from cmms.core.errors import InputError
from cmms.downtime.log import KIND_OF_CATEGORY, StopLog
from cmms.plant.file import read_plant_file
from cmms.reports.build import report_from_log
from cmms.reports.options import ReportOptions
from cmms.reports.periods import Period
from reliability.clock import instant
from reliability.stops import OPEN

CALENDARS = """
timezone = "Europe/Prague"
holidays = "CZ"

[calendars.day]
shifts = [{ name = "Day", days = ["mon", "tue", "wed", "thu", "fri"], start = "08:00", end = "16:00" }]

[calendars.growing]
shifts = [{ name = "Day", days = ["mon", "tue", "wed", "thu", "fri"], start = "08:00", end = "16:00" }]
[[calendars.growing.changes]]
from = 2025-06-16
shifts = [
  { name = "Day", days = ["mon", "tue", "wed", "thu", "fri"], start = "06:00", end = "14:15" },
  { name = "Late", days = ["mon", "tue", "wed", "thu", "fri"], start = "14:00", end = "22:00" },
]

[calendars.rotation]
works_holidays = true
rotation = { days = 8, start = 2025-06-03 }
shifts = [
  { name = "Day", days = [1, 2], start = "06:00", end = "18:00" },
  { name = "Night", days = [3, 4], start = "18:00", end = "06:00", breaks = [["00:00", "00:30"]] },
]
"""


@pytest.fixture
def report(tmp_path):
    def build(machine, *stops, period="2025-06", as_of="2026-01-01 00:00", site="", **columns):
        path = tmp_path / "plant.toml"
        path.write_text(f"{site}\n{CALENDARS}\n[machines]\nM = {{ {machine} }}")
        plant = read_plant_file(path)

        def at(text):
            return instant(datetime.fromisoformat(f"2025-{text}"), plant.zone) if text else OPEN

        kinds = [KIND_OF_CATEGORY[stop[2] if len(stop) > 2 else "repair"] for stop in stops]
        log = StopLog.of("M", [at(stop[0]) for stop in stops], [at(stop[1]) for stop in stops], kinds, **columns)
        options = ReportOptions(period and Period.parse(period), as_of=datetime.fromisoformat(as_of))
        return report_from_log(plant, log, options).machines[0]

    return build


DAY = 'calendar = "day", since = 2025-06-01'


def test_a_rotation_runs_both_ways_from_its_first_day(report):
    # June: day shifts on 3, 4, 11, 12, 19, 20, 27, 28; nights from 5, 6, 13, 14, 21, 22, 29, and 6 h of the 30th's.
    june = report('calendar = "rotation", since = 2025-01-01')
    assert {shift.name: shift.hours.required for shift in june.by_shift} == {"Day": 8 * 12, "Night": 7 * 11.5 + 6}
    # May: days on 2, 3, 10, 11, 18, 19, 26, 27; nights from 4, 5, 12, 13, 20, 21, 28, 29.
    assert report('calendar = "rotation", since = 2025-01-01', period="2025-05").figures.hours.required == 96 + 92


def test_a_dated_change_leaves_earlier_periods_alone(report):
    # May has 22 weekdays, two of them holidays. June has 10 before the 16th and 11 from it.
    assert report('calendar = "growing", since = 2025-01-01', period="2025-05").figures.hours.required == 20 * 8
    assert report('calendar = "growing", since = 2025-01-01').figures.hours.required == 10 * 8 + 11 * 16


def test_a_hand_over_counts_for_the_earlier_shift(report):
    june = report('calendar = "growing", since = 2025-06-16', ("06-17 14:05", "06-17 15:00"))
    assert [(shift.name, shift.hours.required, shift.failures) for shift in june.by_shift] == [
        ("Day", 11 * 8.25, 1),
        ("Late", 11 * 7.75, 0),
    ]


def test_a_machine_changes_calendar_on_a_date_and_keeps_the_night_already_begun(report):
    machine = 'calendar = "rotation", since = 2025-06-01, calendar_changes = [{ from = 2025-06-07, calendar = "day" }]'
    assert report(machine).figures.hours.required == 2 * 12 + 2 * 11.5 + 16 * 8


def test_a_machine_that_leaves_its_calendar_is_required_around_the_clock(report):
    machine = f"{DAY}, calendar_changes = [{{ from = 2025-07-01 }}]"
    june, july = report(machine), report(machine, period="2025-07")
    assert (june.around_the_clock, july.around_the_clock, july.figures.hours.required) == (False, True, 744)


def test_time_from_the_day_of_retirement_is_in_no_figure(report):
    stops = [("06-10 15:00", "06-12 12:00"), ("06-17 09:00", "06-17 10:00")]
    june = report(f"{DAY}, retired = 2025-06-11", *stops)
    hours = june.figures.hours
    assert (hours.calendar, hours.required, hours.repair, june.figures.totals.failures) == (240, 7 * 8, 1, 1)
    assert june.figures.indicators.mrt == 1
    assert june.warnings == ("M: Stops that start after it was retired on 2025-06-11 are not counted: 1.",)

    july = report(f"{DAY}, retired = 2025-06-11", *stops, period="2025-07")
    assert (july.covered, july.figures.hours.calendar, july.figures.indicators.availability) == (None, 0, None)


def test_a_stop_begun_before_the_record_gives_downtime_but_is_not_counted(report):
    june = report(DAY, ("05-30 12:00", "06-02 10:00"), ("06-03 08:00", "06-03 09:00"))
    assert (june.figures.hours.repair, june.figures.totals.failures, june.figures.indicators.mrt) == (3, 1, 1)
    assert june.figures.statistics.time_between_failures.n == 0


def test_a_site_can_count_repairs_in_clock_time(report):
    evening = ("06-03 15:00", "06-03 20:00")
    by_shift, by_clock = (report(DAY, evening, site=site).figures for site in ("", 'repair_time = "clock"'))
    assert (by_shift.indicators.mrt, by_shift.indicators.mean_clock_restoration) == (1, 5)
    assert (by_clock.indicators.mrt, by_clock.hours.repair) == (5, 1)


def test_a_joined_failure_has_its_first_reason_and_each_record_its_own_hours(report):
    stops = [("06-03 10:00", "06-03 13:00"), ("06-03 09:00", "06-03 11:00"), ("06-03 12:00", "06-03 14:00", "standby")]
    june = report(DAY, *stops, reason=["Belt", "Motor", "No order"])
    assert [(loss.name, loss.hours, loss.count) for loss in june.by_reason] == [
        ("Motor", 2, 1),
        ("Belt", 2, 0),
        ("No order", 1, 1),
    ]


def test_without_dates_the_record_and_the_period_follow_the_log(report):
    whole = report("", ("06-03 10:00", "06-03 11:00"), ("06-04 22:00", "06-05 01:00"), period=None)
    assert (str(whole.figures.period), whole.figures.hours.calendar) == ("2025-06-03..2025-06-05", 72)


def test_implausible_silence_is_warned_about_but_ordinary_quiet_is_not(report):
    daily = [(f"06-{day:02} 10:00", f"06-{day:02} 11:00") for day in range(1, 21)]
    assert not report("since = 2025-06-01", *daily, period="2025-06-01..2025-06-24").warnings
    assert "Nothing is logged after 2025-06-20" in report("since = 2025-06-01", *daily, period="2025").warnings[0]


def test_made_up_clock_times_withhold_times_between_close_failures_only(report):
    close = [(f"06-{day:02} 12:00", f"06-{day:02} 13:00") for day in range(1, 30, 2)]
    june = report("since = 2025-06-01", *close, estimated=True)
    assert (june.figures.statistics.time_between_failures.n, june.figures.statistics.safe_interval) == (0, None)
    assert (june.figures.indicators.mtbf.estimate, june.figures.indicators.mrt) == (705 / 15, 1)
    assert "withheld" in june.warnings[0]
    assert report("since = 2025-06-01", *close[::6], estimated=True).figures.statistics.time_between_failures.n == 2


@pytest.mark.parametrize(
    "text", ["", "25", "2025-13", "2025-02-30", "2025-04..2025-03", "0001", "9999", "2025..", "March", "２０２５"]
)
def test_an_impossible_period_is_refused(text):
    with pytest.raises(InputError):
        Period.parse(text)


@pytest.mark.parametrize(
    ("text", "previous", "following"),
    [
        ("2025", "2024", "2026"),
        ("2025-01", "2024-12", "2025-02"),
        ("2025-03-05..2025-03-14", "2025-02-23..2025-03-04", "2025-03-15..2025-03-24"),
    ],
)
def test_a_period_has_neighbours_of_its_own_kind(text, previous, following):
    period = Period.parse(text)
    assert (str(period), str(period.previous()), str(period.next())) == (text, previous, following)
