"""What the advice is given: a machine's lives in order of time, and what the plant does about them now."""

from dataclasses import dataclass
from enum import StrEnum
from statistics import median
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from reliability._checks import Flags, Floats, check_choice, check_not_negative, check_positive
from reliability.errors import InvalidInputError
from reliability.life.data import LifeData, refuse_failure_at_zero

__all__ = ["IntervalCounting", "LifeHistory", "Practice"]

_RECENT = 8  # maintenances from which a rhythm is read
_MOST_SCATTER = 0.3  # their mean distance from the median, in logarithms
_MOST_SCATTER_OF_TWO = 0.05
_LAPSED = 2.0  # intervals without maintenance, after which the rhythm is taken to have ended


class IntervalCounting(StrEnum):
    """Whether an interval starts again at each repair, or only at each maintenance."""

    RENEWAL = "renewal"
    FIXED = "fixed"


@dataclass(frozen=True, slots=True)
class Practice:
    """Renewing maintenance as the plant does it now. A ``required`` one is never lengthened or dropped."""

    interval: float
    counting: IntervalCounting = IntervalCounting.RENEWAL
    required: bool = False

    def __post_init__(self) -> None:
        check_positive(interval=self.interval)
        check_choice("counting", self.counting, tuple(counting.value for counting in IntervalCounting))
        object.__setattr__(self, "counting", IntervalCounting(self.counting))


@dataclass(frozen=True, eq=False)
class LifeHistory:
    """The lives of one machine or component, in order of time. Build one with :meth:`from_times`."""

    times: Floats
    failed: Flags
    running: bool
    after_repair: bool
    age: float
    component: bool

    @classmethod
    def from_times(
        cls,
        times: ArrayLike,
        failed: ArrayLike | None = None,
        *,
        running: bool = False,
        after_repair: bool = True,
        age: float = 0.0,
        component: bool = False,
    ) -> Self:
        """Each life ended in a failure or else in renewing maintenance, such as an overhaul.

        With ``running``, a last life that did not fail has not ended yet. The first life follows a repair made at the
        operating time ``age``, or, without ``after_repair``, maintenance or installation. A ``component`` is replaced
        when it fails, so it cannot age from one life to the next.

        >>> LifeHistory.from_times([450, 452, 130, 448, 75], [0, 0, 1, 0, 0], running=True).rhythm()
        Practice(interval=450.0, counting=<IntervalCounting.RENEWAL: 'renewal'>, required=False)
        """
        check_not_negative(age=age)
        data = LifeData.from_times(times, failed)
        refuse_failure_at_zero(data)
        running = bool(running and len(data) and not data.failed[-1])
        return cls(data.lower, data.failed, running, after_repair, age if after_repair else 0.0, component)

    def __len__(self) -> int:
        return self.times.size

    @property
    def follows_repair(self) -> Flags:
        return np.append(self.after_repair, self.failed)[:-1]

    @property
    def start_ages(self) -> Floats:
        """The operating time since the last renewing maintenance, as each life began."""
        starts = self.age + np.cumsum(np.append(0, self.times))[:-1]
        ages: Floats = starts - np.maximum.accumulate(np.where(self.follows_repair, 0, starts))
        return ages

    def repeats(self, within: float) -> NDArray[np.intp]:
        """The indices of the lives that followed a repair and failed ``within`` that time."""
        return np.flatnonzero(self.follows_repair & self.failed & (self.times <= within))

    def rhythm(self) -> Practice | None:
        """The interval that the latest renewing maintenances keep, in the counting by which they are more regular.

        It takes three that are roughly regular or two that are nearly equal, and it ends once it has been missed.
        """
        ended = len(self) - self.running
        maintained = np.flatnonzero(~self.failed[:ended] & (self.times[:ended] > 0))
        # The first cycle is whole only if the history begins with maintenance.
        whole_cycles = maintained[int(self.after_repair) :]
        found = []
        for counting, spans, ends in (
            (IntervalCounting.RENEWAL, self.times, maintained[-_RECENT:]),
            (IntervalCounting.FIXED, self.start_ages + self.times, whole_cycles[-_RECENT:]),
        ):
            if ends.size < 2:
                continue
            interval = median(spans[ends].tolist())
            scatter = float(np.abs(np.log(spans[ends] / interval)).sum()) / (ends.size - 1)
            regular = scatter <= (_MOST_SCATTER if ends.size > 2 else _MOST_SCATTER_OF_TWO)
            if regular and spans[ends[-1] :].max() <= _LAPSED * interval:
                found.append((round(scatter, 3), Practice(interval, counting)))
        return min(found, key=lambda pair: pair[0])[1] if found else None


def as_history(times: ArrayLike | LifeHistory, failed: ArrayLike | None) -> LifeHistory:
    if not isinstance(times, LifeHistory):
        return LifeHistory.from_times(times, failed)
    if failed is not None:
        raise InvalidInputError("a LifeHistory already says which lives failed; pass it alone")
    return times
