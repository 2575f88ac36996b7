"""Evidence for the advice: a history replayed without hindsight, and a comparison of before and after."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from reliability._binomial import share_limits
from reliability._checks import Floats, as_times, check_count, check_positive, tail_risk
from reliability.errors import NoEstimateError
from reliability.policy.advice import advise, stands_out
from reliability.policy.findings import FAILURES_FOR_A_PLAN, Action, Finding, PlanChange
from reliability.policy.history import IntervalCounting, LifeHistory, Practice, as_history
from reliability.policy.pool import TypePool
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
_PARTS = 40  # of a history, in each of which the advice is revised about once at most; so a long one is quick too
_FEWEST_TO_RESAMPLE = 8  # fewer lives resample into limits that are far too narrow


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
    change: PlanChange | None = None
    counting: IntervalCounting | None = None


@dataclass(frozen=True, slots=True)
class PolicyReplay:
    """The same lives as they were run and as the advice would have run them.

    ``saving`` is the share of the actual cost per operating hour that the advice would have saved. Where
    ``actual.maintenances`` is 0, that is against running to failure. For ``assumed_lives`` the advice was a fixed
    period, whose effect is taken from earlier cycles; the saving then has no limits.
    """

    actual: Tally
    advised: Tally
    saving: Limits
    revisions: tuple[Revision, ...]
    assumed_lives: int = 0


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
    times: ArrayLike | LifeHistory,
    failed: ArrayLike | None = None,
    *,
    maintenance_cost: float,
    failure_cost: float,
    confidence: float = 0.9,
    overhaul_cost: float | None = None,
    present: Practice | None = None,
    pool_at: Callable[[int], TypePool | None] | None = None,
    rivals_at: Callable[[int], int] | None = None,
) -> PolicyReplay:
    """Follow, in each life, what :func:`advise` made of the lives before it, from the third failure on.

    The lives are in order of time, and each has ended: in a failure, or else in renewing maintenance. A life that
    outlasts the advised age is cut there and charged as maintenance; any other is charged as it happened, so a longer
    interval shows no saving. A shorter fixed period cannot be replayed life by life. Its hours are charged with the
    failures that the log had by then shown within that period after a renewal.

    Without ``present``, each revision reads the rhythm of the log up to then. ``pool_at(n)`` gives the pool as it was
    known when life n began, and ``rivals_at(n)`` the number of components, this one included, that might by then have
    looked worn by chance. The limits resample the replayed lives, from a fixed seed.

    >>> lives = [700, 520, 810, 640, 410, 760, 580, 900, 1020, 600, 750, 830]
    >>> replay = replay_advice(lives, maintenance_cost=1, failure_cost=5)
    >>> replay.actual.failures, replay.advised.failures, replay.advised.maintenances
    (9, 0, 9)
    """
    risk = tail_risk(confidence)
    history = as_history(times, failed)
    ended = len(history) - history.running
    first = int(np.searchsorted(np.cumsum(history.failed), FAILURES_FOR_A_PLAN)) + 1
    if not history.times[first:ended].any():
        raise NoEstimateError(f"a replay needs a life after the first {FAILURES_FOR_A_PLAN} failures")
    actual = np.array([history.times, history.failed, ~history.failed])[:, :ended]
    advised, job_costs = actual.copy(), np.full(ended, float(maintenance_cost))
    logged_job_costs, assumed, revisions = job_costs.copy(), np.zeros(ended, dtype=np.bool_), []
    cycle_ages = history.start_ages + history.times
    for start, end in _stages(first, ended, ended // _PARTS):
        known = replace(history, times=history.times[:start], failed=history.failed[:start], running=False)
        advice = advise(
            known,
            maintenance_cost=maintenance_cost,
            failure_cost=failure_cost,
            always_curve=False,
            overhaul_cost=overhaul_cost,
            present=present,
            pool=pool_at(start) if pool_at else None,
        )
        if rivals_at and advice.change is PlanChange.FIRST_PLAN and not stands_out(advice, rivals_at(start)):
            revisions.append(Revision(start, Action.COLLECT_DATA, None))
            continue
        revisions.append(Revision(start, advice.action, advice.interval, advice.change, advice.counting))
        if advice.interval is None or advice.change in (PlanChange.KEEP, PlanChange.LENGTHEN):
            continue
        lives = np.arange(start, end)
        if advice.counting is IntervalCounting.RENEWAL:
            advised[:, lives[history.times[lives] > advice.interval]] = [[advice.interval], [0], [1]]
            continue
        if advice.finding is Finding.AGEING and overhaul_cost is not None:
            job_costs[lives] = overhaul_cost
            logged_job_costs[lives] = maintenance_cost if advice.change is PlanChange.OVERHAUL else overhaul_cost
        if advice.change is PlanChange.OVERHAUL:  # until the period is first reached, the machine runs as it did
            lives = lives[cycle_ages[lives] > advice.interval]
        advised[1:, lives] = np.outer(
            [_early_failure_rate(known, advice.interval), 1 / advice.interval], actual[0, lives]
        )
        assumed[lives] = True

    costs = [failure_cost * x[1] + jobs * x[2] for x, jobs in ((actual, logged_job_costs), (advised, job_costs))]
    columns = np.array([*costs, actual[0], advised[0]])[:, first:]
    saving = _saving(columns, risk, resample=not assumed.any())
    return PolicyReplay(
        actual=_tally(actual[:, first:]),
        advised=_tally(advised[:, first:]),
        saving=Limits(*saving, confidence, "bootstrap of the replayed lives"),
        revisions=tuple(revisions),
        assumed_lives=int(assumed.sum()),
    )


def _early_failure_rate(history: LifeHistory, period: float) -> float:
    """Within the period after each renewing maintenance; or in the first period of the log, if none is that young."""
    starts = history.start_ages
    if starts.min() >= period:
        starts = starts - starts.min()
    hours = float(np.clip(period - starts, 0, history.times).sum())
    return int(np.count_nonzero(history.failed & (starts + history.times <= period))) / hours if hours else 0.0


def _saving(columns: Floats, risk: float, *, resample: bool) -> tuple[float, float | None, float | None]:
    """From each life's actual and advised cost, and its actual and advised hours."""

    def share(totals: Floats) -> float:
        actual_cost, advised_cost, actual_hours, advised_hours = totals.tolist()
        return float(1 - advised_cost * actual_hours / (actual_cost * advised_hours)) if advised_hours else 0.0

    size, estimate = columns.shape[1], share(columns.sum(axis=1))
    if size < _FEWEST_TO_RESAMPLE or not resample:
        return estimate, None, None
    rng = np.random.default_rng(0)
    draws = [share(columns @ np.bincount(rng.integers(size, size=size), minlength=size)) for _ in range(_RESAMPLES)]
    # Percentiles of few resampled lives are too narrow, as a normal interval is beside Student's.
    tail = float(special.ndtr(special.stdtrit(size - 1, risk) * math.sqrt(size / (size - 1))))
    lower, upper = np.quantile(draws, [tail, 1 - tail]).tolist()
    return estimate, lower, upper


def _tally(lives: Floats) -> Tally:
    hours, failures, maintenances = lives.sum(axis=1).tolist()
    return Tally(hours, round(failures), round(maintenances))


def replay_safe_interval(times: ArrayLike, *, coverage: float = 0.9, confidence: float = 0.95) -> SafeIntervalReplay:
    """Count the times between failures, in order, that reached the safe interval of those before them.

    >>> replay = replay_safe_interval([410, 520, 580, 640, 700, 760, 810, 900, 1020, 20])
    >>> replay.held, replay.runs
    (1, 2)
    """
    gaps = as_times(times)
    runs, held, promised = 0, 0, 0.0
    for start, end in _stages(1, gaps.size, 1):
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


def _stages(first: int, size: int, shortest: int) -> Iterator[tuple[int, int]]:
    """Runs of values that share one revision: it is made anew whenever the history has grown by a twentieth.

    A run has at least ``shortest`` values.
    """
    while first < size:
        end = min(first + max(first // 20, shortest, 1), size)
        yield first, end
        first = end
