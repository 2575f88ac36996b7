"""From a file to the raw cells of each field, over all the sheets that hold the log."""

import re
from dataclasses import dataclass
from pathlib import PurePath

import numpy as np
from django.utils.translation import gettext as _

from cmms.core.sheets.cells import Cells, Labels, Mask
from cmms.core.sheets.durations import unit_in
from cmms.core.sheets.moments import MONTHS
from cmms.core.sheets.tables import SheetTable
from cmms.core.sheets.words import fold, quote, split_words
from cmms.core.text import match_key
from cmms.exchange.logs.columns.mapping import require_column
from cmms.exchange.logs.findings import Findings, Places
from cmms.exchange.logs.options import ReaderOptions
from cmms.exchange.logs.tables.finding import LogTable
from cmms.exchange.logs.values.category_words import category_of
from cmms.plant.spec import PlantSpec

__all__ = ["Source", "gather"]

_PLAIN_SHEET = re.compile(r"(sheet|list|tabelle|hoja|planilha|folha|plan|q|kw|week|data|log|export)?\d{0,2}")
_PERIOD = re.compile(r"\b(\d\d? )?(19|20)\d\d( ?\d\d?)?\b")


@dataclass(frozen=True)
class Source:
    """Raw cells by field, the same rows in each. A field that no table has is absent."""

    cells: dict[str, Cells]
    places: Places
    headers: dict[str, str]
    separator: str
    has_end_column: Mask
    overflows: Mask
    """The row has more cells than its header."""
    first_cells: Cells
    wanted: Mask
    """Where rows are states, those that `where` leaves out are still here, since they end the stops."""

    def __len__(self) -> int:
        return len(self.places)

    def labels(self, field: str) -> Labels:
        return Labels.of(self.cells[field]) if field in self.cells else Labels.blank(len(self))

    def text(self, row: int, *fields: str) -> str:
        return quote(" ".join(self.cells[field][row].strip() for field in fields if field in self.cells))


def gather(
    log_tables: list[LogTable], file_name: str, options: ReaderOptions, plant: PlantSpec, findings: Findings
) -> Source:
    """The tables one after another, less the rows that `options.where` leaves out."""
    wanted = [_wanted_rows(log_table.table, options) for log_table in log_tables]
    if options.where:
        kept, total = sum(int(rows.sum()) for rows in wanted), sum(map(len, wanted))
        findings.decide(_("Rows chosen by their values: %(kept)d of %(total)d.") % {"kept": kept, "total": total})
    names = [log_table.table.sheet for log_table in log_tables]
    # One sheet called "Maintenance" is the maintenance department's log. Beside "Repairs" it is a category.
    by_category = len(set(map(category_of, names)) - {None}) > 1 and options.columns.get("category") != ""
    by_sheet = not by_category and _sheets_name_machines(names, plant)
    pieces = [_cells(log_table, file_name, by_sheet, options, findings) for log_table in log_tables]
    sizes = [len(log_table.table.rows) for log_table in log_tables]
    for piece, name, size in zip(pieces, names, sizes, strict=True) if by_category else ():
        piece.setdefault("category", Cells.repeated(name, size))
    everything = np.concatenate(wanted)
    states = options.layout in ("events", "samples")
    pick = slice(None) if states or everything.all() else everything

    def joined(field: str) -> Cells:
        columns = [
            piece[field] if field in piece else Cells.repeated("", n) for piece, n in zip(pieces, sizes, strict=True)
        ]
        return Cells.joined(columns)[pick]

    sheets = Labels(np.repeat(np.arange(len(log_tables)), sizes)[pick], names).renamed(str)
    return Source(
        {field: joined(field) for field in dict.fromkeys(field for piece in pieces for field in piece)},
        Places(sheets, np.concatenate([log_table.table.rows for log_table in log_tables])[pick]),
        {field: header for log_table in reversed(log_tables) for field, header in log_table.headers.items()},
        log_tables[0].table.separator,
        np.repeat([states or "end" in log_table.mapping for log_table in log_tables], sizes)[pick],
        np.concatenate([_overflows(log_table.table) for log_table in log_tables])[pick],
        Cells.joined([log_table.table.columns[0] for log_table in log_tables])[pick],
        everything[pick],
    )


def _sheets_name_machines(sheets: list[str], plant: PlantSpec) -> bool:
    """Not if they are "Sheet1", or differ only by their month or year."""
    if any(map(plant.machine, sheets)):
        return True
    undated = [_PERIOD.sub("", " ".join(word for word in split_words(sheet) if word not in MONTHS)) for sheet in sheets]
    stems = {fold(name) for name in undated}
    return not all(map(_PLAIN_SHEET.fullmatch, stems)) and len(stems) >= min(2, len(set(sheets)))


def _cells(
    log_table: LogTable, file_name: str, by_sheet: bool, options: ReaderOptions, findings: Findings
) -> dict[str, Cells]:
    table = log_table.table
    cells = {field: table.columns[column] for field, column in log_table.mapping.items()}
    if "machine" not in cells:
        code = options.default_machine or (table.sheet if by_sheet else PurePath(file_name).stem.strip() or "log")
        cells["machine"] = Cells.repeated(code, len(table.rows))
        if not options.default_machine:
            message = _("There is no machine column, so the stops belong to one machine, %(code)s.")
            findings.warn("no_machine_column", message % {"code": quote(code)})
    if "duration" in cells and (unit := unit_in(log_table.headers["duration"])):
        stated = cells.get("duration_unit")
        cells["duration_unit"] = Cells.repeated(unit, len(table.rows))
        if stated is not None:
            cells["duration_unit"] = cells["duration_unit"].replaced(
                np.flatnonzero(stated.filled), stated[stated.filled]
            )
    return cells


def _wanted_rows(table: SheetTable, options: ReaderOptions) -> Mask:
    rows = np.ones(len(table.rows), bool)
    for header, values in options.where.items():
        excludes = header.endswith("!") and header not in table.headers
        labels = Labels.of(table.columns[require_column(table, header[:-1] if excludes else header, "where")])
        rows &= labels.renamed(match_key).map(set(map(match_key, values)).__contains__) != excludes
    return rows


def _overflows(table: SheetTable) -> Mask:
    """Beside a table in a workbook stand notes; in a text file, extra cells mean a separator without quotes."""
    rows = np.zeros(len(table.rows), bool)
    if table.separator:
        own = len(table.headers) - table.derived
        last_named = max((at for at, header in enumerate(table.headers[:own]) if header), default=own)
        for column in table.columns[last_named + 1 : own]:
            rows |= column.filled
    return rows
