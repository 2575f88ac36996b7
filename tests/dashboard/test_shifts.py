import numpy as np
import pytest

from cmms.dashboard.shifts import compare_shifts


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
