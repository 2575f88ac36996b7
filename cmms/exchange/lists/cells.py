"""From a table's text to each row's values. A column is read as a whole, since its other cells settle many a doubt."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
from django.utils.translation import gettext as _

from cmms.core.errors import InputError
from cmms.core.sheets.cells import Cells, Mask
from cmms.core.sheets.dates import decide_order, to_days
from cmms.core.sheets.moments import ABSENT, Moments, parse_moments
from cmms.core.sheets.numbers import parse_numbers, usual_decimal_mark
from cmms.core.sheets.tables import SheetTable
from cmms.core.sheets.words import clean, fold, quote, truth, vocabulary
from cmms.exchange.lists.fields import CellType, SheetField
from cmms.exchange.lists.units import split_unit
from cmms.exchange.logs.findings import Problem
from cmms.exchange.logs.options import ReaderOptions
from reliability.clock import DAY, to_datetime

__all__ = ["SheetRow", "filled_rows", "read_rows"]

_TOTAL = vocabulary("total, totals, grand total, sum, subtotal, celkem, součet, Summe, Gesamt, suma, soma")
_NOTHING = ("-", "\N{EN DASH}", "\N{EM DASH}")
# Pieces, and the dash that stands for no cents in "120,-".
_TAIL = re.compile(r"(?<=\d)(?: ?(?:ks|pcs?|stk|stück|uds?|un|pzas?|x)\.?|[,.]-(?: ?kč)?)$", re.IGNORECASE)
_EPOCH = datetime(1970, 1, 1)


@dataclass(frozen=True)
class SheetRow:
    sheet: str
    number: int
    cells: dict[str, str]
    """By header, for the columns that are read."""
    values: dict[str, Any]
    """By field, for the filled cells. One that cannot be read holds its InputError."""
    units: dict[str, str]
    """By field, for the quantities that name theirs."""

    def problem(self, message: str) -> Problem:
        return Problem(self.sheet, self.number, message)


def filled_rows(table: SheetTable, columns: Iterable[int]) -> Mask:
    filled = np.zeros(len(table.rows), bool)
    for at in columns:
        filled |= table.columns[at].filled
    return filled


def read_rows(
    table: SheetTable, columns: Mapping[str, int], fields: Sequence[SheetField], options: ReaderOptions, zone: ZoneInfo
) -> Iterator[SheetRow]:
    """Each row that is neither blank, a ruled line nor a total."""
    used = {field.name: field for field in fields if field.name in columns}
    filled = filled_rows(table, columns.values())
    numbers = table.rows[filled].tolist()
    texts = {name: [clean(cell) for cell in table.columns[columns[name]][filled]] for name in used}
    for row, number in enumerate(numbers):
        for header, text in options.corrections.get(Problem(table.sheet, number, "").place, {}).items():
            for name in (name for name in used if columns[name] == table.find(header)):
                texts[name][row] = clean(text)

    cells = {name: _prepared(used[name], texts[name]) for name in used}
    moments = {
        name: parse_moments(cells[name], bare_clocks=field.holds is CellType.CLOCK)
        for name, field in used.items()
        if field.holds in (CellType.DATE, CellType.MOMENT, CellType.CLOCK)
    }
    order = options.date_order or decide_order(list(moments.values()))
    read = {}
    for name, field in used.items():
        if name in moments:
            read[name] = _times(field, moments[name], order, zone)
        elif field.holds in (CellType.NUMBER, CellType.AMOUNT, CellType.WHOLE):
            usual = None if field.holds is CellType.WHOLE else usual_decimal_mark(table.separator)
            read[name] = _numbers(field, cells[name], options.decimal_mark, usual)
        else:
            read[name] = [_word(field, text) for text in cells[name]]

    for row, number in enumerate(numbers):
        given = [name for name in used if cells[name][row]]
        telling = [name for name in given if not used[name].extra]
        words = [texts[name][row] for name in telling if used[name].holds is CellType.TEXT]
        is_total = len(words) == 1 and fold(words[0]) in _TOTAL
        if any(fold(texts[name][row]) for name in telling) and not is_total:
            shown = {table.headers[columns[name]]: texts[name][row] for name in used}
            units = {name: unit for name in given if used[name].measured and (unit := split_unit(texts[name][row])[1])}
            yield SheetRow(table.sheet, number, shown, {name: read[name][row] for name in given}, units)


def _prepared(field: SheetField, texts: list[str]) -> Cells:
    if field.holds in (CellType.NUMBER, CellType.AMOUNT, CellType.WHOLE):
        texts = [_TAIL.sub("", split_unit(text)[0] if field.measured else text) for text in texts]
    return Cells.of("" if text in _NOTHING else text for text in texts)


def _wrong(field: SheetField, message: str, text: str) -> InputError:
    return InputError(message % {"text": quote(text)}, field=field.name)


def _word(field: SheetField, text: str) -> Any:
    if field.holds is CellType.FLAG:
        return _wrong(field, _("%(text)s is neither yes nor no."), text) if truth(text) is None else truth(text)
    if field.holds is CellType.CHOICE and fold(text) not in field.choice_of:
        known = ", ".join(map(str, field.choices.values()))
        return InputError(
            _("%(word)s is not one of %(known)s.") % {"word": quote(text), "known": known}, field=field.name
        )
    return field.choice_of[fold(text)] if field.holds is CellType.CHOICE else text


def _numbers(field: SheetField, cells: Cells, decimal: str | None, usual: str | None) -> list[Any]:
    found: list[Any] = []
    for text, value in zip(cells, parse_numbers(cells, decimal=decimal, usual=usual)[0].tolist(), strict=True):
        if not abs(value) < 1e15:
            found.append(_wrong(field, _("%(text)s is not a number."), text))
        elif field.holds is CellType.WHOLE:
            # A thousand written as 1.000 must not be read as one.
            doubtful = value % 1 or (0 < value < 1000 and text[-4:] in (".000", ",000"))
            found.append(_wrong(field, _("%(text)s is not a whole number."), text) if doubtful else int(value))
        elif field.holds is CellType.AMOUNT:
            # A formula's result has more decimals than are kept. Where rounding would matter, the service refuses.
            exact = Decimal(f"{value:.15g}")
            rounded = round(exact, field.places)
            found.append(rounded if abs(rounded - exact) * 200 <= abs(exact) else exact)
        else:
            found.append(float(f"{value:.15g}"))
    return found


def _times(field: SheetField, moments: Moments, order: str | None, zone: ZoneInfo) -> list[Any]:
    found: list[Any] = []
    columns = (to_days(moments, order), moments.clock, moments.offset)
    for text, day, clock, offset in zip(moments.cells, *(column.tolist() for column in columns), strict=True):
        if field.holds is CellType.CLOCK:
            wrong = _wrong(field, _("%(text)s is not a time of day."), text)
            found.append((_EPOCH + timedelta(microseconds=clock)).time() if 0 <= clock < DAY else wrong)
        elif day == ABSENT:
            found.append(_wrong(field, _("%(text)s is not a date."), text))
        elif field.holds is CellType.DATE or clock == ABSENT:
            found.append(date(1970, 1, 1) + timedelta(day))
        elif offset == ABSENT:
            found.append((_EPOCH + timedelta(day, microseconds=clock)).replace(tzinfo=zone))
        else:
            found.append(to_datetime(day * DAY + clock - offset, zone))
    return found
