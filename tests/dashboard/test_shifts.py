from datetime import time

import numpy as np
import pytest

from cmms.core.audit import Actor
from cmms.dashboard.shifts import compare_shifts
from cmms.plant.models import Calendar
from cmms.plant.services.calendars import save_calendar
from reliability import shifts


def directions(rows):
    tables = np.zeros((2, 3, 2))
    for machine, shift, hours, failures in rows:
        tables[:, machine, ["Day", "Night"].index(shift)] += hours, failures
    return [changes.failure_rate for changes in compare_shifts(*tables)]


def test_a_shift_gets_no_credit_for_running_the_better_machines():
    # Pooled, days have 95 failures in 1,900 h and nights 15 in 1,100 h, yet each machine fails alike in both.
    saw, compressor = [(1, "Day", 900, 90), (1, "Night", 100, 10)], [(2, "Day", 1000, 5), (2, "Night", 1000, 5)]
    assert directions([*saw, *compressor]) == [None, None]


@pytest.mark.parametrize(("at_night", "expected"), [(9, ["down", "up"]), (8, [None, None])])
def test_equal_shifts_of_one_machine_get_the_sign_test(at_night, expected):
    # Of ten failures, nine or more on one side has p = 2 × 11 / 1024, and eight or more p = 2 × 56 / 1024.
    day_only = (2, "Day", 500, 40)
    assert directions([(1, "Day", 500, 10 - at_night), (1, "Night", 500, at_night), day_only]) == expected


def test_shifts_with_no_machine_in_common_are_not_compared():
    assert directions([(1, "Day", 500, 40), (2, "Night", 500, 0)]) == [None, None]
    assert directions([]) == [None, None]


def test_the_table_of_shifts_says_how_many_failures_it_leaves_out(client_as, site, machine, stop):
    days = frozenset(range(5))
    worked = (shifts.Shift("Early", days, time(6), time(14)), shifts.Shift("Late", days, time(14), time(22)))
    machine.calendar = Calendar(site=site, name="Two shifts")
    save_calendar(machine.calendar, shifts.Calendar((shifts.Pattern(worked),)), actor=Actor())
    machine.save()
    manager, pages = client_as("manager"), ("/dashboard/", f"/dashboard/machines/{machine.pk}/details/")
    stop(machine, "2025-02-03 08:00", 1)
    assert not any("none of these shifts" in manager.get(page, {"period": "2025-02"}).text for page in pages)
    stop(machine, "2025-02-08 08:00", 1)  # a Saturday
    assert all("none of these shifts: 1." in manager.get(page, {"period": "2025-02"}).text for page in pages)
