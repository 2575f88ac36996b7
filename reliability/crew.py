"""How long failed machines wait for a fitter: the finite-source queue, and Erlang's formulas.

All of it is long-run, for failures at a constant rate and, where jobs wait, exponential repair times.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from reliability._checks import Floats, check_not_negative, check_positive
from reliability.errors import InvalidInputError, NoEstimateError

__all__ = ["MAX_SIZE", "Crew", "dedicated_crew", "erlang_b", "erlang_c", "pooled_crew"]

MAX_SIZE = 100_000
"""The most machines, fitters or channels."""


@dataclass(frozen=True, slots=True)
class Crew:
    """What a number of fitters achieves. Times are in the unit of the MTBF."""

    machines: int
    fitters: int
    availability: float
    mean_wait: float
    """From a failure until its repair starts, over all failures."""
    wait_probability: float
    """The share of failures that find no fitter free."""
    machines_down: float
    """The mean number that wait or are in repair."""
    fitter_load: float
    """The share of a fitter's time spent on repairs."""

    def cost_rate(self, *, fitter_cost: float, downtime_cost: float) -> float:
        """Wages and lost production per unit of time, from the cost of one fitter and of one machine standing."""
        check_not_negative(fitter_cost=fitter_cost, downtime_cost=downtime_cost)
        return self.fitters * fitter_cost + self.machines_down * downtime_cost


def pooled_crew(machines: int, fitters: int, *, mtbf: float, mrt: float) -> Crew:
    """Any free fitter takes the machine that has waited longest (the M/M/c/N/N queue).

    With k of N machines down and c fitters, p(k+1) / p(k) = (N - k) · MRT / (min(k + 1, c) · MTBF).
    The mean wait is the mean queue divided by the rate of failures (Little's law).

    >>> crew = pooled_crew(10, 2, mtbf=40, mrt=2)
    >>> round(crew.availability, 6), round(crew.mean_wait, 6)
    (0.950494, 0.083372)
    """
    _check_size(machines=machines, fitters=fitters)
    check_positive(mtbf=mtbf, mrt=mrt)
    down = np.arange(machines + 1)
    running, repaired = machines - down, np.minimum(down, fitters)
    # In logarithms, since the products overflow from about 170 machines.
    steps = np.log(running[:-1] / repaired[1:]) + math.log(mrt) - math.log(mtbf)
    weights = np.append(0.0, np.cumsum(steps))
    states = special.softmax(weights)
    # A failure meets the states in proportion to the machines that still run in them.
    met = special.softmax(weights[:-1] + np.log(running[:-1]))
    repairs_awaited = np.maximum(down[:-1] - fitters + 1, 0)
    return Crew(
        machines=machines,
        fitters=fitters,
        availability=float(states @ running) / machines,
        mean_wait=float(met @ repairs_awaited) * mrt / fitters,
        wait_probability=min(1.0, float(met[repairs_awaited > 0].sum())),
        machines_down=float(states @ down),
        fitter_load=float(states @ repaired) / fitters,
    )


def dedicated_crew(machines: int, fitters: int, *, mtbf: float, mrt: float) -> Crew:
    """Each fitter has their own machines, shared out as evenly as they go, and helps nobody else.

    Each group is a `pooled_crew` of one. Waits are averaged over failures, not over groups.

    >>> round(dedicated_crew(20, 2, mtbf=40, mrt=2).availability, 6)
    0.924074
    """
    _check_size(machines=machines, fitters=fitters)
    size, larger = divmod(machines, fitters)
    groups = [
        (count, pooled_crew(own, 1, mtbf=mtbf, mrt=mrt))
        for count, own in ((larger, size + 1), (fitters - larger, size))
        if count and own
    ]
    # Every failure is repaired, so a group's failures are in proportion to its fitter's load.
    busy = sum(count * group.fitter_load for count, group in groups)
    return Crew(
        machines=machines,
        fitters=fitters,
        availability=sum(count * group.machines * group.availability for count, group in groups) / machines,
        mean_wait=sum(count * group.fitter_load * group.mean_wait for count, group in groups) / busy,
        wait_probability=sum(count * group.fitter_load * group.wait_probability for count, group in groups) / busy,
        machines_down=sum(count * group.machines_down for count, group in groups),
        fitter_load=busy / fitters,
    )


def erlang_b(channels: int, load: float, *, channel_availability: float = 1.0) -> float:
    """The share of jobs that find every channel busy, where such jobs are lost.

    With the offered load a (arrival rate times mean service time), B(0) = 1 and B(k) = a·B(k-1) / (k + a·B(k-1)).
    Where channels fail independently and stay down far longer than a job takes, B(k) is averaged over the binomial
    number k of channels that are up.

    >>> round(erlang_b(5, 3), 6), round(erlang_b(5, 3, channel_availability=0.95), 6)
    (0.110054, 0.135166)
    """
    return float(_channels_up(channels, channel_availability) @ _losses(channels, load))


def erlang_c(channels: int, load: float, *, longer_than: float = 0.0, channel_availability: float = 1.0) -> float:
    """The share of jobs that wait, or wait for more than `longer_than` mean service times, where none is lost.

    C(k) = k·B(k) / (k - a·(1 - B(k))), and P(wait > t) = C(k)·exp(-(k - a)·t). Channels that fail are treated as in
    `erlang_b`; while too few are up to carry the load, every job counts as waiting.

    >>> round(erlang_c(5, 3), 6), round(erlang_c(5, 3, longer_than=0.5), 6)
    (0.236152, 0.086875)
    """
    check_not_negative(longer_than=longer_than)
    shares, losses = _channels_up(channels, channel_availability), _losses(channels, load)
    if load >= channels * channel_availability:
        capacity = channels * channel_availability
        raise NoEstimateError(f"a load of {load:g} is not below the capacity of {capacity:g}: the queue grows for ever")
    up = np.arange(math.floor(load) + 1, channels + 1)
    waiting = np.ones(channels + 1)
    waiting[up] = up * losses[up] / (up - load * (1 - losses[up])) * np.exp((load - up) * longer_than)
    return float(shares @ waiting)


def _losses(channels: int, load: float) -> Floats:
    check_not_negative(load=load)
    losses = np.ones(channels + 1)
    for count in range(1, channels + 1):
        overflow = load * losses[count - 1]
        losses[count] = overflow / (count + overflow)
    return losses


def _channels_up(channels: int, availability: float) -> Floats:
    """The probability that 0, 1, ... channels are up."""
    _check_size(channels=channels)
    if not 0 < availability <= 1:
        raise InvalidInputError(f"channel_availability is {availability}; it must be above 0 and at most 1")
    up = np.arange(channels + 1)
    ways = -special.gammaln(up + 1) - special.gammaln(channels - up + 1)
    return np.asarray(
        special.softmax(ways + special.xlogy(up, availability) + special.xlog1py(up[::-1], -availability))
    )


def _check_size(**values: int) -> None:
    for name, value in values.items():
        if not isinstance(value, int | np.integer) or not 1 <= value <= MAX_SIZE:
            raise InvalidInputError(f"{name} is {value}; it must be a whole number from 1 to {MAX_SIZE}")
