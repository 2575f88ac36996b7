from datetime import date, time

import pytest

from reliability import InvalidInputError
from reliability.shifts import Pattern, Shift

MONDAY = date(2025, 3, 3)


@pytest.mark.parametrize(
    ("days", "start", "cause"), [(0, MONDAY, "cannot last"), (8, None, "first day"), (4, MONDAY, "from 0 to 3")]
)
def test_an_impossible_rotation_is_refused(days, start, cause):
    with pytest.raises(InvalidInputError, match=cause):
        Pattern((Shift("Day", frozenset({4}), time(6), time(18)),), cycle_days=days, cycle_start=start)
