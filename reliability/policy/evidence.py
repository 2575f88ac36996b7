"""Evidence for the advice: a history replayed without hindsight, and a comparison of before and after."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from reliability._binomial import share_limits
from reliability._checks import Floats, as_times, check_count, check_positive, tail_risk
from reliability.errors import NoEstimateError
from reliability.life.data import LifeData
from reliability.policy.advice import MINIMUM_FAILURES, Action, advise
from reliability.rate import rate_limits
from reliability.repairable.change import RateChange, compare_rates
from reliability.results import Limits
from reliability.safe_interval import safe_interval

__all__ = [
    "CostChange",
    "PolicyReplay",
    "Revision",
    "SafeIntervalReplay",
    "Tally",
    "compare_costs",
    "replay_advice",
    "replay_safe_interval",
]

_RESAMPLES = 1000


@dataclass(frozen=True, slots=True)
class Tally:
    """What happened in a span of operating time."""

    hours: float
    failures: int
    maintenances: int

    def cost_rate(self, *, maintenance_cost: float, failure_cost: float) -> float:
        return (self.failures * failure_cost + self.maintenances * maintenance_cost) / self.hours


@dataclass(frozen=True, slots=True)
class Revision:
    """The advice in force from the life at index ``first_life`` on, made from the lives before it."""

    first_life: int
    action: Action
    interval: float | None


@dataclass(frozen=True, slots=True)
class PolicyReplay:
    """The same lives as they were run and as the advice would have run them.

    ``saving`` is the share of the actual cost per operating hour that the advice would have saved. Where
    ``actual.maintenances`` is 0, that is against running to failure.
    """

    actual: Tally
    advised: Tally
    saving: Limits
    revisions: tuple[Revision, ...]


@dataclass(frozen=True, slots=True)
class SafeIntervalReplay:
    """Of ``runs`` between failures, ``held`` lasted the safe interval known then; ``promised`` is its mean coverage."""

    runs: int
    held: int
    share: Limits
    promised: float


@dataclass(frozen=True, slots=True)
class CostChange:
    """``saving_rate`` is the cost per operating hour before, less that after."""

    before: Tally
    after: Tally
    failure_rate: RateChange
    saving_rate: Limits


def replay_advice(
    times: ArrayLike,
    failed: ArrayLike | None = None,
    *,
    maintenance_cost: float,
    failure_cost: float,
    confidence: float = 0.9,
) -> PolicyReplay:
    """Follow, in each life, the advice that the lives before it gave.

    The lives are in order of time, and each has ended: in a failure, or else in renewing maintenance. A life that
    outlasts the advised interval is cut there and charged as maintenance; any other is charged as it happened. The
    limits resample the replayed lives, from a fixed seed.

    >>> lives = [410, 520, 580, 640, 700, 760, 810, 900, 1020, 600, 750, 830]
    >>> replay = replay_advice(lives, maintenance_cost=1, failure_cost=5)
    >>> replay.actual.failures, replay.advised.failures, replay.advised.maintenances
    (4, 0, 4)
    """
    risk = tail_risk(confidence)
    data = LifeData.from_times(times, failed)
    first = int(np.searchsorted(np.cumsum(data.failed), MINIMUM_FAILURES)) + 1
    if not data.lower[first:].any():
        raise NoEstimateError(f"a replay needs a life after the first {MINIMUM_FAILURES} failures")
    intervals, revisions = np.full(len(data), math.inf), []
    for start, end in _stages(first, len(data)):
        advice = advise(
            data.lower[:start], data.failed[:start], maintenance_cost=maintenance_cost, failure_cost=failure_cost
        )
        revisions.append(Revision(start, advice.action, advice.interval))
        intervals[start:end] = advice.interval or math.inf
    lives, broke, intervals = data.lower[first:], data.failed[first:], intervals[first:]
    cut, still_broke = np.minimum(lives, intervals), broke & (lives <= intervals)
    columns = np.array(
        [*(np.where(flags, failure_cost, maintenance_cost) for flags in (broke, still_broke)), lives, cut]
    )

    def saving(totals: Floats) -> float:
        actual_cost, advised_cost, actual_hours, advised_hours = totals.tolist()
        return float(1 - advised_cost * actual_hours / (actual_cost * advised_hours)) if advised_hours else 0.0

    lower = upper = None
    if lives.size >= MINIMUM_FAILURES:  # fewer lives than this resample into limits that are far too narrow
        rng = np.random.default_rng(0)
        draws = [saving(columns[:, rng.integers(lives.size, size=lives.size)].sum(axis=1)) for _ in range(_RESAMPLES)]
        lower, upper = np.quantile(draws, [risk, 1 - risk]).tolist()
    return PolicyReplay(
        actual=Tally(float(lives.sum()), int(broke.sum()), int((~broke).sum())),
        advised=Tally(float(cut.sum()), int(still_broke.sum()), int((~still_broke).sum())),
        saving=Limits(saving(columns.sum(axis=1)), lower, upper, confidence, "bootstrap of the replayed lives"),
        revisions=tuple(revisions),
    )


def replay_safe_interval(times: ArrayLike, *, coverage: float = 0.9, confidence: float = 0.95) -> SafeIntervalReplay:
    """Count the times between failures, in order, that reached the safe interval of those before them.

    >>> replay = replay_safe_interval([410, 520, 580, 640, 700, 760, 810, 900, 1020, 20])
    >>> replay.held, replay.runs
    (1, 2)
    """
    gaps = as_times(times)
    runs, held, promised = 0, 0, 0.0
    for start, end in _stages(1, gaps.size):
        safe = safe_interval(gaps[:start], coverage, confidence)
        if safe is not None:
            runs += end - start
            held += int(np.count_nonzero(gaps[start:end] >= safe.hours))
            promised += safe.coverage * (end - start)
    if not runs:
        raise NoEstimateError("a replay needs a time between failures after the first safe interval")
    return SafeIntervalReplay(runs, held, share_limits(held, runs, confidence), promised / runs)


def compare_costs(
    before: Tally, after: Tally, *, maintenance_cost: float, failure_cost: float, confidence: float = 0.9
) -> CostChange:
    """Compare the failure rate and the cost per operating hour before and after a change of policy.

    Maintenance is planned, so only the failures are taken as random. The limits of the saving combine the exact
    limits of the two rates by Zou and Donner's method of variance estimates recovery.

    >>> change = compare_costs(Tally(1000, 30, 0), Tally(1000, 5, 40), maintenance_cost=1, failure_cost=5)
    >>> change.failure_rate.direction, round(change.saving_rate.estimate, 3)
    ('down', 0.085)
    """
    check_positive(maintenance_cost=maintenance_cost, failure_cost=failure_cost)
    check_count(maintenances_before=before.maintenances, maintenances_after=after.maintenances)
    change = compare_rates(before.failures, before.hours, after.failures, after.hours, confidence=confidence)

    def margins(tally: Tally) -> tuple[float, float]:
        rate, limits = tally.failures / tally.hours, rate_limits(tally.hours, tally.failures, confidence=confidence)
        return failure_cost * (rate - (limits.lower or 0)), failure_cost * ((limits.upper or 0) - rate)

    costs = {"maintenance_cost": maintenance_cost, "failure_cost": failure_cost}
    saved = before.cost_rate(**costs) - after.cost_rate(**costs)
    (before_down, before_up), (after_down, after_up) = margins(before), margins(after)
    lower, upper = saved - math.hypot(before_down, after_up), saved + math.hypot(before_up, after_down)
    return CostChange(before, after, change, Limits(saved, lower, upper, confidence, "variance estimates recovery"))


def _stages(first: int, size: int) -> Iterator[tuple[int, int]]:
    """Runs of values that share one revision: it is made anew whenever the history has grown by a twentieth."""
    while first < size:
        end = min(first + max(first // 20, 1), size)
        yield first, end
        first = end
