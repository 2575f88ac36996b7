"""Observed lives, with every kind of censoring written as bounds on the age at failure."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from reliability._checks import Flags, Floats, as_flags, as_times
from reliability.errors import InvalidInputError

__all__ = ["LifeData"]


@dataclass(frozen=True, eq=False)
class LifeData:
    """Lives known to end between ``lower`` and ``upper``, each watched from the age ``entry``.

    Equal bounds are a failure seen when it happened, an infinite ``upper`` is right censoring, and a ``lower`` of 0
    is left censoring. Build one with :meth:`from_times` or :meth:`from_intervals`, which check the values.

    >>> LifeData.from_intervals([0, 10, 40, 70], [10, 20, 40, float("inf")]).failures
    3
    """

    lower: Floats
    upper: Floats
    entry: Floats

    @classmethod
    def from_times(cls, times: ArrayLike, failed: ArrayLike | None = None, *, entry: ArrayLike | None = None) -> Self:
        """Lives that ended in a failure or, where ``failed`` is false, were still running at ``times``."""
        lower = as_times(times)
        upper = lower if failed is None else np.where(as_flags(failed, lower.size), lower, math.inf)
        upper.flags.writeable = False
        return cls(lower, upper, _entry_ages(entry, lower, upper))

    @classmethod
    def from_intervals(cls, lower: ArrayLike, upper: ArrayLike, *, entry: ArrayLike | None = None) -> Self:
        """Lives found sound at the age ``lower`` and failed by the age ``upper``."""
        sound, failed = as_times(lower, "lower"), as_times(upper, "upper", allow_infinite=True)
        if sound.size != failed.size:
            raise InvalidInputError(f"lower has {sound.size} values and upper has {failed.size}")
        if (failed < sound).any():
            index = int((failed < sound).argmax())
            raise InvalidInputError(f"upper[{index}] is {failed[index]:g}, below its lower bound {sound[index]:g}")
        return cls(sound, failed, _entry_ages(entry, sound, failed))

    def __len__(self) -> int:
        return self.lower.size

    @property
    def failed(self) -> Flags:
        return self.upper < math.inf

    @property
    def failures(self) -> int:
        return int(np.count_nonzero(self.failed))

    @property
    def has_intervals(self) -> bool:
        """Whether any failure is left- or interval-censored."""
        return int(np.count_nonzero(self.lower == self.upper)) < self.failures


def as_life_data(times: ArrayLike | LifeData, failed: ArrayLike | None, entry: ArrayLike | None = None) -> LifeData:
    if not isinstance(times, LifeData):
        return LifeData.from_times(times, failed, entry=entry)
    if failed is not None or entry is not None:
        raise InvalidInputError("LifeData already says which lives failed and when they entered; pass it alone")
    return times


def refuse_failure_at_zero(data: LifeData) -> None:
    if not data.upper.all():
        raise InvalidInputError(f"times[{data.upper.argmin()}] is a failure at 0, but this model needs lives above 0")


def _entry_ages(entry: ArrayLike | None, lower: Floats, upper: Floats) -> Floats:
    if entry is None:
        return np.zeros(lower.size)
    ages = as_times(entry, "entry")
    if ages.size != lower.size:
        raise InvalidInputError(f"entry has {ages.size} values for {lower.size} times")
    too_late = (ages > lower) | ((ages == upper) & (ages > 0))
    if too_late.any():
        index = int(too_late.argmax())
        raise InvalidInputError(f"entry[{index}] is {ages[index]:g}; it must be before its time, {lower[index]:g}")
    return ages
