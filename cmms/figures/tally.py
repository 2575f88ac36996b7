"""A period's totals, with the sums of squares that tell a real change from chance."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reliability.indicators import Totals
from reliability.ledger import Hours

__all__ = ["FigureSums", "SumsByMachine"]


@dataclass(frozen=True)
class FigureSums(Totals):
    """Like the totals, the squares add up over months and machines."""

    repair_time_squares: float = 0.0
    downtime_squares: float = 0.0
    """Of each failure's downtime in each month."""

    @classmethod
    def from_columns(cls, values: Sequence[Any]) -> FigureSums:
        """From values in the order of `COLUMNS`."""
        values = list(values)
        for place in _COUNTS:
            values[place] = int(values[place])
        return cls(Hours(*values[: len(HOURS_COLUMNS)]), *values[len(HOURS_COLUMNS) :])


HOURS_COLUMNS = tuple(field.name for field in fields(Hours))
COLUMNS = (*HOURS_COLUMNS, *(field.name for field in fields(FigureSums)[1:]))
_COUNTS = [COLUMNS.index(name) for name in ("failures", "tool_failures", "repairs")]


class SumsByMachine(Mapping[int, FigureSums]):
    """By id. A page shows few of a plant's machines, so the rest stay rows of one table."""

    def __init__(self, ids: Sequence[int], table: NDArray[np.float64]) -> None:
        self._rows = {pk: row for row, pk in enumerate(ids)}
        self._table = table

    def __getitem__(self, pk: int) -> FigureSums:
        return FigureSums.from_columns(self._table[self._rows[pk]].tolist())

    def __contains__(self, pk: object) -> bool:
        return pk in self._rows

    def __iter__(self) -> Iterator[int]:
        return iter(self._rows)

    def __len__(self) -> int:
        return len(self._rows)

    def columns(self, names: Sequence[str], ids: Sequence[int] | None = None) -> NDArray[np.float64]:
        """A row for each machine, or for each of these ids. One that has no record has zeros."""
        table = self._table[:, [COLUMNS.index(name) for name in names]]
        return table if ids is None else np.vstack([table, [0] * len(names)])[[self._rows.get(pk, -1) for pk in ids]]
