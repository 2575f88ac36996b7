"""The probability of each model of the grid, given one machine's lives."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median
from typing import Self

import numpy as np
from numpy.typing import NDArray

from reliability._checks import Floats
from reliability.policy._grid import (
    ACCOUNT,
    AGEING,
    LOG_AGES,
    MOST_FAILURES,
    RENEWING,
    SHAPE,
    STEP,
    UNIT,
    WEIBULL_OF_REPEATS,
    Account,
    life_tables,
    row_prior,
)
from reliability.policy.summary import LifeSummary

_BELOW, _ABOVE = 2.0, 5.0  # how far the scales reach from the mean life, in logarithms
_WIDEST = 7.0  # and at most, whatever an odd machine of a type would need
_SCALE_SHIFT, _SCALE_DEVIATION = 0.5, 1.5
_CENSORING_PULL = 0.125
_NEGLIGIBLE = -200.0  # keeps products of probabilities clear of subnormal numbers, which are slow
_BLOCK = 48  # scales in one matrix product; a wider one would multiply mostly zeros
# Only a repair can be repeated, so a life after maintenance follows the Weibull row of the same shape.
_UNMIXED = slice(int(np.count_nonzero(ACCOUNT < Account.REPEATS)))
_WHEN_NEW = np.append(np.arange(_UNMIXED.stop), WEIBULL_OF_REPEATS)


@dataclass(frozen=True)
class Scales:
    """The columns of the grid: ``size`` logarithms of the scale, a step apart, from ``first``."""

    first: float
    size: int

    @classmethod
    def around(cls, summaries: Sequence[LifeSummary]) -> Self:
        means = np.log([summary._mean_life for summary in summaries])
        middle = median(means.tolist())
        between_failures = math.log(sum(s.hours for s in summaries) / max(sum(s.failures for s in summaries), 1))
        first = max(float(means.min()) - _BELOW, middle - _WIDEST)
        last = max(min(float(means.max()) + _ABOVE, middle + _WIDEST), min(between_failures + _BELOW, middle + 12))
        return cls(first, round((last - first) / STEP) + 1)

    @property
    def logs(self) -> Floats:
        return self.first + STEP * np.arange(self.size, dtype=np.float64)

    def prior(self, log_mean_life: float) -> Floats:
        bell = np.exp(-0.5 * ((self.logs - log_mean_life - _SCALE_SHIFT) / _SCALE_DEVIATION) ** 2)
        normalised: Floats = bell / bell.sum()
        return normalised


@dataclass(frozen=True, eq=False)
class Posterior:
    """``weights`` add up to 1. The rest says what they rest on, the lives borrowed from like machines included."""

    weights: Floats
    scales: Scales
    longest_life: float
    longest_cycle: float
    borrowed_failures: int = 0
    borrowed_from: tuple[str, ...] = ()


def judged_alone(summary: LifeSummary) -> Posterior:
    scales = Scales.around([summary])
    weights = likelihood(summary, scales)
    weights *= own_prior(summary, scales)
    weights /= weights.sum()
    return Posterior(weights, scales, summary._longest_life, summary._longest_cycle)


def typical_log_life(summary: LifeSummary) -> float:
    """The mean life, raised a little where maintenance has cut most lives short."""
    between_failures = summary.hours / max(summary.failures, 1)
    return (1 - _CENSORING_PULL) * math.log(summary._mean_life) + _CENSORING_PULL * math.log(between_failures)


def own_prior(summary: LifeSummary, scales: Scales) -> Floats:
    return np.outer(row_prior(summary.component), scales.prior(typical_log_life(summary)))


def likelihood(summary: LifeSummary, scales: Scales) -> Floats:
    """Of each model, relative to the likeliest."""
    logs = np.full((SHAPE.size, scales.size), -np.inf)
    logs[RENEWING] = _renewing(summary, scales)
    if summary._ageing.size:
        constant, log_exposure = summary._ageing[0, :, None], np.logaddexp.reduce(summary._ageing[1:])[:, None]
        z = SHAPE[AGEING, None] * (scales.logs - math.log(summary._mean_life))
        logs[AGEING] = constant - summary.failures * z - np.exp(np.minimum(log_exposure - z, 50))
    logs -= logs.max()
    logs *= weight_of(summary.failures)
    # Many failures leave few models that are worth an exponential.
    matter = logs > _NEGLIGIBLE
    likelihoods = np.full_like(logs, math.exp(_NEGLIGIBLE))
    likelihoods[matter] = np.exp(logs[matter])
    return likelihoods


def weight_of(failures: int) -> float:
    """The power to which the likelihood of so many failures is raised."""
    return MOST_FAILURES / max(failures, MOST_FAILURES)


def _renewing(summary: LifeSummary, scales: Scales) -> NDArray[np.float32]:
    """Each life is shared between its two neighbours on the lattice; the sum over lives is then a matrix product."""
    firsts = range(0, scales.size, _BLOCK)
    new, repaired = (np.zeros((rows.stop, len(firsts) * _BLOCK), np.float32) for rows in (_UNMIXED, RENEWING))
    places = np.clip((summary._log_times - scales.first) / STEP + UNIT, 0, LOG_AGES.size + scales.size - 3)
    for kind in np.flatnonzero(np.bincount(summary._kinds)):
        own, total = summary._kinds == kind, new if kind < 2 else repaired
        below, counts = places[own].astype(np.intp), summary._counts[own]
        above = counts * (places[own] - below)
        low = int(below.min()) - _BLOCK + 1
        size = int(below.max()) - low + 2
        lives = np.bincount(below - low, counts - above, size + _BLOCK - 1)
        lives[1:] += np.bincount(below - low, above, lives.size - 1)
        # Each row is the one above, moved by one. `sliding_window_view` takes a third of the products' time for it.
        shifted = np.ndarray((size, _BLOCK), np.float64, lives, strides=lives.strides * 2).astype(np.float32)
        table = life_tables()[kind, : len(total)]
        for first in firsts:
            total[:, first : first + _BLOCK] += _ages(table, low - first, low - first + size) @ shifted
    repaired += new[_WHEN_NEW]
    return repaired[:, : scales.size]


def _ages(table: NDArray[np.float32], first: int, beyond: int) -> NDArray[np.float32]:
    """These columns, with the outermost repeated where the table ends. Mostly no copy is needed."""
    if first >= 0 and beyond <= LOG_AGES.size:
        return table[:, first:beyond]
    return table.take(np.arange(first, beyond), axis=1, mode="clip")
