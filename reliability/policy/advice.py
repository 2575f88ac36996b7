"""Whether preventive maintenance pays, and how often, allowing for how little a few lives can tell."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from reliability._checks import Floats, check_positive
from reliability._roots import find_root
from reliability.life.data import LifeData, refuse_failure_at_zero
from reliability.life.models import Weibull
from reliability.policy._posterior import Outcomes, Posterior, mean_lives, outcomes
from reliability.policy.replacement import optimal_age
from reliability.results import Limits

__all__ = [
    "MINIMUM_FAILURES",
    "SURE",
    "WORTHWHILE_SAVING",
    "Action",
    "Advice",
    "Alternative",
    "CostCurve",
    "Finding",
    "advise",
]

MINIMUM_FAILURES = 8
SURE = 0.9  # the probability at which wear-out counts as shown, or a saving as ruled out
WORTHWHILE_SAVING = 0.05  # as a share of the cost of running to failure

_CONFIDENCE = 0.9
_TAILS = np.array([1 - _CONFIDENCE, 1 + _CONFIDENCE]) / 2
_CURVE_POINTS = 40


class Action(StrEnum):
    MAINTAIN = "maintain"
    RUN_TO_FAILURE = "run_to_failure"
    COLLECT_DATA = "collect_data"


class Finding(StrEnum):
    """Why an action is advised."""

    WEAR_OUT = "wear_out"
    RANDOM_FAILURES = "random_failures"
    EARLY_FAILURES = "early_failures"
    SAVING_TOO_SMALL = "saving_too_small"
    MAINTENANCE_NOT_CHEAPER = "maintenance_not_cheaper"
    TOO_FEW_FAILURES = "too_few_failures"
    WEAR_OUT_UNCERTAIN = "wear_out_uncertain"
    SAVING_UNCERTAIN = "saving_uncertain"

    @property
    def action(self) -> Action:
        if self is Finding.WEAR_OUT:
            return Action.MAINTAIN
        undecided = (Finding.TOO_FEW_FAILURES, Finding.WEAR_OUT_UNCERTAIN, Finding.SAVING_UNCERTAIN)
        return Action.COLLECT_DATA if self in undecided else Action.RUN_TO_FAILURE


@dataclass(frozen=True, slots=True)
class CostCurve:
    """The expected cost per unit of operating time at each interval.

    The 90% band is that of the cost relative to running to failure, times the expected cost of that. So it leaves out
    the doubt about the mean life, which moves both costs alike and does not bear on the choice.
    """

    intervals: tuple[float, ...]
    cost_rates: tuple[float, ...]
    lower: tuple[float, ...]
    upper: tuple[float, ...]


@dataclass(frozen=True, slots=True)
class Alternative:
    """The advice if a failure cost ``cost_ratio`` times as much as maintenance."""

    cost_ratio: float
    action: Action
    interval: float | None
    saving: float | None


@dataclass(frozen=True, slots=True)
class Advice:
    """What to do and why. Figures are None below 8 failures; the interval and savings, unless it is to maintain.

    ``saving`` is a share of the cost of running to failure; ``saving_rate`` is cost per unit of operating time.
    """

    finding: Finding
    failures: int
    censored: int
    interval: float | None = None
    saving: Limits | None = None
    saving_rate: Limits | None = None
    shape: Limits | None = None
    wear_out_probability: float | None = None
    run_to_failure_cost_rate: float | None = None
    curve: CostCurve | None = None
    alternatives: tuple[Alternative, ...] = ()

    @property
    def action(self) -> Action:
        return self.finding.action

    @property
    def missing_failures(self) -> int:
        return max(MINIMUM_FAILURES - self.failures, 0)


def advise(
    times: ArrayLike,
    failed: ArrayLike | None = None,
    *,
    maintenance_cost: float,
    failure_cost: float,
    other_ratios: Sequence[float] = (),
    always_curve: bool = True,
) -> Advice:
    """Advise on renewing at a fixed age, from lives of which some may be right-censored.

    The cost rate (c_m·R(T) + c_f·(1 - R(T))) / ∫₀ᵀR is averaged over the posterior of a Weibull model, and T is
    sought no further than the longest life seen. The advice is to maintain where wear-out is 90% probable and the
    expected saving is 5% or more; to run to failure where it is 90% probable that no interval saves 5%; and otherwise
    to collect data. ``other_ratios`` asks for the answer at other values of c_f / c_m too. Without ``always_curve``
    the cost curve comes only with an interval, which is quicker.

    >>> advice = advise([410, 520, 580, 640, 700, 760, 810, 900, 1020], maintenance_cost=1, failure_cost=5)
    >>> advice.action.value, round(advice.interval, -1)
    ('maintain', 420.0)
    """
    check_positive(maintenance_cost=maintenance_cost, failure_cost=failure_cost)
    for ratio in other_ratios:
        check_positive(other_ratios=ratio)
    data = LifeData.from_times(times, failed)
    refuse_failure_at_zero(data)
    failures, censored = data.failures, len(data) - data.failures
    if failures < MINIMUM_FAILURES:
        return Advice(Finding.TOO_FEW_FAILURES, failures, censored)

    own_ratio = failure_cost / maintenance_cost
    study = _Study(Posterior(data.lower, data.failed), max([own_ratio, *other_ratios]))
    finding, interval, own_saving = study.decide(own_ratio)
    alternatives = []
    for ratio in other_ratios:
        other, other_interval, saving = study.decide(ratio)
        alternatives.append(Alternative(ratio, other.action, other_interval, saving))
    lowest, median, highest = study.posterior.shapes(np.array([_TAILS[0], 0.5, _TAILS[1]])).tolist()
    advice = Advice(
        finding,
        failures,
        censored,
        shape=Limits(median, lowest, highest, _CONFIDENCE, "posterior"),
        wear_out_probability=study.posterior.probability_above(1),
        run_to_failure_cost_rate=failure_cost * study.failure_rate,
        curve=study.curve(maintenance_cost, failure_cost) if always_curve or interval is not None else None,
        alternatives=tuple(alternatives),
    )
    if interval is None:
        return advice
    at_interval = outcomes(study.posterior.models(48, 16), np.array([interval]))
    unmaintained = failure_cost / at_interval.mean_life
    saved = unmaintained - at_interval.cost_rates(maintenance_cost, failure_cost)
    share = _spread(own_saving, saved / unmaintained)
    return replace(advice, interval=interval, saving=share, saving_rate=_spread(float(saved.mean()), saved))


class _Study:
    """The outcomes of a range of intervals under the posterior, from which any cost ratio is decided."""

    def __init__(self, posterior: Posterior, largest_ratio: float) -> None:
        self.posterior, self._largest_ratio = posterior, largest_ratio
        self._models = posterior.models(20, 7)
        self.failure_rate = float((1 / mean_lives(self._models)).mean())

    @cached_property
    def _intervals(self) -> Floats:
        longest = self.posterior.longest
        shape, scale = (float(np.median(column)) for column in self._models)
        # Start well below the best age of the median model, about scale·(ratio·(shape - 1)) ** (-1 / shape).
        early = min(0.1, 0.5 * math.pow(max(self._largest_ratio, 2) * max(shape - 1, 1), -1 / max(shape, 1)))
        return np.geomspace(early * min(scale, longest), longest, _CURVE_POINTS)

    @cached_property
    def _outcomes(self) -> Outcomes:
        return outcomes(self._models, self._intervals)

    def curve(self, maintenance_cost: float, failure_cost: float) -> CostCurve:
        rates = self._outcomes.cost_rates(maintenance_cost, failure_cost)
        band = np.quantile(rates * self._outcomes.mean_life, _TAILS, axis=0) * self.failure_rate
        columns = (self._intervals, rates.mean(axis=0), *band)
        return CostCurve(*(tuple(column.tolist()) for column in columns))

    def decide(self, ratio: float) -> tuple[Finding, float | None, float | None]:
        """The finding and, where it is wear-out, the interval and the share that it saves."""
        if ratio <= 1:
            return Finding.MAINTENANCE_NOT_CHEAPER, None, None
        wear_out = self.posterior.probability_above(1)
        if wear_out >= SURE:
            interval, cost = self._cheapest(ratio)
            saving = 1 - cost / (ratio * self.failure_rate)
            if saving >= WORTHWHILE_SAVING:
                return Finding.WEAR_OUT, interval, saving
        if self.posterior.probability_above(_worthwhile_shape(ratio)) > 1 - SURE:
            return (Finding.SAVING_UNCERTAIN if wear_out >= SURE else Finding.WEAR_OUT_UNCERTAIN), None, None
        # A direction is named only beyond the 90% limits of the shape; inside them, chance is the plainer account.
        if wear_out > _TAILS[1]:
            return Finding.SAVING_TOO_SMALL, None, None
        return (Finding.EARLY_FAILURES if wear_out < _TAILS[0] else Finding.RANDOM_FAILURES), None, None

    def _cheapest(self, ratio: float) -> tuple[float, float]:
        """The best point of the curve, refined on a finer grid around it and then by a parabola."""
        best = int(self._outcomes.cost_rates(1, ratio).mean(axis=0).argmin())
        near = np.geomspace(self._intervals[max(best - 1, 0)], self._intervals[min(best + 1, _CURVE_POINTS - 1)], 7)
        costs = outcomes(self._models, near).cost_rates(1, ratio).mean(axis=0)
        best = int(costs.argmin())
        if not 0 < best < near.size - 1:
            return float(near[best]), float(costs[best])
        before, at, after = costs[best - 1 : best + 2].tolist()
        shift = (before - after) / (2 * (before - 2 * at + after))
        return float(near[best] * (near[1] / near[0]) ** shift), at - (before - after) * shift / 4


@lru_cache(maxsize=256)
def _worthwhile_shape(ratio: float) -> float:
    """The shape from which the best interval saves enough; the saving depends on nothing else, and rises with it."""

    def surplus(log_shape: float) -> float:
        return (optimal_age(Weibull(math.exp(log_shape), 1), 1, ratio).saving or 0) - WORTHWHILE_SAVING

    log_shape = find_root(surplus, 0.0, 0.25, reach=5)
    return math.inf if log_shape is None else math.exp(log_shape)


def _spread(estimate: float | None, values: Floats) -> Limits:
    lower, upper = np.quantile(values, _TAILS).tolist()
    return Limits(estimate, lower, upper, _CONFIDENCE, "posterior")
