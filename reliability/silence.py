"""Gaps in a machine's log that are too long to be luck."""

from typing import NamedTuple

import numpy as np

from reliability.clock import HOUR
from reliability.intervals import Intervals
from reliability.stops import Stops

__all__ = ["Silence", "find_silences"]

_FALSE_ALARMS = 0.001
"""The share of machines with a complete log, and stops at random, that may be found silent."""
_FEWEST_GAPS = 10
_SHORTEST_HOURS = 16


class Silence(NamedTuple):
    """From the end of one entry to the start of the next, or to the present."""

    start: int
    end: int
    hours: float
    """Required time, all of which counts as running."""
    expected: float
    """The entries that these hours would have at the machine's rate outside them."""


def find_silences(stops: Stops, required: Intervals, *, since: int, now: int) -> list[Silence]:
    """The implausible gaps that end after `since`, judged by all the gaps between `stops` and up to `now`.

    If n other gaps last T hours in all, the chance that one lasts g or more is (T / (T + g))^n, whatever the rate.
    Each gap that is looked at is another chance of a false alarm, so the threshold is divided among them:
    one machine in 1,000 with a complete log is found silent. A gap needs 16 required hours, and 10 others to judge by.
    """
    order = np.argsort(stops.start[stops.start <= now])
    starts, ends = stops.start[stops.start <= now][order], stops.end[stops.start <= now][order]
    gap_start, gap_end = np.maximum.accumulate(np.minimum(ends, now)), np.append(starts, now)[1:]
    hours = required.within(gap_start, gap_end) / HOUR
    gap_start, gap_end, hours = gap_start[hours > 0], gap_end[hours > 0], hours[hours > 0]

    looked_at = np.flatnonzero(gap_end > since)
    # The gap that is still running has not ended in an entry.
    entries, total = np.count_nonzero(gap_end < now), hours.sum()
    long = looked_at[hours[looked_at] >= _SHORTEST_HOURS]
    others, rest = entries - (gap_end[long] < now), total - hours[long]
    found = (others >= _FEWEST_GAPS) & ((rest / total) ** others < _FALSE_ALARMS / max(len(looked_at), 1))
    return [
        Silence(int(gap_start[gap]), int(gap_end[gap]), float(hours[gap]), float(hours[gap] * count / time))
        for gap, count, time in zip(long[found], others[found], rest[found], strict=True)
    ]
