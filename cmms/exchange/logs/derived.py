"""Columns that a log holds only in pieces, or two in one: year, month and day apart; "7:15-8:45" together."""

import re
from dataclasses import replace

import numpy as np

from cmms.core.sheets.grid import Labels
from cmms.core.sheets.tables import Table
from cmms.core.sheets.words import fold, vocabulary

from .headers import meanings

__all__ = ["with_derived_columns"]

_DATE_PARTS = tuple(
    map(vocabulary, ("year, rok, Jahr, año", "month, měsíc, Monat, mes", "day, den, Tag, día")),
)
_FROM_TO = vocabulary("from-to, start-end, od-do, čas od-do, von-bis, desde-hasta, início-fim")
_CLOCK = r"\d\d?[:.]\d\d(?: ?[ap]m)?"
_SPAN = re.compile(rf"\s*({_CLOCK}) ?(?:-|–|to|bis|až) ?({_CLOCK})\s*", re.IGNORECASE)


def with_derived_columns(table: Table) -> Table:
    headers, columns = list(table.headers), list(table.columns)
    parts = [next((at for at, name in enumerate(headers) if fold(name) in words), -1) for words in _DATE_PARTS]
    if min(parts) >= 0 and sum(cell.strip().isdecimal() for cell in table.sample(parts[2], 10)) > 0:
        year, month, day = (Labels.of(columns[at]).map(str, object) for at in parts)
        headers.append(f"{headers[parts[2]]} (date)")
        columns.append(np.where(day == "", "", year + "-" + month + "-" + day))
    for at, header in enumerate(table.headers):
        sample = table.sample(at, 30)
        if _may_hold_spans(header) and sum(bool(_SPAN.fullmatch(cell)) for cell in sample) > len(sample) / 2:
            spans = Labels.of(columns[at])
            headers += ["(start)", "(end)"]
            columns += [spans.map(lambda text: _side(text, 1), object), spans.map(lambda text: _side(text, 2), object)]
            break
    return replace(table, headers=headers, columns=columns, derived=len(columns) - len(table.columns))


def _may_hold_spans(header: str) -> bool:
    """A shift's hours look the same, but are not the stop's."""
    return bool(meanings(header).keys() & {"time", "duration"}) or fold(header) in _FROM_TO


def _side(text: str, side: int) -> str:
    match = _SPAN.fullmatch(text)
    return match[side] if match else text
