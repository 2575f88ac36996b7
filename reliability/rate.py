"""A constant failure rate: limits, predictions and test plans from a count of failures in a span of operating time.

With ``sides=1``, each of the two limits holds on its own at the given confidence.
"""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from reliability._checks import (
    Sides,
    as_flags,
    as_times,
    check_choice,
    check_count,
    check_not_negative,
    check_positive,
    check_share,
    tail_risk,
)
from reliability._roots import first_integer
from reliability.errors import InvalidInputError, NoEstimateError
from reliability.results import Limits, Verdict

__all__ = [
    "demonstration_time",
    "exponentiality",
    "mtbf_limits",
    "poisson_tolerance",
    "predict_failures",
    "rate_limits",
]

Termination = Literal["time", "failure"]


def rate_limits(
    hours: float, failures: int, *, confidence: float = 0.95, sides: Sides = 2, terminated: Termination = "time"
) -> Limits:
    """The rate r / T, between χ²(α/2; 2r) / 2T and χ²(1-α/2; 2r+2) / 2T.

    Where watching ended at a failure (``terminated="failure"``), the upper limit has 2r degrees of freedom.

    >>> round(rate_limits(400, 15).upper, 5)
    0.06185
    """
    check_positive(hours=hours)
    check_count(failures=failures)
    check_choice("terminated", terminated, ("time", "failure"))
    if terminated == "failure" and not failures:
        raise InvalidInputError("failures is 0, so the watch cannot have ended at a failure")
    risk = tail_risk(confidence, sides)
    lower = float(special.gammaincinv(failures, risk)) if failures else 0.0
    upper = float(special.gammainccinv(failures + (terminated == "time"), risk))
    return Limits(failures / hours, lower / hours, upper / hours, confidence, f"chi-square, {terminated}-terminated")


def mtbf_limits(
    hours: float, failures: int, *, confidence: float = 0.95, sides: Sides = 2, terminated: Termination = "time"
) -> Limits:
    """The MTBF T / r, with the reciprocals of :func:`rate_limits`. With no failure there is only the lower limit.

    >>> limits = mtbf_limits(800, 2, confidence=0.9)
    >>> round(limits.lower, 3), round(limits.upper, 3)
    (127.069, 2251.229)
    """
    rate = rate_limits(hours, failures, confidence=confidence, sides=sides, terminated=terminated)
    lower, upper = (1 / limit if limit else None for limit in (rate.upper, rate.lower))
    return Limits(hours / failures if failures else None, lower, upper, confidence, rate.method)


def predict_failures(
    hours: float, failures: int, future_hours: float, *, confidence: float = 0.95, sides: Sides = 2
) -> Limits:
    """The number of failures to expect in ``future_hours``, and Nelson's conservative prediction limits.

    Given the total, the future count is binomial with the future's share of the time. The limits are the nearest
    counts that this test rejects, so they allow both for chance and for the uncertain rate.

    >>> predict_failures(20, 36, 1, sides=1).upper
    5
    """
    check_positive(hours=hours)
    check_count(failures=failures)
    check_not_negative(future_hours=future_hours)
    risk, share = tail_risk(confidence, sides), future_hours / (hours + future_hours)
    lower = upper = 0
    if share:
        upper = 1 + first_integer(lambda y: special.betainc(y + 1, failures + 1, share) <= risk)
    if share and failures:
        lower = max(first_integer(lambda y: special.betaincc(y + 1, failures, share) > risk) - 1, 0)
    return Limits(failures * future_hours / hours, lower, upper, confidence, "conditional binomial (Nelson)")


def poisson_tolerance(
    hours: float,
    failures: int,
    future_hours: float,
    *,
    coverage: float = 0.9,
    confidence: float = 0.95,
    sides: Sides = 2,
) -> Limits:
    """Counts between which ``coverage`` of all future spans of this length will fall.

    They are the Poisson quantiles at the confidence limits of the rate.

    >>> limits = poisson_tolerance(100, 150, 100, coverage=0.95)
    >>> limits.lower, limits.upper
    (105, 202)
    """
    check_not_negative(future_hours=future_hours)
    check_share(coverage=coverage)
    rate = rate_limits(hours, failures, confidence=confidence, sides=sides)
    outside = tail_risk(coverage, sides)
    lower = _poisson_quantile(outside, (rate.lower or 0) * future_hours)
    upper = _poisson_quantile(1 - outside, (rate.upper or 0) * future_hours)
    return Limits(failures * future_hours / hours, lower, upper, confidence, "Poisson quantiles at the rate's limits")


def demonstration_time(mtbf: float, *, failures: int = 0, confidence: float = 0.95) -> float:
    """The test time that shows an MTBF of at least ``mtbf`` if no more than ``failures`` occur: mtbf·χ²(1-α; 2r+2) / 2.

    >>> round(demonstration_time(1000, confidence=0.9))
    2303
    """
    check_positive(mtbf=mtbf)
    check_count(failures=failures)
    return mtbf * float(special.gammainccinv(failures + 1, tail_risk(confidence, 1)))


def exponentiality(times: ArrayLike, failed: ArrayLike | None = None) -> Verdict:
    """Test whether lives, some right-censored, have a constant hazard, by the cumulative total time on test.

    At a constant hazard the total times on test at the failures are uniform, up to that at the last one. The
    statistic is their standardised mean: positive for wear-out, negative for early failures. The test is two-sided.

    >>> exponentiality([95, 96, 98, 99, 100, 101, 103, 104, 107]).rejects()
    True
    """
    ages = as_times(times)
    is_failure = np.ones(ages.size, dtype=np.bool_) if failed is None else as_flags(failed, ages.size)
    order = np.argsort(ages)
    on_test = np.cumsum(np.diff(ages[order], prepend=0) * np.arange(ages.size, 0, -1))[is_failure[order]]
    if on_test.size < 3 or not on_test[-1]:
        raise NoEstimateError("a test of exponentiality needs three failures or more, not all at 0")
    statistic = float((on_test[:-1].mean() / on_test[-1] - 0.5) * np.sqrt(12 * (on_test.size - 1)))
    return Verdict(statistic, float(2 * special.ndtr(-abs(statistic))), "cumulative total time on test")


def _poisson_quantile(share: float, mean: float) -> int:
    return first_integer(lambda count: special.pdtr(count, mean) >= share)
