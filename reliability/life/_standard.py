"""The two standard laws behind the life models: each model is one of them, moved and stretched in time or log time."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from reliability._checks import Floats


@dataclass(frozen=True)
class StandardLaw:
    log_density: Callable[[Floats], Floats]
    slope: Callable[[Floats], Floats]  # of the log density
    curvature: Callable[[Floats], Floats]  # of the log density
    log_survival: Callable[[Floats], Floats]
    log_cdf: Callable[[Floats], Floats]
    hazard: Callable[[Floats], Floats]
    quantile: Callable[[Floats], Floats]


def _normal_log_density(z: Floats) -> Floats:
    return -0.5 * z * z - 0.5 * math.log(2 * math.pi)


SMALLEST_EXTREME = StandardLaw(
    log_density=lambda z: z - np.exp(z),
    slope=lambda z: 1 - np.exp(z),
    curvature=lambda z: -np.exp(z),
    log_survival=lambda z: -np.exp(z),
    log_cdf=lambda z: np.where(z < -40, z, np.log(-np.expm1(-np.exp(z)))),
    hazard=np.exp,
    quantile=lambda p: np.log(-np.log1p(-p)),
)

GAUSSIAN = StandardLaw(
    log_density=_normal_log_density,
    slope=lambda z: -z,
    curvature=lambda z: np.full_like(z, -1.0),
    log_survival=lambda z: special.log_ndtr(-z),
    log_cdf=special.log_ndtr,
    hazard=lambda z: math.sqrt(2 / math.pi) / special.erfcx(z / math.sqrt(2)),
    quantile=special.ndtri,
)
