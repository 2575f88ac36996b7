"""Stops whose dates are on another sheet: both sheets have a column such as the number of the batch."""

import re
from dataclasses import replace

import numpy as np
from django.utils.translation import gettext as _

from cmms.core.errors import InputError
from cmms.core.sheets.cells import Cells, Labels
from cmms.core.sheets.grid import Grid
from cmms.core.sheets.tables import SheetTable
from cmms.core.sheets.words import fold, quote
from cmms.exchange.logs.columns.contents import Contents, Holds
from cmms.exchange.logs.columns.headers import meanings

__all__ = ["below", "with_dates_by"]

_HEADER_ROWS = 30
_CLOCK = re.compile(r"[ T]\d\d?:\d\d.*")


def below(grid: Grid, header: str) -> tuple[SheetTable, int] | None:
    """The table under the lowest of the first rows that has this header, and the header's column."""
    for index in reversed(range(min(grid.height, _HEADER_ROWS))):
        row = grid.row(index)
        if fold(header) and fold(header) in (folded := list(map(fold, row))):
            columns, rows = [column[index + 1 :] for column in grid.columns], np.arange(index + 2, grid.height + 1)
            return SheetTable(grid.name, row, columns, rows, index + 1), folded.index(fold(header))
    return None


def with_dates_by(header: str, grid: Grid, grids: list[Grid]) -> Grid:
    """The sheet with each row's date and machine from the other sheet. A batch's clock time is not its stops'."""
    own = below(grid, header)
    others = (found for other in grids if other is not grid and (found := below(other, header)))
    other = next(((table, key, date) for table, key in others if (date := _date_column(table, key)) is not None), None)
    if own is None or other is None:
        message = _("The column %(header)s must be on this sheet, and on another that has dates.")
        raise InputError(message % {"header": quote(header)}, field="join")
    table, key, date = other
    keys = Labels.of(own[0].columns[own[1]])
    brought = {"(date)": Labels.of(table.columns[date]).renamed(lambda text: _CLOCK.sub("", text))}
    for at, name in enumerate(table.headers):
        if at != key and meanings(name).get("machine", 0) > 50:
            brought[name] = Labels.of(table.columns[at])
    added = []
    for name, values in brought.items():
        lookup = _by_key(Labels.of(table.columns[key]), values)
        looked_up = Labels(keys.codes, [lookup.get(one, "") for one in keys.values]).cells()
        added.append(Cells.joined([Cells.of([""] * (own[0].header_row - 1) + [name]), looked_up]))
    return replace(grid, columns=[*grid.columns, *added])


def _date_column(table: SheetTable, key: int) -> int | None:
    contents = Contents(table)
    dated = (at for at in range(len(table.headers)) if at != key and contents.times(at) in (Holds.DATES, Holds.MOMENTS))

    def merit(at: int) -> float:
        scores = meanings(table.headers[at])
        return max(scores.get("date", 0), scores.get("start", 0)) - contents.share(at, str.isdecimal)

    return max(dated, key=merit, default=None)


def _by_key(keys: Labels, values: Labels) -> dict[str, str]:
    """A key with two different values has none, so that its rows are listed as problems and not misdated."""
    found: dict[str, str] = {}
    for key, value in zip(keys.map(str, object), values.map(str, object), strict=True):
        found[key] = value if key and found.get(key, value) == value else ""
    return found
