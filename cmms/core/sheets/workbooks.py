"""XLSX, XLS and ODS. Native cells become text in one form: ISO dates, h:mm:ss and a decimal point."""

import io
import re
import zipfile
import zlib
from datetime import date, datetime, time, timedelta

import numpy as np
from django.utils.translation import gettext as _
from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from . import limits
from .grid import Cells, Grid, transpose
from .limits import SheetError, check_area

__all__ = ["is_workbook", "read_workbook"]

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_WIDE_CELL = re.compile(rb' r="([A-Z]{2,})\d+"[^>/]*>')
_CELL_ROW = re.compile(rb' r="[A-Z]+(\d{4,12})"[^>/]*>')
_ODS_REPEAT = re.compile(
    rb'number-rows-repeated="(\d{4,12})"[^>]*>(?:<[^>]*/>)*<[^>]*value-type'
    rb'|number-columns-repeated="(\d{4,12})"[^>]*value-type'
)
_CHUNK = 8 * limits.MEGABYTE


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND_FILE))


def read_workbook(data: bytes) -> list[Grid]:
    damaged = SheetError(_("The workbook is damaged, or is not XLSX, XLS or ODS. Open it and save it again."))
    try:
        if data.startswith(_ZIP):
            _check_archive(data)
        return _read_sheets(data)
    except PasswordError:
        raise SheetError(_("The workbook is protected by a password. Save a copy without one.")) from None
    except (SheetError, KeyboardInterrupt, SystemExit):
        raise
    except (zipfile.BadZipFile, zlib.error):
        raise damaged from None
    except BaseException as error:  # The parser is in Rust, and its panics are not Exceptions.
        raise damaged from error


def _check_archive(data: bytes) -> None:
    """The parser holds a sheet as one full rectangle, so its size must be known before it is opened."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > limits.MAX_UNPACKED_BYTES:
            raise SheetError(
                _("The workbook unpacks to more than %(limit)d MB. Save the log as CSV, or split it.")
                % {"limit": limits.MAX_UNPACKED_BYTES // limits.MEGABYTE}
            )
        for member in archive.infolist():
            rows, columns = 1, 1
            # Reading to the end also proves the stated size: a longer member fails its checksum.
            with archive.open(member) as stream:
                tail = b""
                while chunk := stream.read(_CHUNK):
                    found = _extent(tail + chunk)
                    rows, columns, tail = max(rows, found[0]), max(columns, found[1]), chunk[-500:]
            check_area(rows, columns)


def _extent(xml: bytes) -> tuple[int, int]:
    rows = max(map(int, _CELL_ROW.findall(xml)), default=1)
    columns = max((_column_number(letters) for letters in set(_WIDE_CELL.findall(xml))), default=1)
    if b"-repeated" in xml:
        for down, across in _ODS_REPEAT.findall(xml):
            rows, columns = max(rows, int(down or 1)), max(columns, int(across or 1))
    return rows, columns


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters[:6])))


def _read_sheets(data: bytes) -> list[Grid]:
    grids: list[Grid] = []
    with CalamineWorkbook.from_filelike(io.BytesIO(data)) as workbook:
        for about in workbook.sheets_metadata:
            if about.typ != SheetTypeEnum.WorkSheet:
                continue
            sheet = workbook.get_sheet_by_name(about.name)
            last_row, last_column = sheet.end or (0, 0)
            check_area(last_row + sum(max(grid.height - 1, 0) for grid in grids) + 1, 1)
            check_area(last_row + 1, last_column + 1)
            columns = [_as_text(column) for column in transpose(sheet.to_python(skip_empty_area=False))]
            _fill_merged(sheet, columns)
            grids.append(Grid(about.name, columns, hidden=about.visible != SheetVisibleEnum.Visible))
    return grids


def _fill_merged(sheet: CalamineSheet, columns: list[Cells]) -> None:
    """A machine or date merged down over several rows belongs to each of them."""
    for (top, left), (bottom, _right) in sheet.merged_cell_ranges or ():
        if bottom > top and left < len(columns) and top < len(columns[left]):
            columns[left][top + 1 : bottom + 1] = columns[left][top]


def _as_text(column: Cells) -> Cells:
    kinds = set(map(type, column))
    if kinds == {str}:
        return column
    # The parser hands over a moment at midnight as a bare date.
    midnight = " 00:00:00" if datetime in kinds else ""
    return np.array([cell if type(cell) is str else _text(cell, midnight) for cell in column], dtype=object)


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
