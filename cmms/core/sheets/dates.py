"""Settling the order of day and month from a whole column, and turning dates into day numbers."""

from collections.abc import Sequence

import numpy as np
from django.utils.translation import gettext as _

from .cells import Cells, Integers
from .limits import OpenQuestionError
from .moments import ABSENT, Layout, Moments, full_year
from .words import quote

__all__ = ["DATE_ORDERS", "FIRST_YEAR", "LAST_YEAR", "decide_order", "looks_half_swapped", "order_words", "to_days"]

DATE_ORDERS = ("dmy", "mdy", "ymd")
FIRST_YEAR, LAST_YEAR = 1950, 2099  # Narrower than elsewhere, since a spreadsheet shows an empty date as one in 1900.
_MONTHS = np.arange(f"{FIRST_YEAR}-01", f"{LAST_YEAR + 1}-02", dtype="datetime64[M]")
_MONTH_STARTS = _MONTHS.astype("datetime64[D]").astype(np.int64)
_MONTH_LENGTHS = np.diff(_MONTH_STARTS).astype(np.int8)
# A few dates in the other order are typing errors; more mean that the column has no one order.
_MOST_DISSENT = 0.1


def to_days(moments: Moments, order: str | None) -> Integers:
    """Days since 1970-01-01; ABSENT where a cell has no date, or one that does not exist."""
    year, month, day = first, middle, last = moments.parts
    short = moments.layout == Layout.SHORT
    unsettled = moments.layout >= Layout.YEAR_LAST
    if unsettled.any():
        if order == "ymd":
            year = np.where(short, full_year(first), first)
        else:
            year = np.where(short, full_year(last), np.where(unsettled, last, first))
            month = np.where(unsettled & (order == "mdy"), first, middle)
            day = np.where(unsettled, middle if order == "mdy" else first, last)
    exists = moments.has_date & (year >= FIRST_YEAR) & (year <= LAST_YEAR) & (month >= 1) & (month <= 12) & (day >= 1)
    index = (year - FIRST_YEAR) * 12 + month - 1
    exists &= day <= _MONTH_LENGTHS.take(index, mode="clip")
    days: Integers = _MONTH_STARTS.take(index, mode="clip")
    days += day - 1
    days[~exists] = ABSENT
    return days


def decide_order(columns: Sequence[Moments]) -> str | None:
    """The one order that the dates allow; None where it makes no difference. Raises OpenQuestionError otherwise."""
    unsettled = [(column, column.layout >= Layout.YEAR_LAST) for column in columns]
    unsettled = [(column, rows) for column, rows in unsettled if rows.any()]
    if not unsettled:
        return None
    cells = Cells.joined([column.cells[rows] for column, rows in unsettled])
    dmy, mdy, ymd = (
        np.concatenate([to_days(column, order)[rows] for column, rows in unsettled]) for order in DATE_ORDERS
    )
    only_dmy, only_mdy = (dmy != ABSENT) & (mdy == ABSENT), (mdy != ABSENT) & (dmy == ABSENT)
    order, days = ("dmy", dmy) if only_dmy.sum() >= only_mdy.sum() else ("mdy", mdy)
    fewer, more = sorted((int(only_dmy.sum()), int(only_mdy.sum())))
    readings = {"dmy": dmy, "mdy": mdy}
    if _year_may_be_first(ymd, days):
        readings["ymd"] = ymd
        message = _("Does the date %(date)s begin or end with its year?") % {"date": quote(cells[0])}
    elif fewer > _MOST_DISSENT * more:
        message = _("The dates are in two orders: %(dmy)s has the day first and %(mdy)s the month. Which is right?")
        message %= {"dmy": quote(cells[only_dmy.argmax()]), "mdy": quote(cells[only_mdy.argmax()])}
    elif more or (dmy == mdy).all():
        return order if more else None
    else:
        message = _("No date shows whether the day or the month comes first, as in %(date)s. Which is it?")
        message %= {"date": quote(cells[(dmy != mdy).argmax()])}
    likeliest = sorted(readings, key=lambda name: _oddness(readings[name]))
    raise OpenQuestionError(message, field="date_order", choices={name: order_words(name) for name in likeliest})


def order_words(order: str) -> str:
    return {"dmy": _("day, month, year"), "mdy": _("month, day, year"), "ymd": _("year, month, day")}[order]


def _oddness(days: Integers) -> tuple[int, int]:
    """In the right order the dates exist, and lie close together."""
    real = days[days != ABSENT]
    return len(days) - len(real), int(np.ptp(real)) if len(real) else 0


def _year_may_be_first(year_first: Integers, year_last: Integers) -> bool:
    """Read the wrong way round, the days of a month in 25-03-04 become years, and the log spreads over decades."""
    one, other = year_first[year_first != ABSENT], year_last[year_last != ABSENT]
    if not len(one) or len(one) < 0.9 * len(other):
        return False
    return len(other) < 0.9 * len(one) or bool(np.ptp(other) > 300 and np.ptp(one) < np.ptp(other))


def looks_half_swapped(moments: Moments, order: str | None) -> bool:
    """Whether a spreadsheet set to the other order converted the dates that it could, and left the rest as text."""
    converted = moments.parts[2][moments.layout == Layout.KNOWN]
    typed = moments.parts[1 if order == "mdy" else 0][moments.layout >= Layout.YEAR_LAST]
    return min(len(converted), len(typed)) >= 3 and bool(converted.max() <= 12 < typed.min())
