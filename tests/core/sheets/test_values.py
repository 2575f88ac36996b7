from datetime import datetime, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cmms.core.sheets.cells import Cells
from cmms.core.sheets.dates import decide_order, to_days
from cmms.core.sheets.durations import parse_durations, unit_in
from cmms.core.sheets.limits import OpenQuestionError
from cmms.core.sheets.moments import ABSENT, parse_moments
from cmms.core.sheets.numbers import parse_numbers


def column(*cells):
    return Cells.of(cells)


def utc(cells, order="dmy"):
    moments = parse_moments(column(*cells))
    offsets = np.where(moments.offset == ABSENT, 0, moments.offset)
    return [
        None if day == ABSENT else datetime(1970, 1, 1) + timedelta(int(day), microseconds=int(max(clock, 0) - offset))
        for day, clock, offset in zip(to_days(moments, order), moments.clock, offsets, strict=True)
    ]


@pytest.mark.parametrize(
    "text",
    [
        *("2025-03-04 19:05", "2025-03-04T19:05:00", "2025/3/4 19:05", " 2025.03.04. 19:05 ", "20250304 1905"),
        *("4. 3. 2025 19:05", "04.03.25 19.05", "4/3/2025 7:05 PM", "4-3-2025, 7:05pm", "04/03/2025 7:05:00 p. m."),
        *("2025-03-04T19:05:00.000Z", "2025-03-04 20:05+01:00", "2025-03-04 14:05:00 -0500", "2025-03-04 20:05 CET"),
        *("2025-03-04 21:05:00 UTC+2", "2025-03-04 20:05:00+01", "20250304T190500Z", "20250304190500", "1741115100"),
        *("4 Mar 2025 19:05", "04-MAR-25 07.05.00.000 PM", "March 4th, 2025 at 7:05\u202fPM", "4. března 2025 19:05"),
        *("Tue, 04 Mar 2025 19:05:00 GMT", "4. März 2025 19:05 Uhr", "4 de marzo de 2025 19:05", "04/03/2025 19h05"),
        *("út 4.3.2025 19:05", "19:05 4.3.2025", "45720.795138889", "45720,795138889", "04Mar2025:19:05:00"),
        "\uff12\uff10\uff12\uff15/3/\uff14 19\uff1a05",
    ],
)
def test_one_moment_is_read_however_it_is_written(text):
    assert utc([text]) == [datetime(2025, 3, 4, 19, 5)]


def test_midnight_and_noon_are_right_on_every_clock():
    hours = ["12:30 AM", "12:30 PM", "24:00", "12 PM"]
    expected = [(4, 0, 30), (4, 12, 30), (5, 0, 0), (4, 12, 0)]
    assert utc([f"2025-03-04 {hour}" for hour in hours]) == [datetime(2025, 3, *parts) for parts in expected]


@pytest.mark.parametrize(
    "text",
    [
        "31.2.2025",
        "2025-13-01",
        "2025-03-04 25:00",
        "2025-03-04 7:61",
        "4.3.",
        "3/2025",
        "soon",
        "0225-03-04",
        "17",
        "4 Mxy 2025",
    ],
)
def test_what_is_no_whole_date_gives_none(text):
    assert utc([text]) == [None]


@given(
    st.lists(st.datetimes(datetime(1971, 1, 1), datetime(2068, 1, 1)), min_size=1, max_size=20),
    st.sampled_from(
        [
            ("%d.%m.%y %H:%M:%S", "dmy"),
            ("%m/%d/%Y %I:%M:%S %p", "mdy"),
            ("%y-%m-%d %H:%M:%S", "ymd"),
            ("%b %d %Y %X", ""),
        ]
    ),
)
def test_any_moments_come_back_as_python_wrote_them(moments, style):
    assert utc([f"{moment:{style[0]}}" for moment in moments], style[1]) == [m.replace(microsecond=0) for m in moments]


