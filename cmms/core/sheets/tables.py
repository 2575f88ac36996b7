"""Finding the table in a sheet: below its titles, under a header of one or two rows, which may be repeated."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from .cells import Cells, Integers
from .grid import Grid
from .words import fold

__all__ = ["SheetTable", "find_tables"]

_HEADER_SEARCH_ROWS = 200


@dataclass(frozen=True)
class SheetTable:
    """Columns of text under their headers. `rows` holds each row's number as a spreadsheet program shows it."""

    sheet: str
    headers: list[str]
    columns: list[Cells]
    rows: Integers
    header_row: int
    separator: str = ""
    derived: int = 0
    """How many of the last columns are not in the file, but were worked out from the others."""
    parts: dict[int, list[int]] = field(default_factory=dict)
    """For each of those, the columns that it was made of."""

    def with_column(self, header: str, cells: Cells, parts: Sequence[int]) -> "SheetTable":
        return replace(
            self,
            headers=[*self.headers, header],
            columns=[*self.columns, cells],
            derived=self.derived + 1,
            parts=self.parts | {len(self.columns): list(parts)},
        )

    def find(self, header: str) -> int | None:
        """The column with this header: as typed, or else whatever its case, accents and spacing."""
        if header.strip() in self.headers:
            return self.headers.index(header.strip())
        if header.strip() in (names := [f"({at + 1})" for at in range(len(self.headers))]):
            return names.index(header.strip())
        folded = [fold(name) for name in self.headers]
        return folded.index(fold(header)) if fold(header) and fold(header) in folded else None

    def name(self, column: int) -> str:
        """The header, or for a column without one its number: "(3)"."""
        return self.headers[column] or f"({column + 1})"

    def option_name(self, column: int) -> str:
        """A name that can stand before the "=" of an option."""
        return f"({column + 1})" if "=" in self.headers[column] else self.name(column)

    def sample(self, column: int, size: int = 300) -> Cells:
        """Filled cells from all along a column."""
        cells = self.columns[column]
        spread = cells[:: max(1, len(cells) // size)]
        filled = spread[spread.filled]
        if len(filled) < size / 10 and len(spread) < len(cells):
            filled = cells[cells.filled][:size]
        return filled


def find_tables(grid: Grid, merit: Callable[[Sequence[str]], float]) -> list[SheetTable]:
    """The sheet's table, cut wherever its header returns in another order; nothing if no row has any merit.

    `merit` says how much a row looks like the header that the caller is after.
    """
    found = _find_header(grid, merit)
    if found is None:
        return []
    at, headers = found
    body = np.ones(grid.height, bool)
    parts = [(at, headers)]
    printed = grid.row(at)
    for index in _repeats(grid, at):
        body[index] = False
        row = grid.row(index)
        names = headers if row == printed else row
        if list(map(fold, names)) != list(map(fold, parts[-1][1])):
            parts.append((index, names))
    ends = [start for start, _names in parts[1:]] + [grid.height]
    tables = []
    for (start, names), end in zip(parts, ends, strict=True):
        rows = np.flatnonzero(body[start + 1 : end]) + start + 1
        pick = slice(start + 1, end) if len(rows) == end - start - 1 else rows
        columns = [column[pick] for column in grid.columns]
        tables.append(SheetTable(grid.name, _distinct(names), columns, rows + 1, start + 1, grid.separator))
    return tables


def _find_header(grid: Grid, merit: Callable[[Sequence[str]], float]) -> tuple[int, list[str]] | None:
    best: tuple[int, list[str]] | None = None
    best_merit = 0.0
    above: list[str] = []
    for index in range(min(grid.height, _HEADER_SEARCH_ROWS)):
        row = grid.row(index)
        filled = [cell for cell in row if cell]
        # A header holds words. Data rows that happen to say "Breakdown" or "Machine" also hold dates and numbers.
        numeric = [cell for cell in filled if cell[0].isdigit()]
        if len(numeric) < len(filled) and (len(numeric) <= len(filled) // 4 or all(map(str.isdecimal, numeric))):
            readings = [row, _joined(above, row)] if sum(map(bool, above)) > 1 else [row]
            for headers in readings:
                if (value := merit(headers)) > best_merit:
                    best, best_merit = (index, headers), value
            above = [] if numeric else row
        else:
            above = []
            if best and best[0] == index - 1 and filled and best_merit >= 3:
                break
    return best


def _joined(above: list[str], row: list[str]) -> list[str]:
    """A two-row header as one: "Start" over "Date" and "Time" gives "Start Date" and "Start Time"."""
    headers, group = [], ""
    for upper, lower in zip(above, row, strict=True):
        headers.append(lower if upper == lower else f"{upper or (group if lower else '')} {lower}".strip())
        group = upper if lower and upper != lower else ""
    return headers


def _repeats(grid: Grid, at: int) -> list[int]:
    named = [column for column in grid.columns if column[at].strip()]
    names = {fold(column[at]) for column in named}
    spellings = {spell(column[at]) for column in named for spell in (str, str.strip, str.upper, str.lower, str.title)}
    suspects = np.zeros(grid.height, bool)
    for column in named[:2]:
        suspects |= column.among(spellings)
    suspects[: at + 1] = False
    for column in named[2:4]:
        rows = np.flatnonzero(suspects)
        header = column[at]
        suspects[rows] = [not cell[:1].isdigit() or cell == header for cell in column[rows]]
    return [
        int(index)
        for index in np.flatnonzero(suspects)
        if sum(fold(column[index]) in names for column in grid.columns if column[index]) > len(named) * 0.6
    ]


def _distinct(headers: list[str]) -> list[str]:
    """Headers on one line each, with a number after any that came before: "Time", "Time #2"."""
    seen: dict[str, int] = {}
    names = []
    for header in (" ".join(header.split()) for header in headers):
        seen[header] = seen.get(header, 0) + 1
        names.append(f"{header} #{seen[header]}" if header and seen[header] > 1 else header)
    return names
