"""Stops from rows that are not one stop each: changes of state, samples of it, and the causes of one row."""

import numpy as np

from cmms.core.sheets.cells import Integers, Labels, Mask
from cmms.core.sheets.moments import ABSENT
from cmms.exchange.logs.findings import Places
from cmms.exchange.logs.values.times import Times

__all__ = ["hold_states", "lay_causes_in_turn"]


def hold_states(times: Times, machines: Labels, stopped: Mask, what: Integers, good: Mask, *, sampled: bool) -> None:
    """Give each stopped row the time until its machine's next row, and strike all other rows from `good`.

    Stopped rows that follow each other and agree in `what` are one stop. A sample that has no next one in the usual
    time lasts that usual time: the logger was off, and nothing is known of the rest.
    """
    rows = np.flatnonzero(good & (times.start != ABSENT))
    good &= stopped
    if not len(rows):
        return
    if (np.diff(times.start[rows]) < 0).sum() > len(rows) / 2:
        rows = rows[::-1]  # The file has its newest row first, also among those of one instant.
    rows = rows[np.lexsort((times.start[rows], machines.codes[rows]))]
    start = times.start[rows]
    has_next = np.append(np.diff(machines.codes[rows]) == 0, False)
    end = np.where(has_next, np.roll(start, -1), ABSENT)
    if sampled and len(steps := (end - start)[has_next & (end > start)]):
        step = int(np.median(steps))
        end = np.where(has_next & (end - start < 2 * step), end, start + step)
    down, label = stopped[rows], what[rows]
    goes_on = has_next[:-1] & down[:-1] & down[1:] & (label[:-1] == label[1:]) & (end[:-1] == start[1:])
    first, last = np.append(True, ~goes_on), np.append(~goes_on, True)
    times.end[rows[first]] = end[last]
    good[rows[~first]] = False


def lay_causes_in_turn(times: Times, places: Places, good: Mask) -> None:
    """The causes of one row share its start, and would hide each other's time if they all began there."""
    import pandas as pd

    rows = np.flatnonzero(good & (times.start != ABSENT) & (times.end != ABSENT))
    lengths = pd.Series(times.end[rows] - times.start[rows])
    before = (lengths.groupby([places.sheets.codes[rows], places.rows[rows]]).cumsum() - lengths).to_numpy()
    times.start[rows] += before
    times.end[rows] += before
