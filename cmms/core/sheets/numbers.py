"""Numbers with a decimal point or comma, and perhaps separated thousands."""

import re
from collections.abc import Sequence

import numpy as np
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from .cells import Cells, Mask
from .limits import OpenQuestionError
from .shapes import CellShape, shapes
from .words import quote

__all__ = ["NUMBER", "Floats", "Numeral", "parse_numbers", "read_numerals", "usual_decimal_mark"]

Floats = NDArray[np.float64]
# A number's place in a shape.
Numeral = tuple[CellShape, tuple[int, int]]

NUMBER = r"(?:0{1,3}(?:[ ']000)+(?:[.,]0+)?|0{1,3}(?:,000)+\.0+|0{1,3}(?:\.000)+,0+|0{1,3}(?:[.,]000){2,}"
NUMBER += r"|0{1,15}(?:[.,]0*)?|[.,]0+)(?:e[-+]?00?)?"
_CELL = re.compile(rf"[ ']*(?:[$€£] ?)?(?P<sign>[-+])?(?P<number>{NUMBER}) *(?:[$€£]|kč|czk|eur|usd)? *")
_EITHER = re.compile(r"0{1,3}[.,]000")


def usual_decimal_mark(separator: str) -> str | None:
    """The mark that a table's kind implies: a workbook's own numbers and a comma-separated file's use a point."""
    return "." if separator in ("", ",") else None


def parse_numbers(cells: Cells, *, decimal: str | None = None, usual: str | None = None) -> tuple[Floats, Mask]:
    """The values, NaN where there is none, and which cells hold something that is not a number.

    `decimal` is the mark that the user named, `usual` the one to assume for 1.234 where the column shows no other.
    """
    values, unreadable = np.full(len(cells), np.nan), np.zeros(len(cells), bool)
    matches = []
    for shape in shapes(cells):
        if match := _CELL.fullmatch(shape.text):
            matches.append((shape, match))
        else:
            unreadable[shape.rows] = not shape.is_blank
    numerals = [(shape, match.span("number")) for shape, match in matches]
    for (shape, match), numbers in zip(matches, read_numerals(cells, numerals, decimal, usual), strict=True):
        values[shape.rows] = -numbers if match["sign"] == "-" else numbers
    return values, unreadable


def read_numerals(cells: Cells, numerals: Sequence[Numeral], decimal: str | None, usual: str | None) -> list[Floats]:
    """The numbers of one column. Whether 1,234 is above a thousand is decided by the others, or asked."""
    doubtful = [_is_doubtful(numeral) for numeral in numerals]
    marks = [None if doubt else _decimal_mark(numeral) for numeral, doubt in zip(numerals, doubtful, strict=True)]
    shown = {decimal} if decimal else {mark for mark in marks if mark}
    numbers = []
    for numeral, doubt, mark in zip(numerals, doubtful, marks, strict=True):
        shape, (start, end) = numeral
        if doubt:
            written = shape.text[end - 4]
            if written in shown or (written == usual and not decimal):
                mark = written
            elif not shown:
                other = "," if written == "." else "."
                words = {written: _("It has decimals"), other: _("It is a thousand or more")}
                raise OpenQuestionError(
                    _("Does the number %(number)s have decimals or thousands?")
                    % {"number": quote(cells[shape.rows][0])},
                    field="decimal",
                    choices={"comma" if sign == "," else "point": text for sign, text in words.items()},
                )
        numbers.append(_value(shape, start, end, mark))
    return numbers


def _is_doubtful(numeral: Numeral) -> bool:
    shape, (start, end) = numeral
    return bool(_EITHER.fullmatch(shape.text, start, end)) and bool(shape.digits(start, end - 4).all())


def _decimal_mark(numeral: Numeral) -> str | None:
    shape, (start, end) = numeral
    marks = [letter for letter in shape.text[start:end] if letter in ".,"]
    if marks and marks.count(marks[-1]) > 1:
        return "," if marks[-1] == "." else "."
    return marks[-1] if marks else None


def _value(shape: CellShape, start: int, end: int, mark: str | None) -> Floats:
    scale: Floats | float = 1.0
    if (exponent := shape.text.find("e", start, end)) >= 0:
        powers = shape.digits(exponent, end) * (-1 if shape.text[exponent + 1] == "-" else 1)
        scale = (10.0**powers).astype(np.float64)
        end = exponent
    point = shape.text.find(mark, start, end) if mark else -1
    if point < 0:
        return shape.digits(start, end).astype(np.float64) * scale
    return (shape.digits(start, point) + shape.fraction(point + 1, end)) * scale
