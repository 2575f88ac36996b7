"""One machine's log records, as columns."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import ArrayLike, NDArray

from reliability.clock import Instants
from reliability.errors import InvalidInputError

__all__ = ["OPEN", "Kind", "Stops"]

OPEN = 2**62
"""The end of a stop that has not ended."""


class Kind(IntEnum):
    """In order of precedence: where stops overlap, the time counts for the first of these."""

    REPAIR = 0
    MAINTENANCE = 1
    TOOL = 2
    STANDBY = 3


@dataclass(frozen=True, eq=False)
class Stops:
    """Build one with `of`. An end equal to the start means that the length is unknown."""

    start: Instants
    end: Instants
    kind: NDArray[np.int8]
    repair_start: Instants

    @classmethod
    def of(
        cls, start: ArrayLike, end: ArrayLike, kind: ArrayLike = Kind.REPAIR, repair_start: ArrayLike | None = None
    ) -> Stops:
        """Check and wrap the columns. Without `repair_start`, each repair begins with its stop."""
        starts, ends = np.asarray(start, dtype=np.int64), np.asarray(end, dtype=np.int64)
        repair_starts = starts if repair_start is None else np.asarray(repair_start, dtype=np.int64)
        if starts.ndim != 1 or not starts.shape == ends.shape == repair_starts.shape:
            raise InvalidInputError("Starts, ends and repair starts must be lists of one length.")
        kinds = np.broadcast_to(np.asarray(kind, dtype=np.int8), starts.shape)
        for wrong, fault in (
            (ends < starts, "ends before it starts"),
            ((repair_starts < starts) | (repair_starts > ends), "has a repair start outside it"),
            ((kinds < min(Kind)) | (kinds > max(Kind)), "is of no known kind"),
        ):
            if wrong.any():
                raise InvalidInputError(f"The stop at index {wrong.argmax()} {fault}.")
        return cls(starts, ends, kinds, repair_starts)

    def __len__(self) -> int:
        return len(self.start)
