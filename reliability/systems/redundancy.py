"""Standby groups as Markov chains, and failures that stay hidden until an inspection."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from .diagram import Floats
from .errors import MAX_BLOCKS, MAX_SPARES, ModelError, check_count, check_positive, check_probability
from .markov import ContinuousChain


class GroupState(NamedTuple):
    failed: int
    stuck: bool = False
    """The switch has failed, and the group waits for the next repair to end."""


@dataclass(frozen=True, kw_only=True)
class StandbyGroup:
    """``needed`` running units and ``spares`` like them. Cold spares cannot fail while they wait; hot ones can.

    A spare takes over with probability ``switch``. ``crews`` units can be in repair at once (default: all).
    For one spare and a perfect switch, the mean time to failure is (3λ + μ) / 2λ² hot and (2λ + μ) / λ² cold.

    >>> round(StandbyGroup(mtbf=100, mttr=10, standby="hot", crews=1).mttf())
    650
    """

    mtbf: float
    mttr: float | None = None
    needed: int = 1
    spares: int = 1
    standby: Literal["cold", "hot"] = "cold"
    switch: float = 1.0
    crews: int | None = None

    def __post_init__(self) -> None:
        check_positive("mtbf", self.mtbf)
        if self.mttr is not None:
            check_positive("mttr", self.mttr)
        check_count("needed", self.needed, 1, 100)
        check_standby(self.spares, self.standby, self.switch)
        if self.crews is not None:
            check_count("crews", self.crews, 1, MAX_BLOCKS)

    def is_up(self, state: GroupState) -> bool:
        return state.failed <= self.spares and not state.stuck

    @cached_property
    def rates(self) -> dict[tuple[GroupState, GroupState], float]:
        units = self.needed + self.spares
        rates = {}
        states = [GroupState(failed) for failed in range(units + 1)]
        states += [GroupState(failed, stuck=True) for failed in range(1, units + 1) if self.switch < 1]
        for state in states:
            failed, stuck = state
            running = min(self.needed - stuck, units - failed)
            waiting = units - failed - running
            switching = running * (1 - self.switch) if waiting and not stuck else 0.0
            failing = running - switching + waiting * (self.standby == "hot")
            if failing:
                rates[state, GroupState(failed + 1, stuck)] = failing / self.mtbf
            if switching:
                rates[state, GroupState(failed + 1, stuck=True)] = switching / self.mtbf
            if failed and self.mttr:
                rates[state, GroupState(failed - 1)] = min(failed, self.crews or failed) / self.mttr
        return rates

    @cached_property
    def chain(self) -> ContinuousChain[GroupState]:
        return ContinuousChain(self.rates)

    @cached_property
    def steady_state(self) -> dict[GroupState, float]:
        if self.mttr is None:
            raise ModelError("Availability needs a repair time (mttr).")
        return self.chain.steady_state()

    def unavailability(self) -> float:
        return min(1.0, sum(share for state, share in self.steady_state.items() if not self.is_up(state)))

    def availability(self, at: float | None = None) -> float:
        """In the long run, or ``at`` so many hours after a start with every unit working."""
        shares = self.steady_state if at is None else self.chain.transient(GroupState(0), at)
        return min(1.0, sum(share for state, share in shares.items() if self.is_up(state)))

    def failure_frequency(self) -> float:
        """Failures of the whole group per hour, in the long run."""
        return sum(
            self.steady_state[start] * rate
            for (start, end), rate in self.rates.items()
            if self.is_up(start) and not self.is_up(end)
        )

    def mttf(self) -> float:
        """Mean time from all units working to the group's first failure, with repairs meanwhile if it has an mttr."""
        return self.chain.time_to_absorption(GroupState(0), [s for s in self.chain.states if not self.is_up(s)])

    def reliability(self, hours: float) -> float:
        """The probability that the group has not failed by then."""
        check_positive("hours", hours, or_zero=True)
        return float(self.survival(np.array([hours], dtype=np.float64))[0])

    def survival(self, times: Floats) -> Floats:
        """`reliability` for many times."""
        chain = ContinuousChain({pair: rate for pair, rate in self.rates.items() if self.is_up(pair[0])})
        up = [self.is_up(state) for state in chain.states]
        return np.asarray(np.minimum(chain.transients(GroupState(0), times)[:, up].sum(axis=1), 1.0))


def check_standby(spares: int, standby: str, switch: float) -> None:
    check_count("spares", spares, 0, MAX_SPARES)
    check_probability("switch", switch)
    if standby not in ("cold", "hot"):
        raise ModelError("standby must be cold or hot, not %(value)r.", value=standby)


def hidden_failure_delay(mtbf: float, interval: float) -> float:
    """Mean hours from a hidden failure to the inspection that finds it: T / (1 - exp(-λT)) - 1/λ, about T/2.

    >>> round(hidden_failure_delay(mtbf=10_000, interval=720), 1)
    364.3
    """
    check_positive("mtbf", mtbf)
    check_positive("inspection_interval", interval)
    exposure = interval / mtbf
    return interval * (0.5 + exposure / 12 if exposure < 1e-4 else -1 / math.expm1(-exposure) - 1 / exposure)


def hidden_unavailability(mtbf: float, interval: float, *, mttr: float = 0.0) -> float:
    """The share of time for which a unit that only inspections check is down: about λ·(T/2 + MTTR).

    >>> round(hidden_unavailability(mtbf=10_000, interval=720), 4)
    0.0352
    """
    check_positive("mttr", mttr, or_zero=True)
    down = hidden_failure_delay(mtbf, interval) + mttr
    return down / (mtbf + down)
