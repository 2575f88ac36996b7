"""A sheet as columns of text, before anyone knows where its table is."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .words import clean

__all__ = ["Cells", "Grid", "Integers", "Labels", "Mask", "repeated", "transpose"]

Cells = NDArray[np.object_]
Integers = NDArray[np.int64]
Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Grid:
    """Row i of every column is row i + 1 in a spreadsheet program. A text file has no name and a separator."""

    name: str
    columns: Sequence[Cells]
    separator: str = ""
    encoding: str = ""
    hidden: bool = False

    @property
    def height(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    def row(self, index: int) -> list[str]:
        return [clean(column[index]) for column in self.columns]


@dataclass(frozen=True)
class Labels:
    """A column with few distinct values, so that each is worked on once: row i holds `values[codes[i]]`."""

    codes: Integers
    values: list[str]

    @classmethod
    def of(cls, cells: Cells) -> "Labels":
        codes, values = pd.factorize(cells)
        return cls(codes.astype(np.int64, copy=False), list(values)).renamed(clean)

    @classmethod
    def blank(cls, length: int) -> "Labels":
        return cls(np.zeros(length, np.int64), [""])

    def renamed(self, rename: Callable[[str], str]) -> "Labels":
        """Labels that come out the same become one."""
        places: dict[str, int] = {}
        moved = np.array([places.setdefault(rename(value), len(places)) for value in self.values], np.int64)
        return Labels(moved[self.codes], list(places))

    def map(self, convert: Callable[[str], Any], dtype: type = bool) -> NDArray[Any]:
        return np.array([convert(value) for value in self.values], dtype=dtype)[self.codes]

    def take(self, rows: Mask | Integers) -> "Labels":
        codes, used = pd.factorize(self.codes[rows])
        return Labels(codes.astype(np.int64, copy=False), [self.values[code] for code in used])

    def replaced(self, rows: Mask, other: "Labels") -> "Labels":
        """These labels, with the other column's in the given rows."""
        if not rows.any():
            return self
        both = Labels(np.where(rows, other.codes + len(self.values), self.codes), self.values + other.values)
        return both.renamed(str)

    def counts(self) -> dict[str, int]:
        """How often each value occurs, the most frequent first."""
        counts = np.bincount(self.codes, minlength=len(self.values))
        return {self.values[code]: int(counts[code]) for code in np.argsort(-counts, kind="stable") if counts[code]}

    def __getitem__(self, row: int) -> str:
        return self.values[int(self.codes[row])]


def repeated(text: str, length: int) -> Cells:
    cells = np.empty(length, dtype=object)
    cells.fill(text)
    return cells


def transpose(rows: Sequence[Sequence[object]]) -> list[Cells]:
    return [np.array(column, dtype=object) for column in zip_longest(*rows, fillvalue="")]
