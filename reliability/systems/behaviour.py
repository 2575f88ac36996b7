"""What a simulation knows of a block beyond its mean times: distributions, degradation and maintenance."""

import math
from dataclasses import dataclass
from random import Random

from .errors import check_positive, check_probability


@dataclass(frozen=True, kw_only=True)
class Behaviour:
    """The default is a Weibull life of the block's shape, exponential repairs, and no maintenance."""

    life_sd: float | None = None
    """Makes the life normal, with this standard deviation; draws below zero are repeated."""
    repair_sd: float | None = None
    """Makes the repair time lognormal, with this standard deviation; 0 is a fixed time."""
    fade: float = 0.0
    """The part of its output that a unit loses, linearly, from new to the end of its life."""
    service_age: float | None = None
    """A unit is renewed when it has run this long since new."""
    service_every: float | None = None
    """Every working unit is renewed at the multiples of this time."""
    service_hours: float = 0.0
    """How long a service stops the unit. It is planned, so it does not wait for a crew."""
    repair_every: float | None = None
    """Repairs can start only at the multiples of this time, such as a yearly shutdown."""

    def __post_init__(self) -> None:
        check_probability("fade", self.fade)
        for name in ("life_sd", "repair_sd", "service_age", "service_every", "service_hours", "repair_every"):
            if (value := getattr(self, name)) is not None:
                check_positive(name, value, or_zero=name.endswith(("_sd", "_hours")))

    def draw_life(self, random: Random, mean: float, shape: float) -> float:
        if self.life_sd is None:
            return random.weibullvariate(mean / math.gamma(1 + 1 / shape), shape)
        while (life := random.normalvariate(mean, self.life_sd)) <= 0:
            pass
        return life

    def draw_repair(self, random: Random, mean: float) -> float:
        if self.repair_sd is None or not mean:
            return mean * random.expovariate(1.0)
        variance = math.log1p((self.repair_sd / mean) ** 2)
        return mean * random.lognormvariate(-variance / 2, math.sqrt(variance))
