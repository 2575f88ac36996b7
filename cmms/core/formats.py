"""Figures and times as the active language writes them. A missing figure is a dash."""

import math
from datetime import date, datetime, time, timedelta, tzinfo
from decimal import Decimal
from functools import cache, lru_cache

from django.utils import dateformat, timezone
from django.utils.formats import get_format
from django.utils.translation import get_language, gettext

__all__ = ["DASH", "clock", "day", "duration", "hours", "moment", "month", "number", "percent", "plain"]

DASH = "–"
_NO_BREAK = "\N{NO-BREAK SPACE}"

Figure = float | Decimal | None


def number(value: Figure, digits: int | None = None) -> str:
    """Format with `digits` decimals; without them, with up to three and no trailing zeros."""
    if value is None or isinstance(value, str) or not math.isfinite(value):
        return DASH
    if isinstance(value, float):
        # Sums in another order differ in their last bits, and 82.35 must not be 82.3 on one page and 82.4 on the next.
        value = round(float(value), 9)
    text = f"{value:z,.{3 if digits is None else digits}f}"
    if digits is None:
        text = text.rstrip("0").rstrip(".")
    return text.translate(_marks(get_language()))


@cache
def _marks(language: str | None) -> dict[int, str]:
    thousands, decimals = (get_format(name, language) for name in ("THOUSAND_SEPARATOR", "DECIMAL_SEPARATOR"))
    return str.maketrans({",": thousands, ".": decimals, "-": "\N{MINUS SIGN}"})


def hours(value: Figure, digits: int = 1) -> str:
    text = number(value, digits)
    return text if text == DASH else f"{text}{_NO_BREAK}h"


def percent(share: Figure, digits: int = 1) -> str:
    """Format a share of one: 0.953 is 95.3%."""
    text = DASH if share is None or isinstance(share, str) else number(share * 100, digits)
    if text == DASH:
        return text
    return f"{text}{_NO_BREAK}%" if _czech() else f"{text}%"


def duration(length: timedelta | float | None) -> str:
    """Format a time span, or a number of hours, by its two largest units: 2 h 5 min."""
    seconds = length.total_seconds() if isinstance(length, timedelta) else _seconds(length)
    if seconds is None:
        return DASH
    whole_hours, minutes = divmod(round(abs(seconds) / 60), 60)
    parts = [(whole_hours // 24, "d"), (whole_hours % 24, "h")] if whole_hours >= 48 else []
    parts = parts or [(whole_hours, "h"), (minutes, "min")]
    text = " ".join(f"{count}{_NO_BREAK}{unit}" for count, unit in parts if count)
    if not text:
        return f"0{_NO_BREAK}min"
    return f"\N{MINUS SIGN}{text}" if seconds < 0 else text


def day(value: date | None, zone: tzinfo | None = None) -> str:
    if not value:
        return DASH
    return _day(_local(value, zone).toordinal(), get_language())


@lru_cache(4096)
def _day(ordinal: int, _language: str | None) -> str:
    """Remembered by language, since a page's charts name hundreds of days."""
    return dateformat.format(date.fromordinal(ordinal), "j. n. Y" if _czech() else "j M Y").replace(" ", _NO_BREAK)


def month(value: date | None) -> str:
    return _month(value.year, value.month, get_language()) if value else DASH


@lru_cache(1024)
def _month(year: int, number_: int, _language: str | None) -> str:
    return dateformat.format(date(year, number_, 1), "F Y")


def clock(value: datetime | time | None, zone: tzinfo | None = None) -> str:
    if not isinstance(value, datetime | time):
        return DASH
    return f"{_local(value, zone) if isinstance(value, datetime) else value:%H:%M}"


def moment(value: datetime | None, zone: tzinfo | None = None) -> str:
    """Format date and time in `zone`, by default the current site's."""
    if not value:
        return DASH
    local = _local(value, zone)
    return f"{_day(local.toordinal(), get_language())} {clock(local.time() if isinstance(local, datetime) else None)}"


def plain(value: object) -> object:
    """A flag, time or number as its kind is written. Anything else stays as it is."""
    if isinstance(value, bool):
        return gettext("yes") if value else gettext("no")
    if isinstance(value, datetime):
        return moment(value)
    if isinstance(value, date):
        return day(value)
    if isinstance(value, timedelta):
        return duration(value)
    return number(value) if isinstance(value, int | float | Decimal) else value


def _seconds(length: float | None) -> float | None:
    return length * 3600 if isinstance(length, int | float) and math.isfinite(length) else None


def _local(value: date, zone: tzinfo | None) -> date:
    return timezone.localtime(value, zone) if isinstance(value, datetime) and timezone.is_aware(value) else value


def _czech() -> bool:
    return (get_language() or "").startswith("cs")
