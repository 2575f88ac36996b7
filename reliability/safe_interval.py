"""How long a machine will very probably run after a repair. A bound, not a maintenance schedule."""

from dataclasses import dataclass
from typing import Literal

from numpy.typing import ArrayLike

from reliability.samples import NORMALITY_FROM, Sample, describe_sample
from reliability.tolerance import extreme_coverage, lower_limit_rank

__all__ = ["SafeInterval", "safe_interval", "safe_interval_of"]


@dataclass(frozen=True)
class SafeInterval:
    """`coverage` of all runs last at least `hours`, with the confidence asked for."""

    hours: float
    method: Literal["normal", "distribution_free"]
    coverage: float


def safe_interval(times: ArrayLike, coverage: float = 0.9, confidence: float = 0.95) -> SafeInterval | None:
    """The safe interval from times between failures; None for fewer than 8.

    It is the lower normal tolerance limit where the times pass as normal and that limit is positive and not above the
    distribution-free rank limit; otherwise the rank limit; and where there is none, the minimum with the smaller
    coverage that it does reach.
    """
    return safe_interval_of(describe_sample(times, coverage, confidence), coverage, confidence)


def safe_interval_of(sample: Sample, coverage: float, confidence: float) -> SafeInterval | None:
    """The same, for a sample already described at these levels."""
    if sample.n < NORMALITY_FROM or sample.tolerance is None:
        return None
    rank = lower_limit_rank(sample.n, coverage, confidence)
    rank_limit = None if rank is None else sorted(sample.values)[rank - 1]
    normal_limit = sample.tolerance.lower_one_sided
    passes_as_normal = sample.normality is not None and sample.normality.normal
    if passes_as_normal and normal_limit > 0 and (rank_limit is None or normal_limit <= rank_limit):
        return SafeInterval(normal_limit, "normal", coverage)
    if rank_limit is not None:
        return SafeInterval(rank_limit, "distribution_free", coverage)
    return SafeInterval(min(sample.values), "distribution_free", extreme_coverage(sample.n, confidence, 1))
