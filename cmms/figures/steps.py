"""Sums over consecutive steps of time, and their stored form."""

from __future__ import annotations

import json
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from reliability.clock import Instants

__all__ = ["Name", "StepSums", "added_by"]

Name = tuple[Any, ...]
Table = NDArray[np.float64]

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
        cells, sums = added_by(step * len(names) + places, np.asarray(values, np.float64))
        step, place = np.divmod(cells, max(len(names), 1))
        return cls(names, np.column_stack([edges[step], edges[step + 1], place, sums])[sums.any(axis=1)])

    @classmethod
    def unpacked(cls, names: str, table: bytes, width: int) -> StepSums:
        rows = np.frombuffer(zlib.decompress(table), "<f8").reshape(-1, _VALUES + width)
        return cls(list(map(tuple, json.loads(names))), rows)

    def packed(self) -> tuple[str, bytes]:
        """With only the names that are used."""
        used, places = np.unique(self.places, return_inverse=True)
        table = self.table.astype("<f8")
        table[:, _PLACE] = places
        return json.dumps([self.names[place] for place in used.tolist()]), zlib.compress(table.tobytes(), 1)

    @classmethod
    def joined(cls, parts: Sequence[StepSums], width: int) -> StepSums:
        """Their rows, one after another."""
        place_of: dict[Name, int] = {}
        names = chain.from_iterable(part.names for part in parts)
        places = np.array([place_of.setdefault(name, len(place_of)) for name in names], np.intp)
        table = np.concatenate([np.empty((0, _VALUES + width)), *(part.table for part in parts)])
        counts = np.array([len(part.names) for part in parts], np.intp)
        first_name = np.repeat(counts.cumsum() - counts, [len(part.table) for part in parts])
        table[:, _PLACE] = places[first_name + table[:, _PLACE].astype(np.intp)]
        return cls(list(place_of), table)

    @property
    def starts(self) -> Instants:
        return self.table[:, _START].astype(np.int64)

    @property
    def places(self) -> NDArray[np.intp]:
        return self.table[:, _PLACE].astype(np.intp)

    @property
    def values(self) -> Table:
        return self.table[:, _VALUES:]

    def take(self, rows: NDArray[np.bool_]) -> StepSums:
        return replace(self, table=self.table[rows])

    def in_steps(self, edges: Instants) -> StepSums:
        """In longer steps, whose edges are among the present ones."""
        return StepSums.of(edges, self.starts, self.names, self.places, self.values)

    def up_to(self, moment: int) -> StepSums:
        """All steps have begun by the moment. One that goes on counts by its share, so it must be uniform."""
        table = self.table.copy()
        running = table[:, _END] > moment
        start, end = table[running, _START], table[running, _END]
        table[running, _VALUES:] = np.rint(table[running, _VALUES:] * ((moment - start) / (end - start))[:, None])
        return replace(self, table=table)


def added_by(keys: NDArray[Any], values: Table) -> tuple[NDArray[Any], Table]:
    """The distinct keys in order, and the sum of each one's rows."""
    distinct, group = np.unique(keys, return_inverse=True)
    sums = [np.bincount(group, column, len(distinct)) for column in values.T]
    return distinct, np.column_stack(sums).astype(np.float64)
