"""Parsing a million cells with a handful of regular-expression matches.

Cells that differ only in their digits have one shape: "3.4.2025 7:15" and "9.1.2024 6:30" are both "0.0.0000 0:00".
A parser matches each shape once, and then reads the digits at the matched places from all of its cells at a time.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .cells import ZEROED, Bytes, Cells, Integers, utf8
from .words import fold, vocabulary

__all__ = ["CellShape", "shapes"]

_LONGEST = 200
_MOST_DIGITS = 18
_SPACES = str.maketrans(dict.fromkeys("\t\n\xa0\u202f\u2009\ufeff\u200b\u200e\u200f", " ") | {"−": "-", "–": "-"})
# As East Asian keyboards type digits and their punctuation.
_FULL_WIDTH = re.compile("[\uff0c-\uff1a]")
_NARROWED = {code: code - 0xFEE0 for code in range(0xFF0C, 0xFF1B)}
_NOTHING = vocabulary(
    r", N/A, NaN, NaT, null, \N, none, nil, unknown, TBD, open, ongoing, still down, pending, in progress, trvá, "
    "neznámo, probíhá, offen, unbekannt, abierto, pendiente, en curso, em aberto, pendente, em andamento"
)


@dataclass(frozen=True)
class CellShape:
    """`text` is the shape in lower case, with plain spaces; `rows` are the cells that have it."""

    text: str
    rows: Integers | slice
    _raw: str
    _cells: Cells

    def __len__(self) -> int:
        return len(self._cells)

    @cached_property
    def _bytes(self) -> Bytes:
        return self._cells.block(len(utf8(self._raw)))

    @property
    def is_blank(self) -> bool:
        """Empty, or one of the ways to write that: a dash, N/A, NULL. "####" is a value that Excel could not show."""
        return "##" not in self.text and fold(self.text) in _NOTHING

    def digits(self, start: int, end: int) -> Integers:
        """The number that the digits between two places spell in each cell, ignoring other characters."""
        places = [place for place in range(start, end) if self.text[place] == "0"][:_MOST_DIGITS]
        # The narrowest type that holds the number is the quickest.
        number = np.zeros(len(self), np.min_scalar_type(10 ** len(places)))
        for place in places:
            number *= 10
            number += self._bytes[:, len(utf8(self._raw[:place]))] - ord("0")
        return number.astype(np.int64)

    def group(self, match: re.Match[str], name: str) -> Integers:
        """The number in a named group; 0 if the group did not take part."""
        return self.digits(*match.span(name))

    def fraction(self, start: int, end: int) -> NDArray[np.float64]:
        """The digits between two places, read as those after a decimal point."""
        end = min(end, start + _MOST_DIGITS)
        return self.digits(start, end) / 10.0 ** (end - start)


def shapes(cells: Cells) -> Iterator[CellShape]:
    codes, firsts = cells.groups(any_digits=True)
    if any(map(_FULL_WIDTH.search, cells[firsts])):
        yield from shapes(Cells.of(cell.translate(_NARROWED) for cell in cells))
        return
    parts: Sequence[Integers | slice] = [slice(None)] * len(firsts)
    if len(firsts) > 1:
        order = np.argsort(codes.astype(np.min_scalar_type(len(firsts))), kind="stable")
        parts = np.split(order, np.cumsum(np.bincount(codes))[:-1])
    for first, rows in zip(cells[firsts], parts, strict=True):
        raw = first.translate(ZEROED)
        text = "".join(letter.lower()[0] for letter in raw.translate(_SPACES)) if len(raw) <= _LONGEST else "too long"
        yield CellShape(text, rows, raw, cells[rows])
