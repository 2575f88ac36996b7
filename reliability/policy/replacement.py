"""The best preventive interval for a life model that is taken as known."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from reliability._checks import Floats, check_positive
from reliability._roots import find_root
from reliability.errors import InvalidInputError
from reliability.life.models import Exponential, LifeModel, Values, Weibull
from reliability.repairable.trend import PowerLaw

__all__ = ["Policy", "cost_rate", "optimal_age", "optimal_overhaul"]

# An age that fewer than e⁻³⁶ of the lives reach saves less than a float can show.
_LARGEST_CUMULATIVE_HAZARD = 36.0


@dataclass(frozen=True, slots=True)
class Policy:
    """An interval (None where maintenance never pays) and its long-run cost per unit of operating time.

    ``run_to_failure_cost_rate`` is the cost without maintenance, or None where that grows without bound.
    """

    interval: float | None
    cost_rate: float
    run_to_failure_cost_rate: float | None

    @property
    def saving(self) -> float | None:
        """The share of the cost of running to failure that the policy saves."""
        if self.interval is None:
            return 0.0
        return 1 - self.cost_rate / self.run_to_failure_cost_rate if self.run_to_failure_cost_rate else None


def cost_rate(model: LifeModel, interval: Values, *, maintenance_cost: float, failure_cost: float) -> Values:
    """The long-run cost of renewing at an age T or at failure: (c_m·R(T) + c_f·(1 - R(T))) / ∫₀ᵀR.

    >>> round(cost_rate(Weibull(2.5, 1000), 500, maintenance_cost=1, failure_cost=5), 6)
    0.003462
    """
    check_positive(maintenance_cost=maintenance_cost, failure_cost=failure_cost, interval=min(np.min(interval), 1.0))
    per_cycle = maintenance_cost + (failure_cost - maintenance_cost) * model.cdf(interval)
    return per_cycle / model.restricted_mean(interval)


def optimal_age(model: LifeModel, maintenance_cost: float, failure_cost: float) -> Policy:
    """The age at which to renew, so that :func:`cost_rate` is least. ``model`` is a fit or a distribution.

    The age solves h(T)·∫₀ᵀR - F(T) = c_m / (c_f - c_m). There is none without wear-out, or where maintenance costs
    as much as a failure.

    >>> round(optimal_age(Weibull(2.5, 1000), maintenance_cost=1, failure_cost=5).interval, 3)
    493.047
    """
    check_positive(maintenance_cost=maintenance_cost, failure_cost=failure_cost)
    if not isinstance(model, LifeModel):
        raise InvalidInputError(f"model is {model!r}; it must be a fit or a distribution, such as Weibull(2.5, 1000)")
    is_weibull = isinstance(model, Weibull)
    unmaintained = failure_cost / (model.mean if is_weibull else model.restricted_mean(math.inf))
    never = Policy(None, unmaintained, unmaintained)
    if failure_cost <= maintenance_cost or isinstance(model, Exponential):
        return never
    target = maintenance_cost / (failure_cost - maintenance_cost)
    found = _weibull_age(model, target) if isinstance(model, Weibull) else _searched_age(model, target)
    if found is None:
        return never
    age, hazard = found
    best = (failure_cost - maintenance_cost) * hazard  # the cost rate, wherever its derivative is 0
    return Policy(age, best, unmaintained) if best < unmaintained * (1 - 1e-12) else never


def optimal_overhaul(model: Weibull | PowerLaw, maintenance_cost: float, failure_cost: float) -> Policy:
    """The period of overhauls that renew, where repairs between them leave the machine as old as it was.

    The cost rate (c_m + c_f·(T / scale) ** shape) / T is least at T = scale·(c_m / (c_f·(shape - 1))) ** (1 / shape).
    Failures multiply here, so even an overhaul dearer than one repair pays. Without wear-out none does.

    >>> round(optimal_overhaul(Weibull(2.5, 1000), maintenance_cost=1, failure_cost=5).interval, 3)
    446.658
    """
    check_positive(maintenance_cost=maintenance_cost, failure_cost=failure_cost)
    if model.shape <= 1:
        long_run = failure_cost / model.scale if model.shape == 1 else 0.0
        return Policy(None, long_run, long_run)
    period = model.scale * math.pow(maintenance_cost / (failure_cost * (model.shape - 1)), 1 / model.shape)
    return Policy(period, maintenance_cost * model.shape / ((model.shape - 1) * period), None)


def _weibull_age(model: Weibull, target: float) -> tuple[float, float] | None:
    """Newton's method in the cumulative hazard x, in which the condition is free of the scale."""
    if model.shape <= 1:
        return None
    inverse = 1 / model.shape
    gamma = math.gamma(inverse)

    def wear(x: float) -> float:  # h(T)·∫₀ᵀR
        return math.pow(x, 1 - inverse) * gamma * float(special.gammainc(inverse, x))

    x = _LARGEST_CUMULATIVE_HAZARD
    if wear(x) - 1 <= target:
        return None
    # The condition is concave in x and starts as (shape - 1)·x, so the steps rise to the root from here.
    x = target / (model.shape - 1)
    for _ in range(100):
        worn = wear(x)
        step = (target - worn - math.expm1(-x)) / ((1 - inverse) * worn)
        x *= 1 + step
        if abs(step) < 1e-11:
            break
    age = model.scale * math.pow(x, inverse)
    return age, model.shape * x / age


def _searched_age(model: LifeModel, target: float) -> tuple[float, float] | None:
    """The first age that meets the condition; a lognormal hazard falls again, and meets it once more at a maximum."""

    def condition(ages: Floats) -> Floats:
        return model.hazard(ages) * model.restricted_mean(ages) - model.cdf(ages) - target

    ages = model.quantile(special.expit(np.linspace(-60, 30, 361)))
    ages = ages[ages > 0]
    met = np.flatnonzero(condition(ages) > 0)
    if not met.size:
        return None
    log_age = find_root(lambda y: float(condition(np.exp([y]))[0]), math.log(ages[met[0]]), 0.01, reach=50)
    return None if log_age is None else (math.exp(log_age), model.hazard(math.exp(log_age)))
