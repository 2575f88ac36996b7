"""Seeded Monte Carlo, for what has no exact answer: any distributions, degradation and maintenance policies."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from statistics import fmean, stdev
from typing import NamedTuple

from .behaviour import Behaviour
from .capacity import check_shares, output
from .diagram import unknown_block
from .errors import MAX_EVENTS, MAX_RUNS, ModelError, check_count, check_limit, check_positive, check_probability
from .history import History
from .system import System


@dataclass(frozen=True)
class Estimate:
    """A mean over the runs, with its confidence limits: mean ± t·s/√n."""

    mean: float
    low: float
    high: float


class Run(NamedTuple):
    """What one history came to, after the warm-up."""

    availability: float
    output: float
    demand_met: float
    stops: float
    failures: float
    services: float
    uninterrupted: float


@dataclass(frozen=True)
class Simulation:
    """Shares of time and of output, and counts over the simulated hours. Services count as time lost."""

    availability: Estimate
    output: Estimate
    demand_met: Estimate
    """The share of time with an output of at least ``demand``."""
    stops: Estimate
    failures: Estimate
    services: Estimate
    uninterrupted: Estimate
    """The chance of no stop longer than ``buffer``, with Clopper-Pearson limits."""
    confidence: float
    runs: tuple[Run, ...] = field(repr=False)

    def gain_over(self, other: "Simulation") -> dict[str, Estimate]:
        """Each figure less the other's, paired run by run. With one seed, most of the luck cancels."""
        if len(self.runs) != len(other.runs):
            raise ModelError("Only simulations with the same number of runs can be compared.")
        return {
            name: _estimate([a[index] - b[index] for a, b in zip(self.runs, other.runs, strict=True)], self.confidence)
            for index, name in enumerate(Run._fields)
        }


def simulate(
    system: System,
    hours: float,
    *,
    behaviours: Mapping[str, Behaviour] | None = None,
    runs: int = 200,
    seed: int = 0,
    warm_up: float = 0.0,
    demand: float = 1.0,
    buffer: float = 0.0,
    confidence: float = 0.95,
    progress: Callable[[int, int], None] | None = None,
) -> Simulation:
    """Simulate ``runs`` histories from new, each measured for ``hours`` after ``warm_up``.

    Units age whether or not the rest of the system runs, and crews take repairs first come, first served.
    ``progress(done, runs)`` is called after each run. The same seed gives the same result.

    >>> from reliability.systems import Block
    >>> result = simulate(System("saw", {"saw": Block(mtbf=90, mttr=10)}), 5000, runs=50)
    >>> result.availability.low < 0.9 < result.availability.high
    True
    """
    behaviours = behaviours or {}
    check_simulation(system, hours, behaviours=behaviours, runs=runs, warm_up=warm_up)
    check_positive("buffer", buffer, or_zero=True)
    check_probability("demand", demand)
    check_probability("confidence", confidence)
    if confidence in (0, 1):
        raise ModelError("confidence must lie between 0 and 1, not %(value)r.", value=confidence)
    meter = _Meter(system, demand, buffer, fading=any(behaviour.fade for behaviour in behaviours.values()))
    results = []
    for number in range(runs):
        history = History(system.independent[1], behaviours, system.crews, f"{seed}/{number}")
        results.append(meter.measure(history, warm_up, hours))
        if progress:
            progress(number + 1, runs)
    columns = dict(zip(Run._fields, zip(*results, strict=True), strict=True))
    return Simulation(
        **{name: _estimate(columns[name], confidence, 0.0, 1.0) for name in ("availability", "output", "demand_met")},
        **{name: _estimate(columns[name], confidence, 0.0) for name in ("stops", "failures", "services")},
        uninterrupted=_proportion(round(sum(columns["uninterrupted"])), runs, confidence),
        confidence=confidence,
        runs=tuple(results),
    )


