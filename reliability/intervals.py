"""Sets of time, and their arithmetic."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from reliability.clock import Instants

__all__ = ["Intervals", "first_claims"]

_NEVER = np.iinfo(np.int64).min
_FOREVER = np.iinfo(np.int64).max


@dataclass(frozen=True, eq=False)
class Intervals:
    """A set of instants, as sorted half-open intervals that neither overlap nor touch. Build one with `of`.

    >>> shift, stop = Intervals.of([0], [8]), Intervals.of([2, 3], [4, 5])
    >>> (shift - stop).total
    5
    """

    start: Instants
    end: Instants

    @classmethod
    def of(cls, start: ArrayLike = (), end: ArrayLike = ()) -> Intervals:
        """The union of any intervals. Those without length are dropped."""
        starts, ends = np.asarray(start, dtype=np.int64), np.asarray(end, dtype=np.int64)
        has_length = ends > starts
        starts, ends = starts[has_length], ends[has_length]
        if not starts.size:
            return cls(starts, ends)
        order = np.argsort(starts, kind="stable")
        starts, reach = starts[order], np.maximum.accumulate(ends[order])
        edges = np.concatenate(([True], starts[1:] > reach[:-1], [True]))
        return cls(starts[edges[:-1]], reach[edges[1:]])

    def __len__(self) -> int:
        return len(self.start)

    def __or__(self, other: Intervals) -> Intervals:
        if not len(self) or not len(other):
            return self if len(self) else other
        return Intervals.of(np.concatenate([self.start, other.start]), np.concatenate([self.end, other.end]))

    def __and__(self, other: Intervals) -> Intervals:
        if len(other) < len(self):
            return other & self  # Looking up few among many is quicker.
        if len(self) < 2:
            return other.clip(self.start[0], self.end[0]) if len(self) else self
        first = other.end.searchsorted(self.start, side="right")
        count = other.start.searchsorted(self.end, side="left") - first
        own = np.arange(len(self)).repeat(count)
        theirs = np.arange(len(own)) + (first - (count.cumsum() - count)).repeat(count)
        return Intervals(np.maximum(self.start[own], other.start[theirs]), np.minimum(self.end[own], other.end[theirs]))

    def __sub__(self, other: Intervals) -> Intervals:
        if not len(self) or not len(other):
            return self
        return self & Intervals(np.concatenate(([_NEVER], other.end)), np.concatenate((other.start, [_FOREVER])))

    def clip(self, start: int, end: int) -> Intervals:
        if end <= start:
            return Intervals.of()
        kept = slice(self.end.searchsorted(start, side="right"), self.start.searchsorted(end))
        return Intervals(np.maximum(self.start[kept], start), np.minimum(self.end[kept], end))

    @property
    def total(self) -> int:
        return int(self._elapsed[-1])

    def before(self, moments: ArrayLike) -> Instants:
        """How much of the set lies before each instant: a clock that runs only inside the set."""
        at = np.asarray(moments, dtype=np.int64)
        if not len(self) or not at.size:
            return np.zeros_like(at)
        last_begun = np.maximum(self.start.searchsorted(at, side="right") - 1, 0)
        start = self.start[last_begun]
        inside = np.minimum(np.maximum(at, start), self.end[last_begun]) - start
        return np.asarray(self._elapsed[last_begun] + inside, dtype=np.int64)

    def within(self, start: ArrayLike, end: ArrayLike) -> Instants:
        """How much of the set lies between each start and its end."""
        return np.asarray(np.maximum(self.before(end) - self.before(start), 0))

    def contains(self, moments: ArrayLike) -> NDArray[np.bool_]:
        at = np.asarray(moments, dtype=np.int64)
        inside: NDArray[np.bool_] = np.searchsorted(self.start, at, side="right") > np.searchsorted(
            self.end, at, side="right"
        )
        return inside

    def reached(self, amount: int) -> int | None:
        """The first instant by which `amount` of the set has passed, or None if the set is smaller."""
        if not len(self) or amount > self.total:
            return None
        index = max(int(np.searchsorted(self._elapsed, amount, side="left")) - 1, 0)
        return int(self.start[index] + max(amount - self._elapsed[index], 0))

    @cached_property
    def _elapsed(self) -> Instants:
        return np.concatenate(([0], (self.end - self.start).cumsum()))


def first_claims(start: Instants, end: Instants) -> tuple[Instants, Instants]:
    """Cut from each interval what an earlier one covers, so that each instant belongs to one interval at most.

    Of two that start together, the one given first is the earlier. One that is wholly covered gets no length.
    """
    order = np.argsort(start, kind="stable")
    covered_until = np.empty_like(start)
    covered_until[order] = np.concatenate(([_NEVER], np.maximum.accumulate(end[order])))[:-1]
    return np.minimum(np.maximum(start, covered_until), end), end
