"""CSV and its relatives."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import zip_longest

import numpy as np
from django.utils.translation import gettext as _

from .cells import Bytes, Cells
from .decoding import as_utf8
from .grid import Grid
from .limits import SheetError, check_area

__all__ = ["read_delimited"]

_SEPARATORS = "\t;|,"
_DECLARED = re.compile(r'"?sep=([\t -~])"?[;,\t]*\n', re.IGNORECASE)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_DATE = re.compile(r"\d{1,4}[-./] ?\d{1,2}[-./] ?\d{1,4}")
_VALUE = re.compile(r" *\d[-+\d.:/ TZAPM]*(,\d+)? *")
_SAMPLE_LINES = 300
_LONGEST_RECORD_LINES = 200
_BYTES_AT_A_TIME = 2**18
_BREAK, _QUOTE, _SPACE = b'\n" '


def read_delimited(data: bytes, encoding: str | None = None) -> Grid:
    data, encoding = as_utf8(data, encoding)
    head = _beginning(data, 20_000).rstrip("\x00")
    if len(_CONTROL.findall(head)) > 2 + len(head) / 100:
        raise SheetError(_("This is not a table. The file must be CSV, TSV, XLSX, XLS or ODS."))
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    data = data.replace(b"\x00", b"").rstrip(b"\x1a\n")
    text = _beginning(data, 300_000)
    if not text.strip() and not _beginning(data, len(data)).strip():
        raise SheetError(_("The file is empty."))
    lines = sum(int(np.count_nonzero(part == _BREAK)) for _start, part in _parts(data)) + 1
    if b'"' not in data or lines > 10_000_000:
        check_area(lines, 1)
    sample = text.split("\n")[:_SAMPLE_LINES]
    declared = _DECLARED.match(text)
    separator = declared[1] if declared and declared[1] != '"' else _separator(sample)
    widths = [len(_split(line, separator)) for line in sample]
    check_area(1, max(widths))
    columns = _read_plain(data, separator, max(widths), lines) or _read_regular(data, separator, max(widths), lines)
    if columns is None:
        columns = _read_irregular(_beginning(data, len(data)), separator, _usual_width(widths))
    return Grid("", columns, separator=separator, encoding=encoding)


def _beginning(data: bytes, characters: int) -> str:
    return codecs.getincrementaldecoder("utf-8")("surrogatepass").decode(data[: 4 * characters])[:characters]


def _parts(data: bytes) -> Iterator[tuple[int, Bytes]]:
    """Each with its place, and small enough for the processor's cache."""
    whole = np.frombuffer(data, np.uint8)
    return ((start, whole[start : start + _BYTES_AT_A_TIME]) for start in range(0, len(data), _BYTES_AT_A_TIME))


def _split(line: str, separator: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=separator != " "), [])
    except csv.Error:
        return line.split(separator)


def _usual_width(widths: list[int]) -> int:
    """The most frequent number of cells in a row that has several."""
    counts = Counter(width for width in widths if width > 1)
    return max(counts, key=lambda width: (counts[width], width), default=1)


def _separator(lines: list[str]) -> str:
    """The one that splits most rows and sets most dates and numbers free. On a tie, commas are part of the text."""

    def merit(separator: str) -> int:
        rows = (_split(line, separator) for line in lines if separator in line)
        return sum(1 + sum(bool(_VALUE.fullmatch(cell)) for cell in row[:50]) for row in rows if len(row) > 1)

    best = max(_SEPARATORS, key=merit)
    return best if merit(best) else ","


def _read_plain(data: bytes, separator: str, width: int, lines: int) -> list[Cells] | None:
    """For a program's export: no padding, as many cells in every line, and quotes only around cells that need none."""
    separators = sum(np.count_nonzero(part == ord(separator)) for _start, part in _parts(data))
    if separators != lines * (width - 1) or data[0] == _SPACE:
        return None
    check_area(lines, width)
    whole = np.frombuffer(data, np.uint8)
    marks, breaks = [], []
    for start, part in _parts(data):
        own = np.flatnonzero((part == ord(separator)) | (part == _BREAK))
        if (whole[start:].take(own + 1, mode="clip") == _SPACE).any():
            return None
        marks.append(own.astype(np.int32) + start)
        breaks.append(part[own] == _BREAK)
    if not np.concatenate(breaks)[width - 1 :: width].all():
        return None
    # Cell after cell, each lies between two of these.
    edges = np.concatenate([[-1], *marks, [len(data)]], dtype=np.int32)
    quotes = data.count(b'"') if b'"' in data else 0
    columns = []
    for at in range(width):
        starts, ends = edges[at:-1:width] + 1, edges[at + 1 :: width]
        lengths = ends - starts
        if quotes:
            quoted = (whole.take(starts, mode="clip") == _QUOTE) & (lengths > 1) & (whole[ends - 1] == _QUOTE)
            quotes -= 2 * int(np.count_nonzero(quoted))
            starts, lengths = starts + quoted, lengths - quoted - quoted
        columns.append(Cells(data, starts, lengths))
    return None if quotes else columns


def _read_regular(data: bytes, separator: str, width: int, lines: int) -> list[Cells] | None:
    """Holds if every line is one row and none is wider than the first few hundred."""
    import pandas as pd

    if b'"' not in data:
        check_area(lines, width)
    elif data.count(b'"', 0, data.find(b"\n")) % 2:
        return None  # The first row goes on in the next line, and pandas would warn that it is too wide.
    try:
        check_area(lines, width)
        frame = pd.read_csv(
            io.BytesIO(data),
            encoding_errors="replace",
            sep=separator,
            header=None,
            names=range(width),
            index_col=False,
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=separator != " ",
            low_memory=False,
        )
    except ValueError:
        return None
    return [Cells.of(frame[name].tolist()) for name in frame] if len(frame) == lines else None


def _read_irregular(text: str, separator: str, usual_width: int) -> list[Cells]:
    rows: list[list[str]] = []
    width = 1
    for row in _records(text.split("\n"), separator, usual_width):
        while len(row) > width and not row[-1]:
            row.pop()
        rows.append(row)
        width = max(width, len(row))
        check_area(len(rows), width)
    return list(map(Cells.of, zip_longest(*rows, fillvalue="")))


def _records(lines: list[str], separator: str, usual_width: int) -> Iterator[list[str]]:
    """Rows with line breaks in quoted cells. A quote that is never closed is text, and swallows no later row."""
    position = 0
    while position < len(lines):
        line = lines[position]
        if '"' not in line:
            yield line.split(separator)
            position += 1
            continue
        following = (lines[at] + "\n" for at in range(position, min(len(lines), position + _LONGEST_RECORD_LINES)))
        reader = csv.reader(following, delimiter=separator, skipinitialspace=separator != " ", strict=True)
        try:
            row, used = next(reader), reader.line_num
        except csv.Error:
            row, used = _split(line, separator), 1
            if reader.line_num > 1:
                row = line.split(separator)
        inside = lines[position + 1 : position + used]
        # Two ditto marks or inch signs enclose the rest of one row and the start of another, and so a date.
        if (
            line.count(separator) >= usual_width - 1
            and any(later.count(separator) >= usual_width - 1 and _DATE.search(later) for later in inside)
            and any("\n" in cell and _DATE.search(cell) for cell in row)
        ):
            row, used = line.split(separator), 1
        yield row
        position += used
