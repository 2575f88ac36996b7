"""What one block of a structure does: how it fails, how it is restored, and what it delivers."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from .diagram import Floats
from .errors import ModelError, check_positive, check_probability
from .redundancy import StandbyGroup, check_standby, hidden_failure_delay


@dataclass(frozen=True, kw_only=True)
class Block:
    """A block with mean times in hours, or with a fixed ``reliability``: the probability that it works.

    R(t) = exp(-t / MTBF), and A = MTBF / (MTBF + MTTR) whatever the distributions are.

    >>> Block(mtbf=90, mttr=10).unavailability()
    0.1
    """

    mtbf: float | None = None
    mttr: float | None = None
    reliability: float | None = None
    shape: float = 1.0
    """The Weibull shape of a life whose mean is ``mtbf``. Exact figures for spares and hidden failures take it as 1."""
    share: float = 1.0
    """The part of the line's full output that the block can carry."""
    spares: int = 0
    standby: Literal["cold", "hot"] = "cold"
    switch: float = 1.0
    inspection_interval: float | None = None
    """Failures stay hidden until an inspection, at this interval from the last restoration."""

    def __post_init__(self) -> None:
        if (self.mtbf is None) == (self.reliability is None):
            raise ModelError("A block needs either mtbf or a fixed reliability.")
        for name in ("mtbf", "mttr", "inspection_interval", "shape", "share"):
            if (value := getattr(self, name)) is not None:
                check_positive(name, value, or_zero=name == "mttr")
        if self.share > 1:
            raise ModelError("share is a part of the full output, at most 1, not %(value)r.", value=self.share)
        if not 0.1 <= self.shape <= 50:
            raise ModelError("shape must be from 0.1 to 50, not %(value)r.", value=self.shape)
        check_standby(self.spares, self.standby, self.switch)
        if self.reliability is not None:
            check_probability("reliability", self.reliability)
            if self.mttr is not None or self.spares or self.inspection_interval or self.shape != 1:
                raise ModelError("A block with a fixed reliability has no repairs, shape, spares or inspections.")
        if self.spares and self.inspection_interval:
            raise ModelError("A block has spares or hidden failures, not both: draw the spare as a parallel block.")

    @cached_property
    def group(self) -> StandbyGroup | None:
        """The block with its spares, where it has any."""
        if not self.spares or self.mtbf is None:
            return None
        return StandbyGroup(
            mtbf=self.mtbf, mttr=self.mttr or None, spares=self.spares, standby=self.standby, switch=self.switch
        )

    @property
    def has_availability(self) -> bool:
        return self.mttr is not None or self.reliability is not None

    def survival(self, times: Floats) -> Floats:
        """R(t) from new, with no repairs."""
        if self.mtbf is None:
            return np.full(len(times), self.reliability, dtype=np.float64)
        if self.group:
            return replace(self.group, mttr=None).survival(times)
        with np.errstate(over="ignore"):
            return np.exp(-((times * math.gamma(1 + 1 / self.shape) / self.mtbf) ** self.shape))

    def unavailability(self) -> float:
        """The long-run share of time for which the block is down."""
        if self.reliability is not None:
            return 1 - self.reliability
        if self.group and self.mttr:
            return self.group.unavailability()
        up, hidden, repair = self._cycle()
        return (hidden + repair) / (up + hidden + repair)

    def point_availability(self, hours: float) -> float:
        """A(t) = A + (1 - A)·exp(-(λ + μ)·t) from a working start, with constant rates of failure and restoration."""
        if self.group and self.mttr:
            return self.group.availability(hours)
        down = self.unavailability()
        if self.mtbf is None or not down:
            return 1 - down
        return 1 + down * math.expm1(-hours / (self.mtbf * down))

    def failure_frequency(self) -> float:
        """Failures per hour in the long run."""
        return self.group.failure_frequency() if self.group and self.mttr else 1 / sum(self._cycle())

    def crew_demand(self) -> list[tuple[bool, int, float]]:
        """The block's states when no repair waits: whether it is up, how many crews it holds, and the probability."""
        if self.reliability is not None:
            return [(True, 0, self.reliability), (False, 0, 1 - self.reliability)]
        if (group := self.group) and self.mttr:
            return [(group.is_up(state), state.failed, share) for state, share in group.steady_state.items()]
        up, hidden, repair = self._cycle()
        cycle = up + hidden + repair
        return [(True, 0, up / cycle), (False, 0, hidden / cycle), (False, 1, repair / cycle)]

    def _cycle(self) -> tuple[float, float, float]:
        if self.mtbf is None or self.mttr is None:
            raise ModelError("Availability needs a repair time (mttr).")
        hidden = hidden_failure_delay(self.mtbf, self.inspection_interval) if self.inspection_interval else 0.0
        return self.mtbf, hidden, self.mttr
