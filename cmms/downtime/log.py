"""The log as columns. Files and the database both turn into this, and reports are built from it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cmms.core.numbering import numbered
from reliability.clock import Instants
from reliability.stops import OPEN, Kind, Stops

Texts = NDArray[np.object_]
Flags = NDArray[np.bool_]

KIND_OF_CATEGORY = {kind.name.lower(): kind for kind in Kind}
CATEGORY_OF_KIND = {kind: category for category, kind in KIND_OF_CATEGORY.items()}


@dataclass(frozen=True, eq=False)
class StopLog:
    """Build one with `of`. Missing text is "", and each name has one spelling."""

    machine: Texts
    """The machine's code as the plant spells it."""
    start: Instants
    end: Instants
    """`OPEN` while the machine is still down; equal to the start where the length is unknown."""
    kind: NDArray[np.int8]
    repair_start: Instants
    """Equal to the start where none is given."""
    reason: Texts
    component: Texts
    tool: Texts
    renews: Flags
    """Renewing maintenance, by the record's own mark or else by its reason."""
    replaced: Flags
    """A tool failure after which the tool was replaced. Where the record does not say, it was."""
    estimated: Flags
    """The clock time is made up; only the date and the duration are known."""
    ref: NDArray[np.int64]
    """The stop's id in the database, or its row in the file."""

    @classmethod
    def of(
        cls,
        machine: ArrayLike = (),
        start: ArrayLike = (),
        end: ArrayLike = (),
        kind: ArrayLike = Kind.REPAIR,
        *,
        repair_start: ArrayLike | None = None,
        reason: ArrayLike = "",
        component: ArrayLike = "",
        tool: ArrayLike = "",
        renews: ArrayLike = False,
        replaced: ArrayLike = True,
        estimated: ArrayLike = False,
        ref: ArrayLike | None = None,
    ) -> StopLog:
        """A single value stands for a whole column."""
        stops = Stops.of(start, end, kind, repair_start)

        def column(values: ArrayLike, dtype: type) -> NDArray[Any]:
            return np.broadcast_to(np.asarray(values, dtype=dtype), len(stops))

        return cls(
            column(machine, object),
            stops.start,
            stops.end,
            stops.kind,
            stops.repair_start,
            column(reason, object),
            column(component, object),
            column(tool, object),
            column(renews, bool) & (stops.kind == Kind.MAINTENANCE),
            column(replaced, bool) & (stops.kind == Kind.TOOL),
            column(estimated, bool),
            column(np.arange(len(stops)) if ref is None else ref, np.int64),
        )

    def __len__(self) -> int:
        return len(self.start)

    @property
    def stops(self) -> Stops:
        return Stops(self.start, self.end, self.kind, self.repair_start)

    def take(self, rows: NDArray[np.intp] | Flags | slice) -> StopLog:
        size = len(self.kind[rows])
        # A single value that stands for a column stays so.
        columns = vars(self).values()
        return StopLog(*(one[:size] if one.strides == (0,) and size <= len(one) else one[rows] for one in columns))

    def followed_by(self, other: StopLog) -> StopLog:
        return StopLog(*map(np.concatenate, zip(vars(self).values(), vars(other).values(), strict=True)))

    def span(self) -> tuple[int, int] | None:
        """The first and the last instant that the log speaks of."""
        if not len(self):
            return None
        last = np.where(self.end == OPEN, self.start, np.maximum(self.end - 1, self.start))
        return int(self.start.min()), int(last.max())

    def by_machine(self) -> dict[str, StopLog]:
        codes, numbers = numbered(self.machine)
        order = np.argsort(numbers.astype(np.min_scalar_type(len(codes))), kind="stable")

        def named(log: StopLog, code: str) -> StopLog:
            return replace(log, machine=np.broadcast_to(np.array(code, object), len(log)))

        # All rows of one column at a time, while that is in the processor's cache.
        grouped = named(self, "").take(order)
        edges = pairwise([0, *np.bincount(numbers).cumsum().tolist()])
        return {code: named(grouped.take(slice(*pair)), code) for code, pair in zip(codes, edges, strict=True)}

    def in_order(self) -> StopLog:
        """Sorted by start. Of stops that start together the longer comes first, then the one whose texts do.

        So which record is "the first" never depends on the order of entry.
        """
        order = np.argsort(self.start)
        ties = np.flatnonzero(np.diff(self.start[order]) == 0)
        if len(ties):
            places = np.union1d(ties, ties + 1)
            rows = np.sort(order[places])
            tied = self.take(rows)
            texts = [np.unique(column, return_inverse=True)[1] for column in (tied.tool, tied.component, tied.reason)]
            order[places] = rows[np.lexsort((~tied.replaced, *texts, tied.reason == "", -tied.end, tied.start))]
        return self.take(order)
