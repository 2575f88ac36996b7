"""What a sample of times says: its mean, its normality and both families of tolerance limits."""

import math
import warnings
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from reliability.errors import InvalidInputError
from reliability.tolerance import (
    check_levels,
    extreme_confidence,
    extreme_coverage,
    extreme_sample_size,
    tolerance_factor,
)

__all__ = ["NORMALITY_FROM", "Bounds", "DistributionFree", "Normality", "Reach", "Sample", "describe_sample"]

NORMALITY_FROM = 8
_NORMALITY_LEVEL = 0.05


@dataclass(frozen=True)
class Normality:
    """Shapiro-Wilk at the 0.05 level. `normal` means only that normality is not rejected."""

    p_value: float
    normal: bool


@dataclass(frozen=True)
class Bounds:
    """A two-sided interval, and each limit as it is when only that side matters."""

    lower: float
    upper: float
    lower_one_sided: float
    upper_one_sided: float


@dataclass(frozen=True)
class Reach:
    """The confidence reached for the wanted coverage, the coverage at the wanted confidence, and the n for both."""

    confidence: float
    coverage: float
    needed: int


@dataclass(frozen=True)
class DistributionFree:
    min: float
    max: float
    one_sided: Reach
    two_sided: Reach


@dataclass(frozen=True)
class Sample:
    """Whatever the values cannot give is None."""

    n: int
    values: tuple[float, ...]
    mean: float | None = None
    sd: float | None = None
    normality: Normality | None = None
    mean_interval: Bounds | None = None
    tolerance: Bounds | None = None
    distribution_free: DistributionFree | None = None


def describe_sample(values: ArrayLike, coverage: float = 0.9, confidence: float = 0.95) -> Sample:
    """Describe a sample: mean ± t·s/√n, mean ± k·s, and the limits from its minimum and maximum.

    >>> round(describe_sample([6, 19]).tolerance.upper, 2)
    298.31
    """
    check_levels(coverage, confidence)
    data = np.asarray(values, dtype=np.float64)
    if data.ndim != 1:
        raise InvalidInputError("A sample must be a flat list of numbers.")
    if not np.isfinite(data).all():
        raise InvalidInputError(f"A sample cannot hold {data[~np.isfinite(data)][0]}.")
    n, listed = len(data), tuple(data.tolist())
    if n < 2:
        return Sample(n, listed, mean=listed[0] if n else None)

    smallest, largest = float(data.min()), float(data.max())
    all_equal = smallest == largest
    mean, sd = (smallest, 0.0) if all_equal else (float(data.mean()), float(data.std(ddof=1)))

    def limits(two_sided: float, one_sided: float) -> Bounds:
        return Bounds(mean - two_sided * sd, mean + two_sided * sd, mean - one_sided * sd, mean + one_sided * sd)

    def reach(sides: int) -> Reach:
        return Reach(
            extreme_confidence(n, coverage, sides),
            extreme_coverage(n, confidence, sides),
            extreme_sample_size(coverage, confidence, sides),
        )

    student = special.stdtrit(n - 1, [(1 + confidence) / 2, confidence]) / math.sqrt(n)
    return Sample(
        n,
        listed,
        mean,
        sd,
        normality=None if n < NORMALITY_FROM or all_equal else _normality(data),
        mean_interval=limits(*student.tolist()),
        tolerance=limits(tolerance_factor(n, coverage, confidence, 2), tolerance_factor(n, coverage, confidence, 1)),
        distribution_free=DistributionFree(smallest, largest, reach(1), reach(2)),
    )


def _normality(data: NDArray[np.float64]) -> Normality:
    from scipy.stats import shapiro  # slow to import, and needed from the eighth value only

    with warnings.catch_warnings():
        # Above 5,000 values the p-value is approximate, which docs/method.md says.
        warnings.filterwarnings("ignore", message=".*N > 5000")
        p_value = float(shapiro(data).pvalue)
    return Normality(p_value, p_value >= _NORMALITY_LEVEL)
