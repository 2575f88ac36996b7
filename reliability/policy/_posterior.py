"""The posterior of a Weibull model by quadrature, so that the same lives always give the same answer.

The prior is flat in the logarithms of shape and scale; with it, posterior probabilities of a complete sample are also
exact confidence levels. Given the shape β, scale⁻ᵝ is gamma-distributed with r failures and the rate Σtᵝ, which
leaves one dimension to tabulate.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from reliability._checks import Flags, Floats

_SHAPE_RANGE = (0.1, 50.0)
_GRID = 49
_NEGLIGIBLE = 12.0  # log density below the peak


@dataclass(frozen=True, eq=False)
class Outcomes:
    """What renewing at each of some intervals (columns) does under each of equally probable models (rows)."""

    failed: Floats
    in_service: Floats
    mean_life: Floats

    def cost_rates(self, maintenance_cost: float, failure_cost: float) -> Floats:
        return (maintenance_cost + (failure_cost - maintenance_cost) * self.failed) / self.in_service


class Posterior:
    def __init__(self, times: Floats, failed: Flags) -> None:
        self.longest = float(times.max())
        y = np.log(times[times > 0] / self.longest)
        self._failures = int(np.count_nonzero(failed))
        failure_sum = float(np.log(times[failed] / self.longest).sum())
        low, high = map(math.log, _SHAPE_RANGE)
        while True:
            grid = np.linspace(low, high, _GRID)
            log_sums = np.array([np.log(np.exp(np.outer(part, y)).sum(axis=1)) for part in np.exp(grid).reshape(7, -1)])
            density = (self._failures - 1) * grid + np.exp(grid) * failure_sum - self._failures * log_sums.ravel()
            kept = np.flatnonzero(density > density.max() - _NEGLIGIBLE)
            if kept.size > _GRID // 2:
                break
            low, high = grid[max(kept[0] - 1, 0)], grid[min(kept[-1] + 1, _GRID - 1)]
        self._grid, self._log_sums = grid, log_sums.ravel()
        self._fine = np.linspace(low, high, 10 * _GRID)
        weights = np.exp(np.interp(self._fine, grid, density) - density.max())
        cumulative = np.concatenate([[0.0], np.cumsum(weights[1:] + weights[:-1])])
        self._cdf = cumulative / cumulative[-1]

    def probability_above(self, shape: float) -> float:
        return 1 - float(np.interp(math.log(shape), self._fine, self._cdf))

    def shapes(self, shares: Floats) -> Floats:
        return np.exp(np.interp(shares, self._cdf, self._fine))

    def models(self, shapes: int, scales: int) -> tuple[Floats, Floats]:
        """Shapes and scales of equally probable models, as columns: the mid-quantiles of each in turn."""
        shape = self.shapes((np.arange(shapes) + 0.5) / shapes)[:, None]
        gamma = special.gammaincinv(self._failures, (np.arange(scales) + 0.5) / scales)
        log_sum = np.interp(np.log(shape), self._grid, self._log_sums)
        scale = self.longest * np.exp((log_sum - np.log(gamma)) / shape)
        return np.repeat(shape, scales)[:, None], scale.reshape(-1, 1)


def mean_lives(models: tuple[Floats, Floats]) -> Floats:
    shape, scale = models
    means: Floats = scale * special.gamma(1 + 1 / shape)
    return means


def outcomes(models: tuple[Floats, Floats], intervals: Floats) -> Outcomes:
    shape, scale = models
    worn = np.exp(np.clip(shape * np.log(intervals / scale), -700, 700))
    mean_life = mean_lives(models)
    in_service = np.where(worn < 1e-16, intervals, mean_life * special.gammainc(1 / shape, worn))
    return Outcomes(-np.expm1(-worn), in_service, mean_life)
