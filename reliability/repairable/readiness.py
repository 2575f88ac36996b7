"""How quickly a machine is put right, and how likely it is to see a job through."""

import math

import numpy as np
from numpy.typing import ArrayLike

from reliability._binomial import share_limits
from reliability._checks import as_times, check_not_negative, check_positive
from reliability.errors import NoEstimateError
from reliability.results import Limits

__all__ = ["maintainability", "operational_availability"]


def maintainability(repair_times: ArrayLike, within: float, *, confidence: float = 0.95) -> Limits:
    """The share of repairs done within a time, with exact binomial limits. It assumes no distribution.

    >>> maintainability([0.5, 1, 2, 6], within=2).estimate
    0.75
    """
    check_not_negative(within=within)
    times = as_times(repair_times, "repair_times")
    if not times.size:
        raise NoEstimateError("no estimate exists: there is no repair time")
    return share_limits(int(np.count_nonzero(times <= within)), times.size, confidence)


def operational_availability(hours: float, *, mtbf: float, mttr: float) -> float:
    """A·R(t): the chance that a machine is up at a random moment and then runs for ``hours``, at a constant rate.

    >>> round(operational_availability(8, mtbf=100, mttr=2), 4)
    0.905
    """
    check_positive(mtbf=mtbf)
    check_not_negative(hours=hours, mttr=mttr)
    return mtbf / (mtbf + mttr) * math.exp(-hours / mtbf)
