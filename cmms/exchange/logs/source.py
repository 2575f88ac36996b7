"""From a file to the raw cells of each field, over all the sheets that hold the log."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import PurePath

import numpy as np
from django.utils.translation import gettext as _

from cmms.core.errors import InputError
from cmms.core.sheets.durations import unit_in
from cmms.core.sheets.grid import Cells, Grid, Labels, Mask, repeated
from cmms.core.sheets.moments import MONTHS
from cmms.core.sheets.tables import Table, find_tables
from cmms.core.sheets.words import fold, quote, split_words
from cmms.core.text import did_you_mean, match_key
from cmms.plant.spec import PlantSpec

from .derived import with_derived_columns
from .findings import Findings, Places, listed
from .headers import header_merit
from .mapping import doubts, map_columns, require_column
from .options import ReaderOptions

__all__ = ["Part", "Source", "find_parts", "gather", "log_tables", "widest_row"]

_PLAIN_SHEET = re.compile(r"(sheet|list|tabelle|hoja|planilha|folha|plan|q|kw|week|data|log|export)?\d{0,2}")
_PERIOD = re.compile(r"\b(\d\d? )?(19|20)\d\d( ?\d\d?)?\b")


@dataclass(frozen=True, eq=False)
class Part:
    """One table of the log, and which of its columns is which field."""

    table: Table
    mapping: dict[str, int]

    @property
    def headers(self) -> dict[str, str]:
        return {field: self.table.headers[column] for field, column in self.mapping.items()}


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

    def __len__(self) -> int:
        return len(self.places)

    def labels(self, field: str) -> Labels:
        return Labels.of(self.cells[field]) if field in self.cells else Labels.blank(len(self))

    def text(self, row: int, *fields: str) -> str:
        return quote(" ".join(self.cells[field][row].strip() for field in fields if field in self.cells))


def log_tables(grid: Grid, options: ReaderOptions) -> list[Table]:
    wanted = {fold(header) for header in options.columns.values()} - {""}
    return [with_derived_columns(table) for table in find_tables(grid, partial(_merit, wanted))]


def _merit(wanted: set[str], headers: Sequence[str]) -> float:
    return header_merit(headers) + 2 * len(wanted.intersection(map(fold, headers)) if wanted else ())


def find_parts(grids: list[Grid], options: ReaderOptions, plant: PlantSpec, findings: Findings) -> list[Part]:
    """The tables that hold the log: the best one, and all that have the same essential columns."""
    grids = _chosen_sheets(grids, options, findings)
    parts: list[Part] = []
    refusals: list[InputError] = []
    for table in (table for grid in grids for table in log_tables(grid, options)):
        try:
            part = Part(table, map_columns(table, options, plant))
        except InputError as error:
            refusals.append(error)
            continue
        if part.mapping.keys() & {"start", "date"} or part.mapping.keys() >= {"end", "duration"}:
            parts.append(part)
    if not parts:
        raise refusals[0] if refusals else _no_log(grids)
    best = max(parts, key=lambda part: (sum(_essentials(part)), len(part.table.rows)))
    # One text file is one log, and a month's sheet may lack the clock times that the others have.
    kept = [part for part in parts if part.table.separator or _essentials(part)[1:] == _essentials(best)[1:]]
    _say_which(grids, kept, findings)
    for part in kept:
        for doubt in doubts(part.table, part.mapping, options):
            findings.warn("unused_column", doubt)
    return kept


def _essentials(part: Part) -> tuple[bool, bool, bool]:
    fields = part.mapping.keys()
    return "start" in fields, bool(fields & {"end", "duration"}), "machine" in fields


def _chosen_sheets(grids: list[Grid], options: ReaderOptions, findings: Findings) -> list[Grid]:
    sheet = options.sheet
    names = [grid.name for grid in grids]
    if sheet and names != [""]:
        chosen = [grid for grid in grids if match_key(grid.name) == match_key(sheet)]
        if not chosen:
            message = _("There is no sheet %(sheet)s. The sheets are %(sheets)s.") % {
                "sheet": quote(sheet),
                "sheets": listed(names, quoted=True),
            }
            raise InputError(message + did_you_mean(sheet, names), field="sheet")
        return chosen
    if hidden := [grid.name for grid in grids if grid.hidden and log_tables(grid, options)]:
        message = _("Hidden sheets are read only if --sheet names one: %(sheets)s.")
        findings.warn("hidden_sheet", message % {"sheets": listed(hidden, quoted=True)})
    return [grid for grid in grids if not grid.hidden]


def widest_row(grids: list[Grid]) -> list[str]:
    """The likeliest header where no word of it is known."""
    rows = (grid.row(index) for grid in grids for index in range(min(grid.height, 20)))
    return max(([cell for cell in row if cell] for row in rows), key=len, default=[])


def _no_log(grids: list[Grid]) -> InputError:
    widest = widest_row(grids)
    if not widest:
        return InputError(_("The file is empty."))
    message = _(
        "No column says when the stops began. The first full row holds %(cells)s. "
        "A log needs a header row; name its column with --column start=HEADER."
    )
    return InputError(message % {"cells": listed(widest, quoted=True)}, field="columns")


def _say_which(grids: list[Grid], parts: list[Part], findings: Findings) -> None:
    read = dict.fromkeys(part.table.sheet for part in parts)
    if grids[0].separator:
        separator = {"\t": _("tabs"), ",": _("commas"), ";": _("semicolons")}.get(grids[0].separator)
        findings.decide(
            _("Read as %(encoding)s text, separated by %(separator)s.")
            % {"encoding": grids[0].encoding, "separator": separator or quote(grids[0].separator)}
        )
    else:
        findings.decide(_("Sheets read: %(sheets)s.") % {"sheets": listed(read, quoted=True)})
    if others := [grid for grid in grids if grid.name not in read and grid.height]:
        message = _("Sheets left out, since they hold no log like the one read: %(sheets)s. --sheet reads one of them.")
        message %= {"sheets": listed((grid.name for grid in others), quoted=True)}
        if any(grid.height > 1 and len(grid.columns) > 1 for grid in others):
            findings.warn("sheet_left_out", message)
        else:
            findings.decide(message)
    for part in parts:
        pairs = (f"{field} = {quote(header)}" for field, header in part.headers.items())
        findings.decide(_("Columns: %(pairs)s.") % {"pairs": ", ".join(pairs)})


def gather(parts: list[Part], file_name: str, options: ReaderOptions, plant: PlantSpec, findings: Findings) -> Source:
    """The parts one after another, less the rows that --where leaves out."""
    wanted = [_wanted_rows(part.table, options) for part in parts]
    if options.where:
        kept, total = sum(int(rows.sum()) for rows in wanted), sum(map(len, wanted))
        findings.decide(_("--where keeps %(kept)d of %(total)d rows.") % {"kept": kept, "total": total})
    by_sheet = _sheets_name_machines([part.table.sheet for part in parts], plant)
    pieces = [_cells(part, file_name, by_sheet, options, findings) for part in parts]
    sizes = [len(part.table.rows) for part in parts]
    everything = np.concatenate(wanted)
    pick = slice(None) if everything.all() else everything

    def joined(field: str) -> Cells:
        columns = [piece[field] if field in piece else repeated("", n) for piece, n in zip(pieces, sizes, strict=True)]
        return (columns[0] if len(columns) == 1 else np.concatenate(columns))[pick]

    sheets = Labels(np.repeat(np.arange(len(parts)), sizes)[pick], [part.table.sheet for part in parts]).renamed(str)
    return Source(
        {field: joined(field) for field in dict.fromkeys(field for piece in pieces for field in piece)},
        Places(sheets, np.concatenate([part.table.rows for part in parts])[pick]),
        {field: header for part in reversed(parts) for field, header in part.headers.items()},
        parts[0].table.separator,
        np.repeat(["end" in part.mapping for part in parts], sizes)[pick],
        np.concatenate([_overflows(part.table) for part in parts])[pick],
        np.concatenate([part.table.columns[0] for part in parts])[pick],
    )


def _sheets_name_machines(sheets: list[str], plant: PlantSpec) -> bool:
    """Not if they are "Sheet1", or differ only by their month or year."""
    if any(map(plant.machine, sheets)):
        return True
    undated = [_PERIOD.sub("", " ".join(word for word in split_words(sheet) if word not in MONTHS)) for sheet in sheets]
    stems = {fold(name) for name in undated}
    return not all(map(_PLAIN_SHEET.fullmatch, stems)) and len(stems) >= min(2, len(set(sheets)))


def _cells(part: Part, file_name: str, by_sheet: bool, options: ReaderOptions, findings: Findings) -> dict[str, Cells]:
    table = part.table
    cells = {field: table.columns[column] for field, column in part.mapping.items()}
    if "machine" not in cells:
        code = options.default_machine or (table.sheet if by_sheet else PurePath(file_name).stem.strip() or "log")
        cells["machine"] = repeated(code, len(table.rows))
        if not options.default_machine:
            message = _(
                "There is no machine column, so the stops belong to one machine, %(code)s. "
                "Name the column with --column machine=HEADER, or the machine with --default-machine CODE."
            )
            findings.warn("no_machine_column", message % {"code": quote(code)})
    if "duration" in cells and "duration_unit" not in cells and (unit := unit_in(part.headers["duration"])):
        cells["duration_unit"] = repeated(unit, len(table.rows))
    return cells


def _wanted_rows(table: Table, options: ReaderOptions) -> Mask:
    rows = np.ones(len(table.rows), bool)
    for header, values in options.where.items():
        labels = Labels.of(table.columns[require_column(table, header, "where")])
        rows &= labels.renamed(match_key).map(set(map(match_key, values)).__contains__)
    return rows


def _overflows(table: Table) -> Mask:
    """Beside a table in a workbook stand notes; in a text file, extra cells mean a separator without quotes."""
    rows = np.zeros(len(table.rows), bool)
    if table.separator:
        own = len(table.headers) - table.derived
        last_named = max(at for at, header in enumerate(table.headers[:own]) if header)
        for column in table.columns[last_named + 1 : own]:
            rows |= column != ""
    return rows
