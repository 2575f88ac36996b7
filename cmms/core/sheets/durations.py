"""Lengths of time: 90, 1,5, 1:30, 211:08:29, 1h 30min, 5 days 04:46:56, PT1H30M and Excel's time spans."""

import re
from dataclasses import dataclass

import numpy as np

from .cells import Cells, Mask
from .numbers import NUMBER, Floats, Numeral, read_numerals
from .shapes import CellShape, shapes
from .words import fold, split_words, vocabulary

__all__ = ["UNIT_SECONDS", "Durations", "parse_durations", "unit_in"]

UNIT_SECONDS = {"s": 1, "min": 60, "h": 3600, "d": 86400}
_UNIT_WORDS = {
    "s": "s, sec, secs, second, seconds, sek, sekund, sekundy, sekunda, sekunde, sekunden, seg, segundo, segundos",
    "min": "m, min, mins, minute, minutes, minut, minuta, minuty, minutách, minuten, minuto, minutos",
    "h": "h, hr, hrs, hs, hour, hours, hod, hodin, hodina, hodiny, hodinách, std, stunde, stunden, hora, horas",
    "d": "d, day, days, den, dny, dní, dnů, dnech, tag, tage, tagen, día, días",
}
_UNITS = {word: unit for unit, words in _UNIT_WORDS.items() for word in vocabulary(words)}

_BARE = re.compile(rf"[ ']*(?P<number>{NUMBER}) *")
_SPAN = r"(?P<hours>0{1,7}):(?P<minutes>00)(?::(?P<seconds>00)(?:[.,](?P<fraction>0+))?)?"
_CLOCK = re.compile(
    rf"[ ']*(?:(?P<days>0{{1,5}})(?:[.:](?=00:00:00)| *(?P<word>[^\W\d]+)?,? +))?{_SPAN} *(?P<unit>\w*)\.? *"
)
_EXCEL_DAYS = re.compile(rf" *(?P<year>0000)-(?P<month>00)-(?P<day>00)(?:[ t]{_SPAN})? *")
_TERM = re.compile(rf"(?:[ ,]|and |a |und |y |e )*(?P<number>{NUMBER}) *(?P<unit>[^\W\d]+|'|$)\.? *")
_ISO_PREFIX = re.compile(r" *p(?:t|(?=0+d))")


@dataclass(frozen=True)
class Durations:
    """Each cell is in `seconds` if it names its unit, in `bare` if it is a plain number, and NaN in the other."""

    seconds: Floats
    bare: Floats
    unreadable: Mask


def unit_in(text: str) -> str | None:
    """The unit that a header such as "Dauer (h)" or "downtime_minutes" names, if it names just one."""
    words = split_words(re.sub(r"(?i)h+\]?:mm(:ss)?|mm:ss|\(s\)(?<=[a-z]\(s\))", "", text))
    units = {_UNITS[word] for word in words if word in _UNITS}
    return units.pop() if len(units) == 1 else None


def parse_durations(
    cells: Cells, *, decimal: str | None = None, usual: str | None = None, minutes_first: bool = False
) -> Durations:
    """Read a column. 1:30 is an hour and a half, unless `minutes_first`. A negative length is unreadable."""
    found = Durations(np.full(len(cells), np.nan), np.full(len(cells), np.nan), np.zeros(len(cells), bool))
    terms: list[tuple[Numeral, int | None]] = []
    for shape in shapes(cells):
        if match := _BARE.fullmatch(shape.text):
            terms.append(((shape, match.span("number")), None))
        elif (match := _CLOCK.fullmatch(shape.text)) and _has_known_words(match):
            _read_clock(found, shape, match, minutes_first)
        elif match := _EXCEL_DAYS.fullmatch(shape.text):
            _read_excel_days(found, shape, match)
        elif written := _terms(shape):
            found.seconds[shape.rows] = 0
            terms += written
        else:
            found.unreadable[shape.rows] = not shape.is_blank
    numbers = read_numerals(cells, [numeral for numeral, _unit in terms], decimal, usual)
    for ((shape, _span), unit), values in zip(terms, numbers, strict=True):
        if unit is None:
            found.bare[shape.rows] = values
        else:
            found.seconds[shape.rows] += values * unit
    found.seconds[found.unreadable] = np.nan
    return found


def _has_known_words(match: re.Match[str]) -> bool:
    return _UNITS.get(fold(match["word"] or "d")) == "d" and _UNITS.get(fold(match["unit"] or "h")) in ("h", "min")


def _span_seconds(shape: CellShape, match: re.Match[str]) -> Floats:
    hours, minutes, seconds = (shape.group(match, name) for name in ("hours", "minutes", "seconds"))
    total = hours * 3600.0 + minutes * 60 + seconds + shape.fraction(*match.span("fraction"))
    return np.where((minutes > 59) | (seconds > 59), np.nan, total)


def _read_clock(found: Durations, shape: CellShape, match: re.Match[str], minutes_first: bool) -> None:
    seconds = _span_seconds(shape, match)
    if not match["seconds"] and (minutes_first or _UNITS.get(fold(match["unit"])) == "min"):
        seconds = seconds / 60
    found.seconds[shape.rows] = seconds + shape.group(match, "days") * 86400
    found.unreadable[shape.rows] = np.isnan(seconds)


def _read_excel_days(found: Durations, shape: CellShape, match: re.Match[str]) -> None:
    """A span of a day or more in a cell formatted as a time arrives as a date in January or February 1900.

    In a workbook that counts from 1904, it does in that year, whose first day is day zero.
    """
    year, month, day = (shape.group(match, name) for name in ("year", "month", "day"))
    day_zero = (year == 1899) & (month == 12) & (day >= 30)
    seconds = np.where(day_zero, 0, (month - 1) * 31 + day - (year == 1904)) * 86400 + _span_seconds(shape, match)
    found.seconds[shape.rows] = seconds
    found.unreadable[shape.rows] = np.isnan(seconds) | ~(
        day_zero | (np.isin(year, (1900, 1904)) & np.isin(month, (1, 2)))
    )


def _terms(shape: CellShape) -> list[tuple[Numeral, int | None]]:
    """The parts of "1 h 30 min", each with its unit in seconds; nothing if the shape is anything else."""
    iso = _ISO_PREFIX.match(shape.text)
    text = shape.text.replace("dt", "d ") if iso else shape.text
    position = iso.end() if iso else 0
    terms: list[tuple[Numeral, int | None]] = []
    previous = 0
    while position < len(text):
        match = _TERM.match(text, position)
        if not match:
            return []
        # "1h30" leaves out the minutes' unit.
        word = "min" if match["unit"] == "'" or (not match["unit"] and previous == 3600) else fold(match["unit"])
        unit = UNIT_SECONDS.get(_UNITS.get(word, ""), 0)
        if not unit or 0 < previous <= unit:
            return []
        terms.append(((shape, match.span("number")), unit))
        position, previous = match.end(), unit
    return terms
