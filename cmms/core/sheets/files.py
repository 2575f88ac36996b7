"""From a file to its sheets. The content decides the format, never the file's name."""

from pathlib import Path

from django.utils.translation import gettext as _

from .delimited import read_delimited
from .grid import Grid
from .limits import MAX_BYTES, SheetError, check_size
from .workbooks import is_workbook, read_workbook

__all__ = ["load_bytes", "read_grids"]

_MARKUP = (b"<!doctype", b"<html", b"<?xml", b"<table", b"mime-version:")
_OTHER_FORMATS = (b"%pdf", b"\x1f\x8b", b"{\\rtf", b'{"', b"[{")


def load_bytes(path: Path) -> bytes:
    try:
        check_size(path.stat().st_size)
        with path.open("rb") as stream:
            return stream.read(MAX_BYTES + 1)
    except OSError as error:
        raise SheetError(
            _("The file %(path)s cannot be opened: %(cause)s.") % {"path": path, "cause": error.strerror}
        ) from None


def read_grids(data: bytes, *, encoding: str | None = None) -> list[Grid]:
    """Every sheet of a workbook, or the one sheet that a text file is. Raises SheetError."""
    check_size(len(data))
    if is_workbook(data):
        return read_workbook(data)
    head = data[:200].lstrip(b"\xef\xbb\xbf \t\r\n").lower()
    if head.startswith(_MARKUP):
        raise SheetError(_("This is a web page or XML, whatever its name says. Open it in Excel and save it as XLSX."))
    if head.startswith(_OTHER_FORMATS):
        raise SheetError(_("This is not a table. The file must be CSV, TSV, XLSX, XLS or ODS."))
    return [read_delimited(data, encoding)]
