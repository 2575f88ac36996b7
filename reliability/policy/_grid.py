"""The fixed grid of models: a row for each account of the machine and shape, a column for each scale.

Scales, lives and intervals all lie on one lattice of logarithms. So whatever depends only on time / scale is tabulated
once, at scale 1, and a change of scale is a shift of index.
"""

import math
from enum import IntEnum
from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy import special

from reliability._checks import Floats

STEP = 0.05
UNIT = 400  # the index of the age that equals the scale
LOG_AGES: Floats = STEP * np.arange(-UNIT, 161, dtype=np.float64)
SHAPE_STEP = math.log(2) / 8

# A longer history counts as this many failures: the grid resolves no more, and no machine follows a model so well.
MOST_FAILURES = 200

_SHAPES = 2.0 ** (np.arange(-8, 33) / 8)
_LARGEST_MIXED_SHAPE = 8
_LEAST_AGEING_SHAPE = 1.2
_MOST_HAZARD = 1e4


class Account(IntEnum):
    WEIBULL = 0
    LOGNORMAL = 1
    REPEATS = 2
    AGEING = 3


_ACCOUNT_WEIGHTS = {Account.WEIBULL: 0.55, Account.LOGNORMAL: 0.15, Account.REPEATS: 0.2, Account.AGEING: 0.1}
AGE_KEPT_CHOICES = np.array([0.1, 0.25, 0.5, 1.0])


def _rows() -> Floats:
    mixed = _SHAPES[_SHAPES <= _LARGEST_MIXED_SHAPE]
    rows = [(account, shape, 0.0, 1.0, 0.0) for account in (Account.WEIBULL, Account.LOGNORMAL) for shape in _SHAPES]
    rows += [(Account.REPEATS, shape, p, soon, 0.0) for p in (0.08, 0.2) for soon in (0.01, 0.04) for shape in mixed]
    rows += [
        (Account.AGEING, shape, 0.0, 1.0, q) for q in AGE_KEPT_CHOICES for shape in mixed[mixed > _LEAST_AGEING_SHAPE]
    ]
    return np.array(rows).T


# The mean time to a repeat is a share of the mean life; the age kept is Kijima's q.
ACCOUNT, SHAPE, REPEAT_SHARE, REPEAT_TIME, AGE_KEPT = _rows()
RENEWING = slice(int(np.count_nonzero(ACCOUNT != Account.AGEING)))
AGEING = slice(RENEWING.stop, None)
WEIBULL_OF_REPEATS = np.searchsorted(_SHAPES, SHAPE[ACCOUNT == Account.REPEATS])  # the row of the same shape
MEAN_LIFE: Floats = np.where(ACCOUNT == Account.LOGNORMAL, np.exp(0.5 / SHAPE**2), special.gamma(1 + 1 / SHAPE))


@cache
def row_prior(component: bool) -> Floats:
    """ln shape is normal about ln 2, with a further share on shape 1: most components fail by chance alone."""
    bell = np.exp(-0.5 * (np.log(SHAPE / 2) / 0.7) ** 2)
    prior = np.zeros(SHAPE.size)
    for account, weight in _ACCOUNT_WEIGHTS.items():
        rows = account == ACCOUNT
        prior[rows] = weight * bell[rows] / bell[rows].sum()
        if account in (Account.WEIBULL, Account.REPEATS):
            by_chance, share = rows & (SHAPE == 1), 0.6 if component else 0.25
            prior[rows] *= 1 - share
            prior[by_chance] += weight * share / by_chance.sum()
    if component:
        prior[AGEING] = 0
    normalised: Floats = prior / prior.sum()
    return normalised


def log_survival(rows: slice | NDArray[np.intp], log_ages: Floats) -> Floats:
    """Of a new unit at scale 1, with a row for each model."""
    z = SHAPE[rows, None] * log_ages
    values: Floats = -np.exp(np.minimum(z, math.log(_MOST_HAZARD)))
    lognormal = ACCOUNT[rows] == Account.LOGNORMAL
    values[lognormal] = special.log_ndtr(-z[lognormal])
    return values


@cache
def life_tables() -> NDArray[np.float32]:
    """The log-likelihood of one life, by its kind, the renewing model and its age on the lattice.

    The kind is 2·(follows a repair) + (failed). A failure has the density of the logarithm of its age.
    """
    z, log_shape = SHAPE[RENEWING, None] * LOG_AGES, np.log(SHAPE[RENEWING, None])
    lasted = log_survival(RENEWING, LOG_AGES)
    lognormal = ACCOUNT[RENEWING, None] == Account.LOGNORMAL
    failed = log_shape + np.where(lognormal, -0.5 * (z**2 + math.log(2 * math.pi)), z + lasted)
    tables = np.array([lasted, failed, lasted, failed])
    rows = np.flatnonzero(ACCOUNT == Account.REPEATS)
    share, soon = REPEAT_SHARE[rows, None], np.exp(LOG_AGES) / (REPEAT_TIME * MEAN_LIFE)[rows, None]
    tables[2, rows] = np.logaddexp(np.log1p(-share) + lasted[rows], np.log(share) - soon)
    tables[3, rows] = np.logaddexp(np.log1p(-share) + failed[rows], np.log(share * soon) - soon)
    return tables.astype(np.float32)
