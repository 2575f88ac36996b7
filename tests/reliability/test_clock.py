from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from reliability.clock import HOUR, from_wall_clock, instant, midnights, to_datetime

PRAGUE = ZoneInfo("Europe/Prague")


def converted(moments, zone):
    return from_wall_clock(np.array([instant(moment, UTC) for moment in moments]), zone).tolist()


def test_a_skipped_time_moves_on_and_a_doubled_one_is_its_first_occurrence():
    skipped, doubled = converted([datetime(2025, 3, 30, 2, 30), datetime(2025, 10, 26, 2, 30)], PRAGUE)
    assert f"{to_datetime(skipped, PRAGUE):%H:%M}" == "03:30"
    assert to_datetime(doubled) == datetime(2025, 10, 26, 0, 30, tzinfo=UTC)


@pytest.mark.parametrize(
    ("zone", "year"),
    [
        ("America/Los_Angeles", 2025),
        ("America/Sao_Paulo", 2018),  # changed at midnight
        ("Australia/Lord_Howe", 2025),  # changes by half an hour
        ("Pacific/Apia", 2011),  # skipped 30 December
        ("Africa/Casablanca", 2025),
    ],
)
def test_every_half_hour_of_a_year_agrees_with_the_standard_library(zone, year):
    moments = [datetime(year - 1, 12, 31) + timedelta(minutes=30 * step) for step in range(368 * 48)]
    assert converted(moments, ZoneInfo(zone)) == [instant(moment, ZoneInfo(zone)) for moment in moments]


def test_days_last_23_or_25_hours_when_the_clocks_change():
    assert (np.diff(midnights(date(2025, 3, 29), date(2025, 3, 30), PRAGUE)) / HOUR).tolist() == [24, 23]
    assert (np.diff(midnights(date(2025, 10, 26), date(2025, 10, 26), PRAGUE)) / HOUR).tolist() == [25]


def test_a_naive_time_without_a_zone_is_refused():
    with pytest.raises(ValueError, match="no time zone"):
        instant(datetime(2025, 1, 1))


def test_times_centuries_apart_each_get_their_own_offset():
    moments = [datetime(1960, 7, 1), datetime(2025, 7, 1), datetime(2025, 12, 1), datetime(2300, 7, 1)]
    wall = np.array(moments, "datetime64[us]").astype(np.int64)
    assert from_wall_clock(wall, PRAGUE).tolist() == [one.replace(tzinfo=PRAGUE).timestamp() * 1e6 for one in moments]
