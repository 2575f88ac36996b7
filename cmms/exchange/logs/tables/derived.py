"""Columns that a log holds only in pieces, or two in one: a date's or a time's numbers apart; "7:15-8:45"."""

import re
from collections.abc import Collection
from dataclasses import replace

from cmms.core.sheets.cells import Cells, Labels
from cmms.core.sheets.tables import SheetTable
from cmms.core.sheets.words import fold, split_words, vocabulary
from cmms.exchange.logs.columns.headers import SURE, meanings

__all__ = ["with_derived_columns"]

_DATE_PARTS = tuple(
    map(vocabulary, ("year, rok, Jahr, año", "month, měsíc, Monat, mes", "day, den, Tag, día")),
)
_FROM_TO = vocabulary("from-to, start-end, od-do, čas od-do, von-bis, desde-hasta, início-fim")
_HOURS = vocabulary("hours, hrs, hr, h, hodiny, hodin, hod, Stunden, Std, horas")
_HOUR = _HOURS | vocabulary("hour, hodina, Stunde, hora")
_MINUTE = vocabulary("minutes, minute, mins, min, minuty, minuta, minut, Minuten, minutos, minuto")
# A program without a type for a time of day puts it on a date of its own choice.
_STAND_IN_DATE = re.compile(r"(?:(?:1970|2000)-01-0[12]|0?1[-./]0?1[-./](?:1970|2000))[ T](?=\d\d?:)")
_CLOCK = r"\d\d?[:.]\d\d(?: ?[ap]m)?"
_SPAN = re.compile(rf"\s*({_CLOCK}) ?(?:-|–|to|bis|až) ?({_CLOCK})\s*", re.IGNORECASE)


def with_derived_columns(table: SheetTable, named: Collection[str]) -> SheetTable:
    """`named` holds the folded headers that the user chose, whose columns stay as they are."""
    table = _with_whole_times(table, named)
    headers = table.headers
    parts = [next((at for at, name in enumerate(headers) if fold(name) in words), -1) for words in _DATE_PARTS]
    if min(parts) >= 0 and sum(cell.strip().isdecimal() for cell in table.sample(parts[2], 10)) > 0:
        numbers = [Labels.of(table.columns[at]) for at in parts]
        dates = Labels.combined(numbers, lambda year, month, day: day and f"{year}-{month}-{day}").cells()
        table = table.with_column(f"{headers[parts[2]]} (date)", dates, parts)
    for at, header in enumerate(headers):
        sample = table.sample(at, 30)
        if _may_hold_spans(header) and sum(bool(_SPAN.fullmatch(cell)) for cell in sample) > len(sample) / 2:
            spans = Labels.of(table.columns[at])
            table = table.with_column("(start)", spans.renamed(lambda text: _side(text, 1)).cells(), [at])
            return table.with_column("(end)", spans.renamed(lambda text: _side(text, 2)).cells(), [at])
    return table


def _with_whole_times(table: SheetTable, named: Collection[str]) -> SheetTable:
    """Each time gets the minutes or the AM/PM from the column beside it, and loses a stand-in date."""
    headers, columns = list(table.headers), list(table.columns)
    for at in range(len(headers) - 1):
        if all(fold(name) not in named for name in headers[at : at + 2]) and _holds_hours_then_minutes(table, at):
            joined = Labels.combined([Labels.of(column) for column in columns[at : at + 2]], _clock).cells()
            headers[at : at + 2] = f"{headers[at]}:mm", ""
            columns[at : at + 2] = joined, Cells.repeated("", len(joined))
    has_dates = any(meanings(header).get("date", 0) > 60 for header in headers)
    for at, header in enumerate(headers):
        sample = table.sample(at, 30)
        if at and fold(header).startswith("ampm") and all(fold(cell) in ("am", "pm") for cell in sample):
            columns[at - 1] = Cells.of(
                clock and f"{clock} {half}" for clock, half in zip(*columns[at - 1 : at + 1], strict=True)
            )
            headers[at], columns[at] = "", Cells.repeated("", len(columns[at]))
        elif has_dates and len(sample) and all(map(_STAND_IN_DATE.match, sample)) and "date" not in meanings(header):
            columns[at] = Labels.of(columns[at]).renamed(lambda text: _STAND_IN_DATE.sub("", text)).cells()
    return replace(table, headers=headers, columns=columns)


def _clock(hours: str, minutes: str) -> str:
    return f"{hours or 0}:{minutes.zfill(2)}" if hours or minutes else ""


def _holds_hours_then_minutes(table: SheetTable, at: int) -> bool:
    """Not one length in two units, nor the hour of the day beside the minutes lost in it."""
    first, second = (split_words(header) for header in table.headers[at : at + 2])
    stem = [word for word in first if word not in _HOUR]
    if len(stem) == len(first) or _MINUTE.keys().isdisjoint(second):
        return False
    if [word for word in second if word not in _MINUTE] != stem:
        return False
    is_clock = max(meanings(" ".join(stem)).get(role, 0) for role in ("start", "end", "repair_start")) >= SURE
    if _HOURS.keys().isdisjoint(first) and not is_clock:
        return False
    hours, minutes = ([cell.strip() for cell in table.sample(column)] for column in (at, at + 1))
    whole = bool(hours and minutes) and all(cell.isdecimal() and len(cell) < 6 for cell in hours + minutes)
    # The last row may be a total.
    return whole and all(int(cell) < 60 for cell in minutes[:-1] or minutes)


def _may_hold_spans(header: str) -> bool:
    """A shift's hours look the same, but are not the stop's."""
    return bool(meanings(header).keys() & {"time", "duration"}) or fold(header) in _FROM_TO


def _side(text: str, side: int) -> str:
    match = _SPAN.fullmatch(text)
    return match[side] if match else text
