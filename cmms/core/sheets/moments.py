"""Dates and clock times as people and programs write them, alone or together."""

import re
from dataclasses import dataclass
from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reliability.clock import DAY, HOUR, MINUTE, SECOND

from .cells import Cells, Integers, Mask
from .shapes import CellShape, shapes
from .words import fold, vocabulary

__all__ = ["ABSENT", "MONTHS", "Layout", "Moments", "full_year", "parse_moments"]

ABSENT = np.iinfo(np.int64).min

_MONTH_NAMES = (
    "january, jan, leden, ledna, led, januar, jänner, enero, ene, janeiro",
    "february, feb, únor, února, úno, februar, febrero, fevereiro, fev",
    "march, mar, březen, března, bře, märz, mär, mrz, marzo, março",
    "april, apr, duben, dubna, dub, abril, abr",
    "may, květen, května, kvě, mai, mayo, maio",
    "june, jun, červen, června, čvn, juni, junio, junho",
    "july, jul, červenec, července, čvc, juli, julio, julho",
    "august, aug, srpen, srpna, srp, agosto, ago",
    "september, sep, sept, září, zář, septiembre, setiembre, setembro, set",
    "october, oct, říjen, října, říj, oktober, okt, octubre, outubro, out",
    "november, nov, listopad, listopadu, lis, noviembre, novembro",
    "december, dec, prosinec, prosince, pro, dezember, dez, diciembre, dic, dezembro",
)
# French, Italian, Dutch, Turkish, Polish and Indonesian, where they differ from those above.
_MORE_MONTH_NAMES = (
    "janvier, janv, gennaio, gen, januari, ocak, oca, styczeń, stycznia, sty",
    "février, févr, febbraio, februari, şubat, şub, luty, lutego, lut",
    "mars, maart, mrt, mart, marzec, marca, maret",
    "avril, avr, aprile, nisan, nis, kwiecień, kwietnia, kwi",
    "maggio, mag, mei, mayıs, mayis, maj, maja",
    "juin, giugno, giu, haziran, haz, czerwiec, czerwca, cze",
    "juillet, juil, luglio, lug, temmuz, tem, lipiec, lipca",
    "août, augustus, ağustos, ağu, sierpień, sierpnia, sie, agustus",
    "septembre, settembre, eylül, eyl, wrzesień, września, wrz",
    "octobre, ottobre, ott, ekim, eki, październik, października, paź",
    "novembre, kasım, kasim, kas, listopada",
    "décembre, dicembre, aralık, aralik, ara, grudzień, grudnia, gru, desember, des",
)
MONTHS = {
    name: month
    for table in (_MONTH_NAMES, _MORE_MONTH_NAMES)
    for month, names in enumerate(table, 1)
    for name in vocabulary(names)
}

# Only names that mean one offset everywhere: CST, IST and BST do not.
_ZONE_HOURS = {"z": 0, "utc": 0, "gmt": 0, "cet": 1, "mez": 1, "seč": 1, "cest": 2, "mesz": 2, "selč": 2}
_ZONE_HOURS |= {"est": -5, "edt": -4, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7}

_WORD = r"[^\W\d_]"
_ORDINAL = r"(?:st|nd|rd|th|º)?"
_WEEKDAY = rf"(?:{_WORD}{{2,10}}(?:-feira)?\.?,? +)?"
_GAP = r"(?: de |[-./, ]{0,3})"
_CLOCK = (
    r"(?:(?P<eastern>오전|오후|上午|下午|午前|午後) ?)?"
    r"(?P<hour>00?)(?:(?:[:.]| ?h ?)(?P<minute>00)(?:[:.](?P<second>00)(?:[.,](?P<fraction>0+))?)?"
    r"|(?P<packed>00(?:00)?)|(?= ?(?:[ap]|h|uhr)))"
    r" *(?:(?P<half>[ap])\.? ?m?\.?|(?P<czech>dop|odp)\.?|h|hs|hrs?|hod\.?|uhr)?"
    rf" *(?P<zone>{'|'.join(_ZONE_HOURS)})? *(?:(?P<sign>[-+])(?P<ahead>00?)(?::?(?P<ahead_minutes>00))?)?"
)
_DATES = (
    r"(?P<year>0000)(?P<mark>[-./]) ?(?P<month>00?)(?P=mark) ?(?P<day>00?)\.?",
    r"(?P<first>00?) ?(?P<mark>[-./]) ?(?P<middle>00?) ?(?P=mark) ?(?P<last>0000|00)\.?",
    rf"(?P<day>00?){_ORDINAL}{_GAP}(?P<name>{_WORD}{{3,12}}){_GAP}(?P<year>0000|00)",
    rf"(?P<name>{_WORD}{{3,10}})[-./ ]{{0,2}}(?P<day>00?){_ORDINAL}[-./, ]{{1,2}}(?P<year>0000|00)",
    rf"(?P<year>0000)[-./ ](?P<name>{_WORD}{{3,10}})[-./ ](?P<day>00?)",
    r"(?P<year>0000)(?P<month>00)(?P<day>00)",
    r"(?P<year>0000) ?[年년] ?(?P<month>00?) ?[月월] ?(?P<day>00?) ?[日일]",
)
_BETWEEN = r"(?:t|[-,:_ ]+(?:(?:at|v|um|às|a las) +)?|(?<=0{8})(?=0{4})|(?<=[日일]))"
_ZONE_NAME = r"(?:(?<=[-+]0000) \([^()]+\))?"  # JavaScript names the zone after its offset.
_DATED = [re.compile(rf"[ ']*{_WEEKDAY}{date}(?:{_BETWEEN}{_CLOCK}{_ZONE_NAME})? *") for date in _DATES]
# As C and Java print it: "Thu Mar 13 07:00:00 CET 2025".
_YEAR_AFTER_CLOCK = re.compile(rf" *{_WEEKDAY}(?P<name>{_WORD}{{3}}) +(?P<day>00?) (?=00:){_CLOCK} (?P<year>0000) *")
_CLOCK_FIRST = [re.compile(rf" *(?=00?:){_CLOCK},? +{date} *") for date in _DATES[:4]]
_CLOCK_ALONE = re.compile(rf"[ ']*{_CLOCK} *")
_NUMBER = re.compile(r" *(?P<whole>0+)(?:[.,](?P<fraction>0+))? *")

