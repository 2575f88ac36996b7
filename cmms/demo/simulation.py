"""Simulating one machine's stops over its shifts."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from random import Random

from cmms.demo.characters import Cause, Character
from reliability.clock import DAY, MINUTE
from reliability.intervals import Intervals

_OVERHAUL = Cause("maintenance", math.inf, 1, 1.5, (("Overhaul", ""),))


@dataclass(frozen=True)
class SimulatedStop:
    category: str
    reason: str
    part: str
    start: int
    repair_start: int | None
    end: int


def simulate(character: Character, working_time: Intervals, rng: Random) -> Iterator[SimulatedStop]:
    """The stops that begin and end within `working_time`, at whole minutes."""
    first, last = int(working_time.start[0]), int(working_time.end[-1])
    used, now, age = 0, first, 0.0

    def advance(hours: float) -> int | None:
        nonlocal used
        used += max(round(hours * 60), 1) * MINUTE
        return working_time.reached(used)

    def life(cause: Cause) -> float:
        return rng.weibullvariate(cause.scale, cause.shape) / (1 + cause.yearly_growth * (now - first) / (365 * DAY))

    hours_left = {cause: life(cause) for cause in character.causes}
    while True:
        cause = min(hours_left, key=hours_left.__getitem__)
        run = hours_left[cause]
        overhauling = now >= last - character.overhauls_began * DAY
        if overhauling and character.overhaul_every and age + run > character.overhaul_every:
            cause, run = _OVERHAUL, max(character.overhaul_every - age, 0)

        start = advance(run)
        repair_start = advance(character.wait * rng.lognormvariate(0, 0.7)) if cause.category == "repair" else None
        end = advance(cause.hours * rng.lognormvariate(0, 0.2 if cause.category == "maintenance" else 0.55))
        if start is None or end is None:
            return
        yield SimulatedStop(cause.category, *rng.choice(cause.labels), start, repair_start, end)

        now, age = end, 0 if cause is _OVERHAUL or cause.category == "repair" else age + run
        for other in hours_left:
            renewed = other is cause or (cause is _OVERHAUL and other.category == "repair")
            hours_left[other] = life(other) if renewed else hours_left[other] - run
