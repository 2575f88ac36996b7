"""An XLSX cell that holds 417 in the format 00000 shows 00417, which is the code that its author means."""

import io
import zipfile
from collections.abc import Callable, Sequence
from pathlib import PurePosixPath
from xml.parsers import expat

from .surveys import cell_place

__all__ = ["ZeroFormats"]

_MOST_DIGITS = 30


class ZeroFormats:
    """Of a workbook that has been surveyed. A sheet is read again only if the workbook has such a format."""

    def __init__(self, data: bytes) -> None:
        self._archive = zipfile.ZipFile(io.BytesIO(data))
        self._widths = _widths(self._archive)
        parts = _sheet_parts(self._archive) if self._widths else {}
        # Each part once, however many sheets name it.
        self._parts = {name: part for part, name in {part: name for name, part in parts.items()}.items()}

    def restore(self, sheet: str, columns: Sequence[list[str]]) -> None:
        def note(tag: str, values: dict[str, str]) -> None:
            if tag == "c" and values.get("s") in self._widths and values.get("t", "n") == "n":
                row, column = cell_place(values.get("r", ""))
                if 0 < column <= len(columns) and 0 < row <= len(cells := columns[column - 1]):
                    text = cells[row - 1]
                    cells[row - 1] = text.zfill(self._widths[values["s"]]) if text.isdecimal() else text

        if sheet in self._parts:
            _walk(self._archive, self._parts[sheet], note)


def _widths(archive: zipfile.ZipFile) -> dict[str, int]:
    """The digits that each zero-filling style shows, by the style's number."""
    digits: dict[str, int] = {}
    formats: list[str] = []
    section = ""

    def note(tag: str, values: dict[str, str]) -> None:
        nonlocal section
        if tag in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
            section = tag
        elif (section, tag) == ("numFmts", "numFmt"):
            code = values.get("formatCode", "")
            if 1 < len(code) <= _MOST_DIGITS and not code.strip("0"):
                digits[values.get("numFmtId", "")] = len(code)
        elif (section, tag) == ("cellXfs", "xf") and digits:
            formats.append(values.get("numFmtId", ""))

    _walk(archive, "xl/styles.xml", note)
    return {str(style): digits[key] for style, key in enumerate(formats) if key in digits}


def _sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    targets: dict[str, str] = {}
    parts: dict[str, str] = {}

    def note(tag: str, values: dict[str, str]) -> None:
        if tag == "Relationship":
            targets[values.get("Id", "")] = str(PurePosixPath("/xl", values.get("Target", "")))[1:]
        elif tag == "sheet":
            key = next((value for name, value in values.items() if name.endswith(":id")), "")
            parts[values.get("name", "")] = targets.get(key, "")

    _walk(archive, "xl/_rels/workbook.xml.rels", note)
    _walk(archive, "xl/workbook.xml", note)
    return parts


def _walk(archive: zipfile.ZipFile, part: str, note: Callable[[str, dict[str, str]], None]) -> None:
    def refuse(*_declaration: object) -> None:
        raise zipfile.BadZipFile("a document type")

    if part in archive.namelist():
        parser = expat.ParserCreate()
        parser.StartDoctypeDeclHandler = refuse
        parser.StartElementHandler = lambda tag, values: note(tag.rpartition(":")[2], values)
        with archive.open(part) as stream:
            parser.ParseFile(stream)
