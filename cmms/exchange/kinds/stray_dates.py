"""Finding the dates of a list that lie far before all the others, as a mistyped year does."""

from collections.abc import Iterable
from datetime import date
from itertools import pairwise
from statistics import median

__all__ = ["stray_days"]

_MOST_DAYS_AGO = 5 * 365
_MOST_DAYS_APART = 300
_TIMES_THE_USUAL = 5


def stray_days(days: Iterable[date], today: date) -> list[date]:
    """Newest first. A long history is no slip as long as it is unbroken, and does not end many years ago."""
    newest_first = sorted({day for day in days if day <= today}, reverse=True)
    if newest_first and (today - newest_first[0]).days > _MOST_DAYS_AGO:
        return newest_first
    gaps = [(later - earlier).days for later, earlier in pairwise(newest_first)]
    for at, gap in enumerate(gaps):
        if gap > _MOST_DAYS_APART and gap > _TIMES_THE_USUAL * median([*gaps[:at], *gaps[at + 1 :]] or [0]):
            return newest_first[at + 1 :]
    return []
