"""All that the advice needs of a history, in a few kilobytes however long it is."""

import hashlib
import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from reliability._checks import Flags, Floats
from reliability.errors import NoEstimateError
from reliability.policy._grid import AGE_KEPT_CHOICES, AGEING, SHAPE, STEP
from reliability.policy.history import LifeHistory, Practice
from reliability.repairable.trend import lewis_robinson_trend

__all__ = ["LifeSummary", "summarise"]

_SHORTEST = 1e-4  # of the mean life; anything shorter is "at once", and its exact length is an accident of logging
_FAILURES_IN_A_BAND, _MOST_BANDS = 6, 6
_FEWEST_FOR_A_TREND = 8
_TREND_LEVEL = 0.1  # two-sided, so 5% of steady machines are taken to worsen


@dataclass(frozen=True, eq=False)
class LifeSummary:
    """Made by :func:`summarise`. It can be pickled; the fields with an underscore may change between releases."""

    failures: int
    censored: int
    hours: float
    component: bool
    rhythm: Practice | None
    worsening: bool
    """The Lewis-Robinson test finds that failures come faster, at the one-sided level of 5%."""
    _longest_life: float
    _longest_cycle: float
    _mean_cycle: float
    """Cycles run from one renewing maintenance to the next."""
    _kinds: NDArray[np.int8]
    _log_times: Floats
    _counts: NDArray[np.int32]
    """The lives, grouped by kind (as in ``life_tables``) and by length."""
    _ageing: Floats
    """A column for each ageing model: the constant of its log-likelihood, then the log exposure in each band of age.

    It has no rows where the lives cannot show ageing.
    """
    _failures_by_age: NDArray[np.intp]

    @property
    def _mean_life(self) -> float:
        return self.hours / int(self._counts.sum())

    def _group_end(self, log_time: float) -> float:
        """The length that no life in the group at ``log_time`` reaches, and every longer life does."""
        return self._mean_life * math.exp(STEP * (math.floor((log_time - math.log(self._mean_life)) / STEP) + 1))

    @property
    def _key(self) -> bytes:
        return hashlib.blake2b(self._kinds.tobytes() + self._log_times.tobytes(), digest_size=8).digest()


def summarise(history: LifeHistory) -> LifeSummary:
    """Reduce a history to a summary, which :func:`advise` and :class:`TypePool` take in its place.

    >>> summary = summarise(LifeHistory.from_times([410, 520, 300], [True, True, False], running=True))
    >>> summary.failures, summary.censored, summary.hours
    (2, 1, 1230.0)
    """
    summary = condense(history, ordered=True)
    worsening = summary.failures >= _FEWEST_FOR_A_TREND and _worsening(history)
    return replace(summary, rhythm=history.rhythm(), worsening=worsening)


def condense(history: LifeHistory, *, ordered: bool) -> LifeSummary:
    """Without the rhythm and the trend, which a pool does not need. Only lives ``ordered`` in time can show ageing."""
    seen, hours, failures = history.times > 0, float(history.times.sum()), int(history.failed.sum())
    mean = hours / max(int(seen.sum()), 1)
    times = np.maximum(history.times[seen], _SHORTEST * mean)
    failed, ages = history.failed[seen], history.start_ages[seen]
    cells = 4 * np.floor(np.log(times / mean) / STEP).astype(np.intp) + 2 * history.follows_repair[seen] + failed
    cells, group, counts = np.unique(cells, return_inverse=True, return_counts=True)
    ageing, failures_by_age = np.empty((0, 0)), np.empty(0, dtype=np.intp)
    if ordered and hours and not history.component:
        ageing, failures_by_age = _ageing_sums(times / mean, failed, ages / mean)
    return LifeSummary(
        failures=failures,
        censored=len(history) - failures,
        hours=hours,
        component=history.component,
        rhythm=None,
        worsening=False,
        _longest_life=float(times.max(initial=0)),
        _longest_cycle=float((ages + times).max(initial=0)),
        _mean_cycle=(hours + history.age) / max(len(history) - failures - history.running, 1),
        _kinds=(cells % 4).astype(np.int8),
        _log_times=np.bincount(group, np.log(times)) / counts,
        _counts=counts.astype(np.int32),
        _ageing=ageing,
        _failures_by_age=failures_by_age,
    )


def _ageing_sums(times: Floats, failed: Flags, ages: Floats) -> tuple[Floats, NDArray[np.intp]]:
    """Σ ln(t·β·(v + t)ᵝ⁻¹) over the failures and ln Σ((v + t)ᵝ - vᵝ) over the lives, with virtual ages v = q·age."""
    order = np.argsort(ages, kind="stable")
    times, failed, ages = times[order], failed[order], ages[order]
    count = min(max(int(failed.sum()) // _FAILURES_IN_A_BAND, 1), _MOST_BANDS)
    bands = np.arange(count) * times.size // count
    columns = []
    for kept, shapes in zip(AGE_KEPT_CHOICES, SHAPE[AGEING].reshape(AGE_KEPT_CHOICES.size, -1), strict=True):
        ends, starts = np.log(kept * ages + times), np.log(np.maximum(kept * ages, 1e-20))
        constant = failed.sum() * np.log(shapes) + np.log(times[failed]).sum() + (shapes - 1) * ends[failed].sum()
        exposures = np.exp(np.outer(ends, shapes)) * -np.expm1(np.outer(starts - ends, shapes))
        columns.append(np.vstack([constant, np.log(np.add.reduceat(exposures, bands))]))
    return np.hstack(columns), np.add.reduceat(failed.astype(np.intp), bands)


def _worsening(history: LifeHistory) -> bool:
    clock = np.cumsum(history.times)
    try:
        verdict = lewis_robinson_trend(clock[history.failed], end=float(clock[-1]))
    except NoEstimateError:
        return False
    return verdict.statistic > 0 and verdict.rejects(_TREND_LEVEL)