_EXCEL_EPOCH = -25569
_SERIALS = (25569, 73050)


class Layout(IntEnum):
    NO_DATE = 0
    KNOWN = 1  # year, month, day
    YEAR_LAST = 2  # day and month in either order, then the year
    SHORT = 3  # three numbers of two digits


@dataclass(frozen=True)
class Moments:
    """A column as written, before the order of day and month is settled. Times are in microseconds."""

    cells: Cells
    layout: NDArray[np.int16]
    parts: tuple[NDArray[np.int16], ...]
    """The date's three numbers."""
    clock: Integers
    offset: Integers
    unreadable: Mask

    @property
    def has_date(self) -> Mask:
        return self.layout.astype(bool)

    @property
    def has_clock(self) -> Mask:
        return np.asarray(self.clock != ABSENT)


def parse_moments(cells: Cells, *, bare_clocks: bool = False) -> Moments:
    """Read a column. With `bare_clocks` it is known to hold times of day, so 715, 7.15 and 0.302 are times too."""
    size = len(cells)
    first, middle, last, layout = (np.zeros(size, np.int16) for _ in range(4))
    found = Moments(
        cells, layout, (first, middle, last), np.full(size, ABSENT), np.full(size, ABSENT), np.zeros(size, bool)
    )
    numbers = []
    for shape in shapes(cells):
        if match := _NUMBER.fullmatch(shape.text):
            numbers.append((shape, match))
        elif not shape.is_blank and not _read_written(found, shape):
            found.unreadable[shape.rows] = True
    _read_numbers(found, numbers, bare_clocks)
    _drop_placeholders(found)
    layout[found.unreadable] = Layout.NO_DATE
    found.clock[found.unreadable] = ABSENT
    return found


def _drop_placeholders(found: Moments) -> None:
    """Programs write "no date" as zeros or as their first or last day, and put a bare clock time on their first."""
    first, middle, last = found.parts
    year = first * (found.layout == Layout.KNOWN.value) + last * (found.layout == Layout.YEAR_LAST.value)
    unreal = found.has_date & ((first + middle + last == 0) | (year == 1) | (year == 1753) | (year == 9999))
    day_zero = ((year == 1899) & (first + middle + last >= 1941)) | ((year == 1900) & (first + middle + last <= 1902))
    found.layout[unreal | day_zero] = Layout.NO_DATE
    found.clock[unreal | (day_zero & found.has_date.any())] = ABSENT


def _read_written(found: Moments, shape: CellShape) -> bool:
    if "0" not in shape.text:
        return False
    for pattern in (*_DATED, *_CLOCK_FIRST, _YEAR_AFTER_CLOCK):
        match = pattern.fullmatch(shape.text)
        if match and _read_date(found, shape, match):
            if match["hour"]:
                _read_clock(found, shape, match)
            return True
    if match := _CLOCK_ALONE.fullmatch(shape.text):
        _read_clock(found, shape, match)
        # "7:15-08:45" is a span, not a time with an offset.
        return match["sign"] != "-" or bool(match["second"])
    return False


def _read_date(found: Moments, shape: CellShape, match: re.Match[str]) -> bool:
    groups = match.groupdict()
    if "first" in groups:
        layout = Layout.YEAR_LAST if len(match["last"]) == 4 else Layout.SHORT
        parts = [shape.group(match, name) for name in ("first", "middle", "last")]
    else:
        if "name" in groups and fold(match["name"]) not in MONTHS:
            return False
        layout = Layout.KNOWN
        year = shape.group(match, "year")
        month = np.full(len(year), MONTHS[fold(match["name"])]) if "name" in groups else shape.group(match, "month")
        parts = [full_year(year) if len(match["year"]) == 2 else year, month, shape.group(match, "day")]
    found.layout[shape.rows] = layout
    for target, part in zip(found.parts, parts, strict=True):
        target[shape.rows] = part
    return True


