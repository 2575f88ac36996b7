"""What the options change in a table before it is read: corrected cells, joined columns, a row for each cause."""

import re
from dataclasses import replace
from functools import partial

import numpy as np
from django.utils.translation import gettext as _

from cmms.core.errors import InputError
from cmms.core.sheets.cells import Cells, Labels
from cmms.core.sheets.durations import unit_in
from cmms.core.sheets.limits import check_area
from cmms.core.sheets.tables import SheetTable
from cmms.core.sheets.words import clean
from cmms.core.text import match_key
from cmms.exchange.logs.columns.cost_headers import parts_of_cost
from cmms.exchange.logs.columns.mapping import CAUSE_COLUMNS, named_columns, require_column
from cmms.exchange.logs.options import JOINER, ReaderOptions

__all__ = ["corrected", "filled_down", "with_a_row_for_each_cause", "with_joined_columns"]

_NO_TIME = re.compile(r"[-–0.,: ]*|n/?a|nan|null", re.IGNORECASE)
_DITTO = ("", '"', "〃", "-//-", '-"-')
_LONGEST_FILLED = 200


def corrected(table: SheetTable, options: ReaderOptions) -> SheetTable:
    texts: dict[int, dict[int, str]] = {}
    for place, cells in options.corrections.items():
        sheet, _mark, row = place.rpartition("!")
        if sheet and match_key(sheet) != match_key(table.sheet):
            continue
        for index in np.flatnonzero(table.rows == int(row)).tolist():
            for header, text in cells.items():
                texts.setdefault(require_column(table, header, "corrections"), {})[index] = text
    columns = list(table.columns)
    for at, by_row in texts.items():
        columns[at] = columns[at].replaced(np.array(list(by_row)), Cells.of(by_row.values()))
    return replace(table, columns=columns)


def filled_down(table: SheetTable, options: ReaderOptions) -> SheetTable:
    """Not into a row that is empty or a mere title, and not from a cell too long to be a name or a date."""
    if not options.fill_down:
        return table
    columns = list(table.columns)
    has_content = np.sum([column.filled for column in columns], axis=0) > 1
    for at in (require_column(table, header, "fill_down") for header in options.fill_down):
        labels = Labels.of(columns[at])
        written = labels.map(lambda text: text not in _DITTO)
        above = np.maximum.accumulate(np.where(written, np.arange(len(written)), 0))
        short = labels.map(lambda text: len(text) <= _LONGEST_FILLED)[above]
        columns[at] = columns[at][np.where(has_content & short, above, np.arange(len(above)))]
    return replace(table, columns=columns)


def with_joined_columns(table: SheetTable, options: ReaderOptions) -> SheetTable:
    """A column for each "Line + Equipment" or "Year + Month + Day" that the options name, and for a cost in parts."""
    for field, header in ({"cost": JOINER.join(parts_of_cost(table.headers))} | named_columns(options)).items():
        if JOINER not in header or header in table.headers:
            continue
        chosen = [require_column(table, name, "columns") for name in header.split(JOINER)]
        parts = [Labels.of(table.columns[at]) for at in chosen]
        numbers = all(sum(map(str.isdecimal, part.values)) * 2 >= len(part.values) for part in parts)
        mark = JOINER if field == "cost" else " "
        if field in ("date", "start", "end_date", "end") and len(parts) == 3:
            mark = "-"
        elif field in ("start", "end", "repair_start", "duration") and numbers:
            mark, parts = ":", [part.renamed(lambda text: text.zfill(2)) for part in parts]
        joined = Labels.combined(parts, partial(_joined, mark))
        table = table.with_column(header, joined.cells(), chosen)
    return table


def _joined(mark: str, *parts: str) -> str:
    text = clean(mark.join(parts))
    return text if text.strip("-:0 ") else ""


def with_a_row_for_each_cause(table: SheetTable, options: ReaderOptions) -> SheetTable:
    """Each filled cell of the causes' columns becomes a row, with the column's header as its reason."""
    if not options.causes:
        return table
    if options.columns.get("duration"):
        raise InputError(_("A log has either one duration column or a column for each cause."), field="columns")
    chosen = list(dict.fromkeys(require_column(table, header, "causes") for header in options.causes))
    lost = np.column_stack([~Labels.of(table.columns[at]).map(_NO_TIME.fullmatch) for at in chosen])
    rows, which = np.nonzero(lost)
    check_area(len(rows), len(table.columns))
    names = [table.name(at) for at in chosen]
    added = [
        Cells.of(names)[which],
        Cells.joined([table.columns[at] for at in chosen])[which * len(table.rows) + rows],
        Cells.of(unit_in(name) or "" for name in names)[which],
    ]
    kept = [Cells.repeated("", len(rows)) if at in chosen else column[rows] for at, column in enumerate(table.columns)]
    # A header of dashes means nothing, and still marks the table's width.
    headers = ["-" if at in chosen else header for at, header in enumerate(table.headers)]
    return replace(
        table,
        headers=[*headers, *CAUSE_COLUMNS.values()],
        columns=[*kept, *added],
        rows=table.rows[rows],
        derived=table.derived + len(added),
    )