@pytest.mark.parametrize(
    ("cells", "minutes"),
    [
        (["715", "1430", "5"], [435, 870, 5]),
        (["7.15", "14.30", "6"], [435, 870, 360]),
        (["0.302083333", "0.5", "0"], [435, 720, 0]),
        (["071500", "143000"], [435, 870]),
        (["7.15", "14.3"], [None, None]),
    ],
)
def test_clock_times_without_a_colon_are_read_by_their_column(cells, minutes):
    clocks = parse_moments(column(*cells), bare_clocks=True).clock
    assert [None if clock == ABSENT else clock / 6e7 for clock in clocks] == minutes


@pytest.mark.parametrize(
    ("cells", "order"),
    [
        (["1/2/2025", "13/2/2025"], "dmy"),
        (["1/2/2025", "2/13/2025"], "mdy"),
        (["3/3/2025", "2025-01-02"], None),
        (["03.03.25", "31.03.25"], "dmy"),
        (["13/2/2025"] * 20 + ["2/13/2025"], "dmy"),
    ],
)
def test_the_whole_column_decides_the_order(cells, order):
    assert decide_order([parse_moments(column(*cells))]) == order


@pytest.mark.parametrize(
    "cells", [["1/2/2025", "3/4/2025"], ["1.2.2025"], ["13/2/2025", "2/13/2025"], ["25-03-04", "25-03-18", "25-04-02"]]
)
def test_an_order_that_the_column_leaves_open_is_asked_for(cells):
    with pytest.raises(OpenQuestionError, match=r"day|year"):
        decide_order([parse_moments(column(*cells))])


@pytest.mark.parametrize(
    ("text", "seconds"),
    [
        *((text, 5400) for text in ("1:30", "01:30:00", "1h 30min", "1h30", "1,5 h", "90 min", "PT1H30M", "1:30 hod")),
        *((text, 5400) for text in ("1 hour and 30 minutes", "1 Std. 30 Min.", "5400s", "1899-12-30 01:30:00", "90'")),
        ("211:08:29", 760109),
        ("5 days 04:46:56", 449216),
        ("1 day, 2:00:00", 93600),
        ("1.02:00:00", 93600),
        ("P1DT2H", 93600),
        ("1900-01-01 02:00:00", 93600),
        ("0 days 00:20:00.000000000", 1200),
    ],
)
def test_durations_that_name_their_unit(text, seconds):
    assert parse_durations(column(text)).seconds.tolist() == [seconds]


@pytest.mark.parametrize("text", ["-5", "-1:30", "1:75", "2-3 h", "all day", "30min 1h", "2025-03-04", "####", "3 kg"])
def test_what_is_no_duration_is_marked(text):
    assert parse_durations(column(text)).unreadable.tolist() == [True]


@pytest.mark.parametrize(
    ("header", "unit"),
    [("Dauer (h)", "h"), ("downtime_minutes", "min"), ("Doba [hod.]", "h"), ("Duration (h:mm)", None), ("Time", None)],
)
def test_a_header_may_name_the_unit(header, unit):
    assert unit_in(header) == unit


@pytest.mark.parametrize(
    ("cells", "numbers"),
    [
        (["1,5", "1,250"], [1.5, 1.25]),
        (["1.5", "1,250"], [1.5, 1250]),
        (["1.234,5", "1.250"], [1234.5, 1250]),
        (["1 250", "0,125", "-2", "1e3", "$1,000,000"], [1250, 0.125, -2, 1000, 1e6]),
    ],
)
def test_the_column_shows_which_mark_is_decimal(cells, numbers):
    assert parse_numbers(column(*cells))[0].tolist() == numbers


def test_a_number_that_may_be_thousands_is_asked_about():
    with pytest.raises(OpenQuestionError, match="decimals or thousands"):
        parse_numbers(column("90", "1,250"))
    assert parse_numbers(column("1,250"), decimal=".")[0].tolist() == [1250]
