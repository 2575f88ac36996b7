"""How often each model of the grid fails and is maintained, under each interval of the lattice, at scale 1."""

from functools import cache, lru_cache

import numpy as np
from scipy import special

from reliability._checks import Floats
from reliability.policy._grid import (
    ACCOUNT,
    AGE_KEPT,
    AGEING,
    LOG_AGES,
    MEAN_LIFE,
    REPEAT_SHARE,
    REPEAT_TIME,
    SHAPE,
    STEP,
    WEIBULL_OF_REPEATS,
    Account,
    log_survival,
)
from reliability.policy.history import IntervalCounting

_AGES = np.exp(LOG_AGES)
_FAILURES_PER_BREAKDOWN = 1 / (1 - REPEAT_SHARE[:, None])  # a repeat may itself be repeated
_REPEATING = (_FAILURES_PER_BREAKDOWN - 1) * (REPEAT_TIME * MEAN_LIFE)[:, None]
_NODES = 128


@cache
def event_rates(counting: IntervalCounting) -> tuple[Floats, Floats]:
    """Maintenances and failures per unit of time. Counted from renewal, they hold for the renewing models only."""
    if counting is IntervalCounting.FIXED:
        failures = _expected_failures() / _AGES
        return np.tile(1 / _AGES, (SHAPE.size, 1)), failures
    lasted = log_survival(slice(None), LOG_AGES)
    survived, failed, shape = np.exp(lasted), -np.expm1(lasted), SHAPE[:, None]
    # ∫₀ᵀR = T·R(T) + the mean life's share that lies in lives below T
    below = np.where(
        ACCOUNT[:, None] == Account.LOGNORMAL,
        special.ndtr(shape * LOG_AGES - 1 / shape),
        special.gammainc(1 + 1 / shape, -lasted),
    )
    cycle = _AGES * survived + MEAN_LIFE[:, None] * below + failed * _REPEATING
    return survived / cycle, failed * _FAILURES_PER_BREAKDOWN / cycle


@cache
def unmaintained_rates() -> Floats:
    """Failures per unit of time with repairs alone. Only for an ageing model does that depend on the age reached."""
    rates: Floats = np.repeat(_FAILURES_PER_BREAKDOWN / (MEAN_LIFE[:, None] + _REPEATING), _AGES.size, axis=1)
    shape = SHAPE[AGEING, None]
    worn = (AGE_KEPT[AGEING, None] * _AGES) ** shape
    # One over the mean residual life at the virtual age; far out, that is the hazard.
    near = np.minimum(worn, 500)
    residual = MEAN_LIFE[AGEING, None] * special.gammaincc(1 / shape, near) * np.exp(near)
    rates[AGEING] = np.where(worn < 500, 1 / residual, shape * worn ** (1 - 1 / shape))
    return rates


@lru_cache(maxsize=256)
def least_costs(counting: IntervalCounting, ratio: float) -> Floats:
    """Each model's cost rate under its own best interval, or none, where maintenance costs 1 and a failure `ratio`."""
    maintenances, failures = event_rates(counting)
    least: Floats = np.minimum((maintenances + ratio * failures).min(axis=1), ratio * unmaintained_rates()[:, -1])
    return least


def _expected_failures() -> Floats:
    """M(T), the failures expected within T of an overhaul. Beyond the span solved, it grows at the settled rate."""
    solved = np.flatnonzero(ACCOUNT != Account.REPEATS)
    settled = unmaintained_rates()[solved]
    # The span ends before failures come so fast that a step would hold many.
    span = np.minimum(np.where(settled < 8, _AGES, 0).max(axis=1), 6)
    nodes = span[:, None] * np.arange(_NODES + 1) / _NODES
    later = _solve(solved, nodes) + np.expm1(log_survival(solved, np.log(np.maximum(nodes, 1e-300))))
    far = np.cumsum(np.sqrt(settled[:, 1:] * settled[:, :-1]) * _AGES[1:] * -np.expm1(-STEP), axis=1)
    expected = -np.expm1(log_survival(slice(None), LOG_AGES))
    for index, row in enumerate(solved):
        expected[row] += np.interp(_AGES, nodes[index], later[index])
        expected[row, 1:] += np.maximum(far[index] - np.interp(span[index], _AGES[1:], far[index]), 0)
    repeats = np.flatnonzero(ACCOUNT == Account.REPEATS)  # they take so little time that they only multiply failures
    expected[repeats] = expected[WEIBULL_OF_REPEATS] * _FAILURES_PER_BREAKDOWN[repeats]
    return expected


def _solve(rows: np.typing.NDArray[np.intp], nodes: Floats) -> Floats:
    """M at the nodes, from R(t) + ∫₀ᵗ R(t - x + qx) / R(qx) dM(x) = 1: by t there is no failure, or a last one at x."""
    middles = (nodes[:, 1:] + nodes[:, :-1]) / 2
    kept = AGE_KEPT[rows, None] * middles
    at_repair = log_survival(rows, np.log(np.maximum(kept, 1e-300)))
    failed = -np.expm1(log_survival(rows, np.log(nodes[:, 1:])))
    steps = np.zeros_like(middles)
    for n in range(_NODES):
        virtual = nodes[:, n + 1, None] - middles[:, : n + 1] + kept[:, : n + 1]
        lasting = np.exp(log_survival(rows, np.log(virtual)) - at_repair[:, : n + 1])
        steps[:, n] = (failed[:, n] - (steps[:, :n] * lasting[:, :n]).sum(axis=1)) / lasting[:, n]
    return np.column_stack([np.zeros(rows.size), np.cumsum(steps, axis=1)])
