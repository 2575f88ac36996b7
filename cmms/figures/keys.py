"""How stored figures are named: by period, and by the edition of the code that computed them."""

from datetime import date
from functools import cache
from importlib.metadata import version

from cmms.reports.periods import Period

# Raise it with any change to a formula, to the advice or to what is stored: all stored figures are then rebuilt.
_FORMAT = 1
_YEAR = 13

ALL_PERIODS = 0
"""A key below that of any period."""


@cache
def edition() -> str:
    """Public holidays and time zones are corrected between releases of their packages, so those count too."""
    return " ".join([str(_FORMAT), *map(version, ("holidays", "tzdata"))])


def month_key(day: date) -> int:
    return day.year * 100 + day.month


def period_key(period: Period) -> int:
    """Of a whole month or year."""
    return period.first_day.year * 100 + _YEAR if period.is_year else month_key(period.first_day)
