"""Tolerance limits: bounds that hold a share of all values (the coverage) with a stated confidence."""

import math
from functools import lru_cache
from numbers import Integral

import numpy as np
from numpy.typing import NDArray
from scipy import special

from reliability._roots import first_integer
from reliability.errors import InvalidInputError, NoEstimateError

__all__ = [
    "check_levels",
    "extreme_confidence",
    "extreme_coverage",
    "extreme_sample_size",
    "lower_limit_rank",
    "tolerance_factor",
]

# The sample mean in standard errors, on [0, 8.5]; beyond that its density is below 1e-15.
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(48)
_MEAN = (_NODES + 1) * 4.25
_MEAN_WEIGHT = _WEIGHTS * 4.25 * 2 * np.exp(-(_MEAN**2) / 2) / math.sqrt(2 * math.pi)


def check_levels(coverage: float, confidence: float) -> None:
    for name, level in (("coverage", coverage), ("confidence", confidence)):
        if not 0 < level < 1:
            raise InvalidInputError(f"The {name} must be between 0 and 1, not {level}.")


@lru_cache(maxsize=4096)
def tolerance_factor(n: int, coverage: float = 0.9, confidence: float = 0.95, sides: int = 2) -> float:
    """The k for which mean ± k·s of n normal values holds `coverage` of the population with `confidence`.

    One side: k = t'(confidence; n-1, z_p·√n) / √n, from the noncentral t. Two sides, exactly: k solves
    E[P(χ²(n-1) > (n-1)·r(Z/√n)² / k²)] = confidence, with Z standard normal and Φ(x+r) - Φ(x-r) = coverage.

    >>> round(tolerance_factor(10), 6)
    2.856311
    """
    if not isinstance(n, Integral) or n < 2:
        raise InvalidInputError(f"A tolerance factor needs a whole number of at least 2 values, not {n}.")
    check_levels(coverage, confidence)
    if _checked(sides) == 1:
        return float(special.nctdtrit(n - 1, special.ndtri(coverage) * math.sqrt(n), confidence) / math.sqrt(n))
    return _two_sided_factor(n, coverage, confidence)


def _two_sided_factor(n: int, coverage: float, confidence: float) -> float:
    half_freedom = (n - 1) / 2
    scaled = half_freedom * _half_widths(_MEAN / math.sqrt(n), coverage) ** 2
    # Newton's method on log k, from Howe's approximation, with steps no longer than the spread of log s.
    log_k = math.log(
        -special.ndtri((1 - coverage) / 2) * math.sqrt((n - 1) * (1 + 1 / n) / special.chdtri(n - 1, confidence))
    )
    longest_step = 1 / math.sqrt(n)
    for _ in range(200):
        x = scaled * math.exp(-2 * log_k)
        missed = special.gammainc(half_freedom, x) @ _MEAN_WEIGHT
        slope = 2 * np.exp(half_freedom * np.log(x) - x - special.gammaln(half_freedom)) @ _MEAN_WEIGHT
        step = float((missed - (1 - confidence)) / slope)
        log_k += max(-longest_step, min(longest_step, step))
        if abs(step) < 1e-8:
            return math.exp(log_k)
    raise NoEstimateError(f"No tolerance factor was found for n {n}, coverage {coverage} and confidence {confidence}.")


def _half_widths(centre: NDArray[np.float64], coverage: float) -> NDArray[np.float64]:
    """The r for which centre ± r holds `coverage` of the standard normal distribution."""
    # Both are lower bounds, from which Newton's method closes in on the root.
    r: NDArray[np.float64] = np.maximum(-special.ndtri((1 - coverage) / 2), centre + special.ndtri(coverage))
    for _ in range(100):
        outside = special.ndtr(centre - r) + special.ndtr(-centre - r)
        density = (np.exp(-((centre - r) ** 2) / 2) + np.exp(-((centre + r) ** 2) / 2)) / math.sqrt(2 * math.pi)
        step = (outside - (1 - coverage)) / density
        r = r + step
        if np.abs(step).max() < 1e-8:
            break
    return r


def extreme_confidence(n: int, coverage: float, sides: int) -> float:
    """The confidence that the minimum (or, with two sides, minimum and maximum) of n values holds `coverage`.

    1 - pⁿ for one side; 1 - (n·pⁿ⁻¹ - (n-1)·pⁿ) for two. True of any continuous distribution.
    """
    return float(special.betaincc(n + 1 - _checked(sides), sides, coverage))


def extreme_coverage(n: int, confidence: float, sides: int) -> float:
    """The coverage that the extremes of n values reach with `confidence`."""
    return float(special.betaincinv(n + 1 - _checked(sides), sides, 1 - confidence))


@lru_cache(maxsize=256)
def extreme_sample_size(coverage: float, confidence: float, sides: int) -> int:
    """The fewest values whose extremes hold `coverage` with `confidence`: 29 and 46 for 0.9 and 0.95."""
    check_levels(coverage, confidence)
    return sides + first_integer(lambda more: _reaches(extreme_confidence(sides + more, coverage, sides), confidence))


def lower_limit_rank(n: int, coverage: float, confidence: float) -> int | None:
    """The largest r for which `coverage` of any distribution exceeds the r-th smallest of n values with `confidence`.

    That is the largest r with P(Binomial(n, 1-p) ≥ r) ≥ confidence; None if even the minimum falls short.
    """
    check_levels(coverage, confidence)

    def falls_short(rank: int) -> bool:
        return rank > n or not _reaches(float(special.betaincc(n + 1 - rank, rank, coverage)), confidence)

    return first_integer(lambda rank: falls_short(rank + 1)) or None


# 1 - 0.9² is 0.19 on paper, and must count as reaching it.
_ROUNDING = 1e-12


def _reaches(reached: float, wanted: float) -> bool:
    return reached >= wanted - _ROUNDING


def _checked(sides: int) -> int:
    if sides not in (1, 2):
        raise InvalidInputError(f"A limit has 1 or 2 sides, not {sides}.")
    return sides
