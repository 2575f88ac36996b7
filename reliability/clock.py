"""Instants, and wall-clock times in a zone.

An instant is a whole number of microseconds since 1970-01-01 00:00 UTC, so sums of time are exact.
"""

from datetime import UTC, date, datetime, time, timedelta, tzinfo
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from reliability.errors import InvalidInputError

__all__ = [
    "DAY",
    "HOUR",
    "MINUTE",
    "SECOND",
    "Instants",
    "day_number",
    "from_wall_clock",
    "instant",
    "local_date",
    "midnight",
    "midnights",
    "to_datetime",
]

Instants = NDArray[np.int64]

SECOND = 1_000_000
MINUTE = 60 * SECOND
HOUR = 60 * MINUTE
DAY = 24 * HOUR

# Beyond this, some of the times are probably mistyped, and most years between them have none.
_MOST_YEARS_IN_A_ROW = 40
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_TICK = timedelta(microseconds=1)


def instant(moment: datetime, zone: tzinfo | None = None) -> int:
    """The instant of an aware datetime, or of a naive one read as wall-clock time in `zone`."""
    if moment.tzinfo is None:
        if zone is None:
            raise InvalidInputError(f"{moment} has no time zone.")
        moment = moment.replace(tzinfo=zone)
    return (moment - _EPOCH) // _TICK


def to_datetime(moment: int | np.int64, zone: tzinfo = UTC) -> datetime:
    return (_EPOCH + int(moment) * _TICK).astimezone(zone)


def local_date(moment: int | np.int64, zone: tzinfo) -> date:
    return to_datetime(moment, zone).date()


def day_number(day: date) -> int:
    """Days since 1970-01-01."""
    return (day - _EPOCH.date()).days


def midnight(day: date, zone: tzinfo) -> int:
    """The instant at which a local day begins."""
    return instant(datetime.combine(day, time()), zone)


def midnights(first_day: date, last_day: date, zone: tzinfo) -> Instants:
    """The edges of the local days from `first_day` to `last_day`: one more than there are days."""
    return from_wall_clock(np.arange(day_number(first_day), day_number(last_day) + 2, dtype=np.int64) * DAY, zone)


def from_wall_clock(wall: Instants, zone: tzinfo) -> Instants:
    """Instants of wall-clock times, given as microseconds since 1970-01-01 00:00 on that clock.

    A time that occurs twice is its first occurrence; a skipped 02:30 is 03:30.
    """
    if not wall.size:
        return wall
    first, last = np.array([wall.min(), wall.max()], "datetime64[us]").astype("datetime64[Y]").astype(np.int64)
    years = list(range(first, last + 1))
    if len(years) > _MOST_YEARS_IN_A_ROW:
        years = np.unique(wall.astype("datetime64[us]").astype("datetime64[Y]").astype(np.int64)).tolist()
    steps = np.array([step for year in years for step in _offset_steps(zone, 1970 + year)], dtype=np.int64)
    begins, offsets = steps[np.append(True, np.diff(steps[:, 1]) != 0)].T
    instants: Instants = wall - offsets[begins[1:].searchsorted(wall, side="right") if len(begins) > 1 else 0]
    return instants


@lru_cache(maxsize=4096)
def _offset_steps(zone: tzinfo, year: int) -> tuple[tuple[int, int], ...]:
    """Each UTC offset of the year, with the wall-clock time from which it holds."""
    new_year = datetime(year, 1, 1)

    def offset(second: int) -> int:
        return (zone.utcoffset(new_year + timedelta(seconds=second)) or timedelta()) // _TICK

    origin = day_number(new_year.date()) * DAY
    last_second = (date(year, 12, 31) - new_year.date()).days * 86400 + 86399
    steps = [(origin, offset(0))]
    for day_start in range(0, last_second, 86400):
        before, after = day_start, min(day_start + 86400, last_second)
        if offset(after) == steps[-1][1]:
            continue
        while after - before > 1:
            middle = (before + after) // 2
            before, after = (middle, after) if offset(middle) == steps[-1][1] else (before, middle)
        steps.append((origin + after * SECOND, offset(after)))
    return tuple(steps)