def check_simulation(
    system: System, hours: float, *, behaviours: Mapping[str, Behaviour], runs: int, warm_up: float = 0.0
) -> None:
    """Refuse at once what `simulate` would refuse, so that a job need not be queued to find out."""
    check_positive("hours", hours)
    check_positive("warm_up", warm_up, or_zero=True)
    check_count("runs", runs, 2, MAX_RUNS)
    if not system.has_rates:
        raise ModelError("This needs an mtbf for every block, not a fixed reliability.")
    for name in behaviours.keys() - system.blocks.keys():
        raise unknown_block(name)
    renewals, shares = 0.0, {}
    for name, block in system.independent[1].items():
        behaviour = behaviours.get(name, Behaviour())
        shares[name] = block.share * (1 - behaviour.fade)
        rate = sum(1 / time for time in (block.mtbf, behaviour.service_age, behaviour.service_every) if time)
        # A life with a small shape renews far more often than its mean suggests: by its variance (Lorden's bound).
        excess = math.gamma(1 + 2 / block.shape) / math.gamma(1 + 1 / block.shape) ** 2
        renewals += (block.spares + 1) * ((hours + warm_up) * rate + excess)
    check_shares(system.structure, shares)
    # Every event looks at every block, and many times over where output fades.
    fading = any(behaviour.fade for behaviour in behaviours.values())
    effort = max(1.0, len(shares) / 20, 2 * len(shares) * fading)
    check_limit("simulated failures and services", renewals * runs, int(MAX_EVENTS / effort))


class _Meter:
    """Follows a history and adds up what the system delivers between its events."""

    def __init__(self, system: System, demand: float, buffer: float, *, fading: bool) -> None:
        self.structure, blocks = system.independent
        self.demand = demand - 1e-9
        self.buffer = buffer
        self.fading = fading
        has_shares = any(block.share < 1 for block in blocks.values())

        @lru_cache(maxsize=4096)
        def level(failed: frozenset[str]) -> float:
            if not has_shares:
                return float(system.diagram.works(failed))
            return output(self.structure, {name: block.share * (name not in failed) for name, block in blocks.items()})

        self.level = level

    def measure(self, history: History, warm_up: float, hours: float) -> Run:
        while history.next_time < warm_up:
            history.step()
        history.failures = history.services = 0
        now, end = warm_up, warm_up + hours
        up = delivered = met = longest = 0.0
        stops, stopped_at = 0, None
        while True:
            until = min(history.next_time, end)
            level = self.level(frozenset([station.name for station in history.stations if station.running is None]))
            if level:
                stopped_at = None
                up += until - now
                if self.fading:
                    amount, enough = self._fade(history, now, until)
                else:
                    amount, enough = level * (until - now), (until - now) * (level >= self.demand)
                delivered += amount
                met += enough
            elif until > now:
                if stopped_at is None:
                    stops, stopped_at = stops + 1, now
                longest = max(longest, until - stopped_at)
            if until == end:
                shares = (up / hours, delivered / hours, met / hours)
                return Run(*shares, stops, history.failures, history.services, longest <= self.buffer)
            history.step()
            now = until

    def _fade(self, history: History, start: float, end: float) -> tuple[float, float]:
        """The output between two events, and the time that it meets the demand. It only falls meanwhile."""

        def level(time: float) -> float:
            return output(self.structure, {station.name: station.delivers(time) for station in history.stations})

        if end == start:
            return 0.0, 0.0
        last = end - (end - start) * 1e-9  # a unit that fades away fails only at the very end
        low, high = (start, start) if level(start) < self.demand else (start, last)
        if level(last) >= self.demand:
            low = high = last
        while high - low > (end - start) * 1e-4:
            middle = (low + high) / 2
            if middle in (low, high):
                break
            low, high = (middle, high) if level(middle) >= self.demand else (low, middle)
        crossing = (low + high) / 2
        pieces = [(a, b) for a, b in ((start, crossing), (crossing, last)) if b > a]
        return sum((b - a) * (level(a) + 4 * level((a + b) / 2) + level(b)) / 6 for a, b in pieces), crossing - start


def _estimate(values: Sequence[float], confidence: float, floor: float = -math.inf, cap: float = math.inf) -> Estimate:
    from scipy.special import stdtrit

    mean = min(cap, fmean(values))
    margin = float(stdtrit(len(values) - 1, (1 + confidence) / 2)) * stdev(map(float, values)) / math.sqrt(len(values))
    return Estimate(mean, max(floor, mean - margin), min(cap, mean + margin))


def _proportion(hits: int, runs: int, confidence: float) -> Estimate:
    from reliability._binomial import share_limits

    limits = share_limits(hits, runs, confidence)
    return Estimate(hits / runs, limits.lower or 0.0, limits.upper or 1.0)
