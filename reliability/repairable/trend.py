"""Whether one machine's failures come faster or slower as it ages.

``ages`` are the machine's total operating times at its failures, not the gaps between them. ``end`` is its age when
watching stopped; without it, watching stopped at the last failure.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from reliability._checks import Floats, as_times, check_not_negative, check_positive, tail_risk
from reliability.errors import InvalidInputError, NoEstimateError
from reliability.results import Limits, Verdict

__all__ = ["PowerLaw", "fit_power_law", "laplace_trend", "lewis_robinson_trend"]


@dataclass(frozen=True)
class PowerLaw:
    """A process with (t / scale) ** shape failures expected by the age t. A shape above 1 is deterioration."""

    shape: float
    scale: float
    shape_limits: Limits

    def expected_failures(self, start: float, end: float) -> float:
        """The failures expected between two ages."""
        check_not_negative(start=start, end=end)
        if end < start:
            raise InvalidInputError(f"end is {end:g}, before the start at {start:g}")
        return math.pow(end / self.scale, self.shape) - math.pow(start / self.scale, self.shape)

    def intensity(self, age: float) -> float:
        """The failure rate at an age: shape / scale · (t / scale) ** (shape - 1)."""
        check_positive(age=age)
        return self.shape / self.scale * math.pow(age / self.scale, self.shape - 1)


def laplace_trend(ages: ArrayLike, *, end: float | None = None) -> Verdict:
    """Test a constant rate against a trend: U = (mean age / end - 1/2)·√(12n), positive where failures come faster.

    >>> round(laplace_trend([60, 80, 90], end=100).statistic, 2)
    1.6
    """
    _, inner, end = _history(ages, end)
    return _two_sided(_laplace(inner, end), "Laplace")


def _laplace(ages: Floats, end: float) -> float:
    return (float(ages.mean()) / end - 0.5) * math.sqrt(12 * ages.size)


def lewis_robinson_trend(ages: ArrayLike, *, end: float | None = None) -> Verdict:
    """Test a renewal process against a trend: Laplace's U over the coefficient of variation of the gaps.

    Unlike Laplace's test, it does not take clustered failures for a trend, nor miss one among regular failures.

    The statistic is far from normal where failures are few or regular. So the p-value is that of its permutation form,
    z = -√(n - 1) times the correlation of the n gaps with their order. Only ended gaps are in it, so a log that
    stops early makes no trend; and it is 1 where the open gap up to ``end`` turns the statistic the other way.

    >>> lewis_robinson_trend([50, 95, 130, 160, 180, 195, 205, 212, 217, 220]).rejects()
    True
    """
    every, inner, end = _history(ages, end)
    gaps = np.diff(every, prepend=0)
    if gaps.size < 3 or np.ptp(gaps) <= 1e-9 * gaps.mean():
        raise NoEstimateError("the Lewis-Robinson test needs three gaps or more, not all equal")
    places, deviations = np.arange(gaps.size) - (gaps.size - 1) / 2, gaps / gaps.mean() - 1
    variation = math.sqrt(deviations @ deviations / (gaps.size - 1))
    statistic = _laplace(inner, end) / variation
    z = -float(places @ deviations) / (math.sqrt(places @ places) * variation)
    return Verdict(statistic, float(2 * special.ndtr(-abs(z))) if z * statistic > 0 else 1.0, "Lewis-Robinson")


def fit_power_law(ages: ArrayLike, *, end: float | None = None, confidence: float = 0.95) -> PowerLaw:
    """Fit the power-law (Crow-AMSAA) process by maximum likelihood: shape = n / Σ ln(end / tᵢ).

    >>> round(fit_power_law([60, 80, 90], end=100).shape, 3)
    3.574
    """
    risk = tail_risk(confidence)
    every, inner, end = _history(ages, end)
    if not every[0]:
        raise InvalidInputError("ages[0] is 0, but the power law needs failures at ages above 0")
    total = float(np.log(end / inner).sum())
    if not total:
        raise NoEstimateError("no estimate exists: every failure is at the end of the watch")
    shape = every.size / total
    lower, upper = (float(special.gammaincinv(inner.size, share)) / total for share in (risk, 1 - risk))
    return PowerLaw(
        shape, end * every.size ** (-1 / shape), Limits(shape, lower, upper, confidence, "chi-square, exact")
    )


def _history(ages: ArrayLike, end: float | None) -> tuple[Floats, Floats, float]:
    """All the failures, those that do not mark the end of the watch, and that end."""
    every = as_times(ages, "ages")
    if (np.diff(every) < 0).any():
        index = int((np.diff(every) < 0).argmax()) + 1
        raise InvalidInputError(
            f"ages[{index}] is {every[index]:g}, below the one before; give running totals, not gaps"
        )
    inner = every[:-1] if end is None else every
    if not inner.size or not (end or every[-1]):
        raise NoEstimateError("a trend needs a failure before the end of the watch")
    if end is None:
        return every, inner, float(every[-1])
    check_positive(end=end)
    if end < every[-1]:
        raise InvalidInputError(f"end is {end:g}, before the last failure at {every[-1]:g}")
    return every, inner, end


def _two_sided(statistic: float, method: str) -> Verdict:
    return Verdict(statistic, float(2 * special.ndtr(-abs(statistic))), method)
