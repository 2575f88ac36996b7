"""The graphical methods: points on Weibull paper, and the straight line through them."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from reliability._checks import Floats, check_choice
from reliability.errors import NoEstimateError
from reliability.life.data import LifeData, refuse_failure_at_zero
from reliability.life.models import Weibull

__all__ = ["WeibullPlot", "hazard_plot", "median_ranks", "rank_regression"]


@dataclass(frozen=True, eq=False)
class WeibullPlot:
    """The failures' ages and cumulative hazards H = -ln(1 - F), and the Weibull line fitted to their logarithms."""

    times: Floats
    cumulative_hazard: Floats
    line: Weibull
    correlation: float
    method: str


def median_ranks(times: ArrayLike, failed: ArrayLike | None = None) -> tuple[Floats, Floats]:
    """The failures' ages in order, and the share failed at each: Benard's (i - 0.3) / (n + 0.4) of Johnson's rank i.

    >>> median_ranks([30, 10, 20])[1].round(3).tolist()
    [0.206, 0.5, 0.794]
    """
    ages, reverse_ranks, n = _ordered_failures(times, failed)
    ranks = (n + 1) * (1 - np.cumprod(reverse_ranks / (reverse_ranks + 1)))
    return ages, (ranks - 0.3) / (n + 0.4)


def rank_regression(times: ArrayLike, failed: ArrayLike | None = None, *, on: Literal["x", "y"] = "x") -> WeibullPlot:
    """Median-rank regression. Least squares ``on="x"`` measures the errors in age, ``on="y"`` in rank.

    >>> round(rank_regression([16, 34, 53, 75, 93, 120]).line.shape, 4)
    1.4397
    """
    check_choice("on", on, ("x", "y"))
    ages, shares = median_ranks(times, failed)
    return _fit_line(ages, -np.log1p(-shares), on, f"median-rank regression on {on}")


def hazard_plot(times: ArrayLike, failed: ArrayLike | None = None) -> WeibullPlot:
    """Nelson's plot: each failure adds 1 / (lives at risk) to H, and ln H is regressed on ln t.

    >>> hazard_plot([10, 20, 30, 40], [True, False, True, False]).cumulative_hazard.tolist()
    [0.25, 0.75]
    """
    ages, reverse_ranks, _ = _ordered_failures(times, failed)
    return _fit_line(ages, np.cumsum(1 / reverse_ranks), "y", "Nelson's hazard plot")


def _ordered_failures(times: ArrayLike, failed: ArrayLike | None) -> tuple[Floats, Floats, int]:
    data = LifeData.from_times(times, failed)
    refuse_failure_at_zero(data)
    order = np.lexsort((data.upper, data.lower))  # at equal ages, failures come first
    is_failure = data.failed[order]
    return data.lower[order][is_failure], np.arange(len(data), 0.0, -1)[is_failure], len(data)


def _fit_line(ages: Floats, hazards: Floats, on: str, method: str) -> WeibullPlot:
    if ages.size < 2 or ages[0] == ages[-1]:
        raise NoEstimateError("no estimate exists: a line needs failures at two different ages")
    x, y = np.log(ages), np.log(hazards)
    (xx, xy), (_, yy) = np.cov(x, y).tolist()
    shape = yy / xy if on == "x" else xy / xx
    line = Weibull(shape, float(np.exp(x.mean() - y.mean() / shape)))
    return WeibullPlot(ages, hazards, line, xy / (xx * yy) ** 0.5, method)