def full_year(year: NDArray[np.signedinteger[Any]]) -> Integers:
    return np.asarray(year + np.where(year < 70, 2000, 1900))


def _read_clock(found: Moments, shape: CellShape, match: re.Match[str]) -> None:
    hour, minute, second = (shape.group(match, name) for name in ("hour", "minute", "second"))
    if match["packed"]:
        at, end = match.span("packed")
        minute, second = shape.digits(at, at + 2), shape.digits(at + 2, end)
    wrong = (minute > 59) | (second > 59)
    if half := match["half"] or match["czech"] or match["eastern"]:
        afternoon = half in ("p", "odp", "오후", "下午", "午後")
        wrong |= hour > (23 if afternoon else 12)
        hour = hour % 12 + 12 * afternoon
    clock = ((hour * 60 + minute) * 60 + second) * SECOND
    if match["fraction"]:
        clock += np.rint(shape.fraction(*match.span("fraction")) * SECOND).astype(np.int64)
    found.clock[shape.rows] = clock
    if match["sign"]:
        ahead = shape.group(match, "ahead") * HOUR + shape.group(match, "ahead_minutes") * MINUTE
        wrong |= ahead > 14 * HOUR
        found.offset[shape.rows] = ahead if match["sign"] == "+" else -ahead
    elif match["zone"]:
        found.offset[shape.rows] = _ZONE_HOURS[match["zone"]] * HOUR
    found.unreadable[shape.rows] = wrong | (clock > DAY)


def _read_numbers(found: Moments, numbers: list[tuple[CellShape, re.Match[str]]], bare_clocks: bool) -> None:
    """Cells that hold only a number: 20250303, Excel's serial days, Unix time, or a clock without its colon."""
    serial_clocks = any(match["fraction"] and len(match["whole"]) == 5 for _shape, match in numbers)
    day_fractions = any(len(match["fraction"] or "") > 2 for _shape, match in numbers)
    packed = max((len(match["whole"]) for _shape, match in numbers), default=0)
    # 7.5 may be half past seven, or 7:50 with its zero dropped by a spreadsheet; then no 7.15 can be trusted.
    dotted = all(len(match["fraction"] or "00") == 2 for _shape, match in numbers)
    # Nor where many are like 8.75, which shows decimal hours.
    decimals = sum(int((shape.group(match, "fraction") > 59).sum()) for shape, match in numbers) if dotted else 0
    dotted &= decimals <= 0.1 * sum(len(shape) for shape, _match in numbers)
    for shape, match in numbers:
        whole, digits = shape.group(match, "whole"), len(match["whole"])
        fraction = shape.fraction(*match.span("fraction"))
        of_day = np.rint(fraction * 86400).astype(np.int64) * SECOND
        good = np.ones(len(whole), bool)
        if digits in (8, 12, 14) and not match["fraction"]:
            good &= _read_written(found, shape) and ~found.unreadable[shape.rows]
        elif digits in (10, 13):
            moment = whole * (SECOND if digits == 10 else 1000)
            _set_days(found, shape.rows, moment // DAY)
            found.clock[shape.rows], found.offset[shape.rows] = moment % DAY, 0
        elif digits == 5 and not (bare_clocks and not serial_clocks):
            good = (whole >= _SERIALS[0]) & (whole <= _SERIALS[1])
            _set_days(found, shape.rows, whole + _EXCEL_EPOCH)
            found.clock[shape.rows] = of_day if serial_clocks else ABSENT
        elif not bare_clocks or digits > 6:
            good = whole + fraction == 0
        elif day_fractions:
            good, found.clock[shape.rows] = whole + fraction <= 1, whole * DAY + of_day
        else:
            if match["fraction"]:
                good &= dotted
                whole = whole * 100 + shape.group(match, "fraction")
            hhmmss = whole * (100 if match["fraction"] or packed in (3, 4) else 10_000 if packed < 3 else 1)
            clock = hhmmss // 10_000 * HOUR + hhmmss // 100 % 100 * MINUTE + hhmmss % 100 * SECOND
            good &= (hhmmss // 100 % 100 < 60) & (hhmmss % 100 < 60) & (clock <= DAY)
            found.clock[shape.rows] = clock
        found.unreadable[shape.rows] = ~good


def _set_days(found: Moments, rows: Integers | slice, days: Integers) -> None:
    dates = days.astype("datetime64[D]")
    months = dates.astype("datetime64[M]")
    found.layout[rows] = Layout.KNOWN
    found.parts[0][rows] = months.astype(np.int64) // 12 + 1970
    found.parts[1][rows] = months.astype(np.int64) % 12 + 1
    found.parts[2][rows] = (dates - months).astype(np.int64) + 1
