"""Sums over consecutive steps of time, and their stored form."""

from __future__ import annotations

import json
import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cmms.core.numbering import numbered
from reliability.clock import Instants

__all__ = ["Name", "Packed", "StepSums", "added_by"]

Name = tuple[Any, ...]
Table = NDArray[np.float64]
Packed = tuple[str, bytes]
"""A name in JSON on each line, and the compressed table."""

_START, _END, _PLACE, _VALUES = range(4)


@dataclass(frozen=True, eq=False)
class StepSums:
    """A row for each step and name that has anything: start, end, the name's place, then the values.

    Times are whole microseconds, which these floats hold exactly, so a sum does not depend on its order.
    """

    names: Sequence[Name]
    table: Table

    @classmethod
    def of(
        cls, edges: Instants, moments: ArrayLike, names: Sequence[Name], places: ArrayLike, values: ArrayLike
    ) -> StepSums:
        """Each row of values goes to the step that holds its moment."""
        step = np.searchsorted(edges, moments, side="right") - 1
        cells, sums = added_by(step * len(names) + np.asarray(places), np.asarray(values, np.float64))
        step, place = np.divmod(cells, max(len(names), 1))
        return cls(names, np.column_stack([edges[step], edges[step + 1], place, sums])[sums.any(axis=1)])

    @classmethod
    def unpacked(
        cls, parts: Sequence[Packed], width: int, inflate: Callable[[bytes], bytes] = zlib.decompress
    ) -> tuple[StepSums, NDArray[np.intp]]:
        """Their rows one after another, and the part that each comes from."""
        lines = [names.splitlines() for names, _table in parts]
        distinct, places = numbered(chain.from_iterable(lines))
        tables = [inflate(table) for _names, table in parts]
        table = np.frombuffer(bytearray().join(tables), "<f8").reshape(-1, _VALUES + width)
        part = np.repeat(np.arange(len(parts)), [len(each) // table.strides[0] for each in tables])
        first_name = np.cumsum([0, *map(len, lines)])
        table[:, _PLACE] = places[first_name[part] + table[:, _PLACE].astype(np.intp)]
        return cls(list(map(tuple, json.loads(f"[{','.join(distinct)}]"))), table), part

    def packed(self, start: int, end: int, *, small: bool = True) -> Packed | None:
        """The steps between these edges, with only the names that they use. None if there are none.

        Unless it is to be `small`, it is quicker to read.
        """
        table = self.table[slice(*self.table[:, _START].searchsorted([start, end]))].astype("<f8")
        if not len(table):
            return None
        used, table[:, _PLACE] = np.unique(table[:, _PLACE].astype(np.intp), return_inverse=True)
        return "\n".join(self._lines[place] for place in used.tolist()), zlib.compress(table.tobytes(), int(small))

    @cached_property
    def _lines(self) -> list[str]:
        return list(map(json.dumps, self.names))

    @property
    def starts(self) -> Instants:
        return self.table[:, _START].astype(np.int64)

    @property
    def places(self) -> NDArray[np.intp]:
        return self.table[:, _PLACE].astype(np.intp)

    @property
    def values(self) -> Table:
        return self.table[:, _VALUES:]

    def in_steps(self, edges: Instants) -> StepSums:
        """In longer steps, whose edges are among the present ones."""
        return StepSums.of(edges, self.starts, self.names, self.places, self.values)

    def up_to(self, moment: int, rows: NDArray[np.bool_]) -> StepSums:
        """These rows, begun by the moment. A step that goes on counts by its share, so it must be uniform."""
        table = self.table.compress(rows, axis=0)
        running = table[:, _END] > moment
        start, end = table[running, _START], table[running, _END]
        table[running, _VALUES:] = np.rint(table[running, _VALUES:] * ((moment - start) / (end - start))[:, None])
        return StepSums(self.names, table)


def added_by(keys: NDArray[Any], values: Table) -> tuple[NDArray[Any], Table]:
    """The distinct keys in order, and the sum of each one's rows. No key is negative."""
    order = np.argsort(keys, kind="stable")
    firsts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    return keys[order[firsts]], np.add.reduceat(values.take(order, axis=0), firsts) if len(keys) else values
