"""What a posterior says of the machine: wear, ageing, early repeats, and whether any model fits at all."""

import math
from functools import cached_property

import numpy as np
from scipy import special

from reliability._checks import Floats
from reliability.policy._grid import (
    ACCOUNT,
    AGEING,
    LOG_AGES,
    RENEWING,
    REPEAT_SHARE,
    SHAPE,
    SHAPE_STEP,
    Account,
    life_tables,
)
from reliability.policy._posterior import Posterior, weight_of
from reliability.policy.findings import MINIMUM_FAILURES, EarlyRepeats
from reliability.policy.summary import LifeSummary
from reliability.results import Limits

CONFIDENCE = 0.9
TAILS = np.array([1 - CONFIDENCE, 1 + CONFIDENCE]) / 2

_POOR_FIT = 0.01
_FAILURES_IN_A_BAND, _MOST_BANDS = 4, 8
_REPEATS_BESIDE_WEAR, _REPEATS_BESIDE_CHANCE = 0.9, 0.99
_FEWEST_REPEATS = 3
_HAS_A_SHAPE = ACCOUNT != Account.LOGNORMAL
_SHAPES, _SHAPE_GROUPS = np.unique(SHAPE[_HAS_A_SHAPE], return_inverse=True)
_SHAPE_EDGES = np.append(np.log(_SHAPES), math.log(_SHAPES[-1]) + SHAPE_STEP) - SHAPE_STEP / 2


class Diagnosis:
    def __init__(self, summary: LifeSummary, posterior: Posterior) -> None:
        self._summary, self._posterior = summary, posterior
        self._rows: Floats = posterior.weights.sum(axis=1)
        self.ageing = self._probability(ACCOUNT == Account.AGEING)
        self.repeating = self._probability(ACCOUNT == Account.REPEATS)
        # A lognormal hazard always rises at first; from a shape of about 1.25 it still does at the median life.
        self.wear_out = self._probability(np.where(ACCOUNT == Account.LOGNORMAL, 1.25, 1) < SHAPE)
        self.falling_risk = self._probability(np.where(ACCOUNT == Account.LOGNORMAL, 1.01, 1) > SHAPE)

    def shape(self) -> Limits:
        """The Weibull shape, under the accounts that have one. Each row stands for a step's width of shapes."""
        cumulative = np.cumsum(np.append(0, np.bincount(_SHAPE_GROUPS, self._rows[_HAS_A_SHAPE])))
        logs = np.interp(cumulative[-1] * np.append(0.5, TAILS), cumulative, _SHAPE_EDGES)
        median, lower, upper = np.exp(logs).tolist()
        return Limits(median, lower, upper, CONFIDENCE, "posterior")

    @cached_property
    def model_fits(self) -> bool:
        """Compare the failures in bands of age with those that the likeliest model expects, by their deviance."""
        if self._summary.failures < MINIMUM_FAILURES:
            return True
        by_ageing = self.ageing > 0.5 and self._summary._ageing.size
        observed, expected = self._by_age_of_machine() if by_ageing else self._by_age_of_life()
        expected = np.maximum(expected / expected.sum() * observed.sum(), 1e-9)
        deviance = 2 * special.xlogy(observed, observed / expected).sum() * weight_of(self._summary.failures)
        return bool(special.chdtrc(max(observed.size - 1, 1), max(deviance, 0)) >= _POOR_FIT)

    def repeats(self) -> EarlyRepeats | None:
        """Repeats are a finding only where they stand apart from lives whose risk does not fall with age.

        Where it falls throughout, failures come in bursts of every length, as in a system of many units or under
        changing load. That says nothing about the repairs. A constant risk is close to that, and needs more proof.
        """
        rows = np.where((ACCOUNT == Account.REPEATS) & (SHAPE >= 1), self._rows, 0)
        shown = rows[SHAPE > 1].sum() >= _REPEATS_BESIDE_WEAR or rows.sum() >= _REPEATS_BESIDE_CHANCE
        if not shown or not self.model_fits:
            return None
        summary, (row, log_scale) = self._summary, self._likeliest(rows)
        # A failure is more probably a repeat than not, up to the age at which the two densities cross.
        ordinary = math.log1p(-REPEAT_SHARE[row]) + life_tables()[1, row]
        edge = LOG_AGES[(life_tables()[3, row] - ordinary > math.log(2)) & (LOG_AGES < -1)].max(initial=-np.inf)
        early = (summary._kinds == 3) & (summary._log_times < edge + log_scale)
        count, repairs = int(summary._counts[early].sum()), int(summary._counts[summary._kinds >= 2].sum())
        if count < _FEWEST_REPEATS:
            return None
        within = summary._group_end(summary._log_times[early].max())
        by_chance = -math.expm1(-math.exp(SHAPE[row] * (math.log(within) - log_scale)))
        return EarlyRepeats(within, count, repairs, repairs * by_chance)

    def _by_age_of_machine(self) -> tuple[Floats, Floats]:
        exposures = self._summary._ageing[1:, self._rows[AGEING].argmax()]
        return self._summary._failures_by_age.astype(np.float64), special.softmax(exposures)

    def _by_age_of_life(self) -> tuple[Floats, Floats]:
        summary, (row, log_scale) = self._summary, self._likeliest(self._rows[RENEWING])
        failed = summary._kinds % 2 == 1
        ages = np.repeat(summary._log_times[failed], summary._counts[failed])
        bands = min(max(summary.failures // _FAILURES_IN_A_BAND, 3), _MOST_BANDS)
        # The quantiles; `np.quantile` would take longer than all the rest.
        edges = np.unique(np.interp((ages.size - 1) * np.arange(1, bands) / bands, np.arange(ages.size), np.sort(ages)))
        edges = np.append(edges[edges < ages.max()], np.inf)
        reached = np.minimum(summary._log_times, edges[:, None]) - log_scale
        new, repaired = (-np.interp(reached, LOG_AGES, life_tables()[kind, row]) for kind in (0, 2))
        hazards = np.where(summary._kinds < 2, new, repaired) @ summary._counts
        observed = np.bincount(np.searchsorted(edges, ages), minlength=edges.size)
        return observed.astype(np.float64), np.diff(hazards, prepend=0)

    def _probability(self, rows: np.typing.NDArray[np.bool_]) -> float:
        return min(float(self._rows[rows].sum()), 1.0)

    def _likeliest(self, among: Floats) -> tuple[int, float]:
        """A row, and its mean ln scale."""
        row = int(among.argmax())
        return row, float(np.average(self._posterior.scales.logs, weights=self._posterior.weights[row]))
