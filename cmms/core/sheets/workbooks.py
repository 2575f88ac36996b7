"""XLSX, XLS and ODS. Native cells become text in one form: ISO dates, h:mm:ss and a decimal point."""

import io
import zipfile
import zlib
from datetime import date, datetime, time, timedelta
from itertools import zip_longest

from django.utils.translation import gettext as _
from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from .cells import Labels
from .extent import WorkbookExtent
from .grid import Grid
from .limits import SheetError
from .surveys import Merges, survey_archive, survey_xls
from .zeros import ZeroFormats

__all__ = ["is_workbook", "read_workbook"]

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND_FILE))


def read_workbook(data: bytes) -> list[Grid]:
    damaged = SheetError(_("The workbook is damaged, or is not XLSX, XLS or ODS. Open it and save it again."))
    try:
        extent, merges = WorkbookExtent(), {}
        if data.startswith(_ZIP):
            merges = survey_archive(data, extent)
        else:
            survey_xls(data, extent)
        extent.finish()
        return _read_sheets(data, merges)
    except PasswordError:
        raise SheetError(_("The workbook is protected by a password. Save a copy without one.")) from None
    except (SheetError, KeyboardInterrupt, SystemExit):
        raise
    except (zipfile.BadZipFile, zlib.error):
        raise damaged from None
    except BaseException as error:  # The parser is in Rust, and its panics are not Exceptions.
        raise damaged from error


def _read_sheets(data: bytes, merges: Merges) -> list[Grid]:
    # Counted again, since several sheets may name one part of the archive, and merged cells are yet to be filled.
    extent = WorkbookExtent()
    zeros = ZeroFormats(data) if data.startswith(_ZIP) else None
    grids: list[Grid] = []
    with CalamineWorkbook.from_filelike(io.BytesIO(data)) as workbook:
        for about in workbook.sheets_metadata:
            if about.typ != SheetTypeEnum.WorkSheet:
                continue
            sheet = workbook.get_sheet_by_name(about.name)
            last_row, last_column = sheet.end or (0, 0)
            extent.next_sheet()
            extent.reach(last_row + 1, last_column + 1)
            columns = [
                _as_text(column) for column in zip_longest(*sheet.to_python(skip_empty_area=False), fillvalue="")
            ]
            if zeros:
                zeros.restore(about.name, columns)
            extent.fill(0, sum(sum(map(len, column)) for column in columns))
            ranges = [(top, bottom, left) for (top, left), (bottom, _right) in sheet.merged_cell_ranges or ()]
            _fill_merged(ranges or merges.get(about.name, []), columns, extent)
            # Each text once, however many cells have it.
            cells = [Labels.as_written(column).cells() for column in columns]
            grids.append(Grid(about.name, cells, hidden=about.visible != SheetVisibleEnum.Visible))
    return grids


def _fill_merged(ranges: list[tuple[int, int, int]], columns: list[list[str]], extent: WorkbookExtent) -> None:
    """A machine or date merged down over several rows belongs to each of them."""
    for top, bottom, left in ranges:
        if bottom > top and left < len(columns) and top < len(columns[left]) and (text := columns[left][top]):
            below = len(columns[left][top + 1 : bottom + 1])
            extent.fill(below, below * len(text))
            columns[left][top + 1 : bottom + 1] = [text] * below


def _as_text(column: tuple[object, ...]) -> list[str]:
    # The parser hands over a moment at midnight as a bare date.
    midnight = " 00:00:00" if datetime in map(type, column) else ""
    return [cell if type(cell) is str else _text(cell, midnight) for cell in column]


def _text(cell: object, midnight: str) -> str:
    # Serial numbers carry rounding noise: 07:15 may arrive as 07:14:59.999.
    if isinstance(cell, datetime):
        return (min(cell, datetime(9999, 1, 1)) + timedelta(milliseconds=500)).isoformat(" ", "seconds")
    if isinstance(cell, date):
        return cell.isoformat() + midnight
    if isinstance(cell, time):
        cell = timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second, microseconds=cell.microsecond)
    if isinstance(cell, timedelta):
        seconds = abs(round(cell.total_seconds()))
        return f"{'-' if cell < timedelta() else ''}{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return str(cell)
