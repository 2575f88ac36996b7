"""The one rule for stops whose dates are probably mistyped. Reports, data checks and forms all use it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import tzinfo

import numpy as np
from django.utils.translation import gettext as _

from cmms.core import formats
from cmms.downtime.log import StopLog
from reliability.clock import DAY, HOUR, Instants, to_datetime
from reliability.stops import Kind

__all__ = ["FEWEST_SWALLOWED", "LONG", "NEARLY_A_YEAR", "MistypedStop", "mistyped_stops"]

LONG = 3 * DAY
NEARLY_A_YEAR = 300 * DAY
FEWEST_SWALLOWED = 3

# Entries closer together than this can be one repair, logged again by each day's shift.
_APART = 24 * HOUR
_WEEKS = 21 * DAY
_FEWEST_TO_JUDGE_BY = 10
_IMPLAUSIBLE = 0.001


@dataclass(frozen=True)
class MistypedStop:
    row: int
    """Its place in the log."""
    start: int
    end: int
    """Of the time whose figures it distorts."""
    swallowed: int = 0
    """The breakdowns and tool failures that were logged inside it."""
    stray: bool = False
    """It is far ahead of the rest of the log, and so moves the beginning of the record."""

    def sentence(self, zone: tzinfo) -> str:
        values = {
            "start": formats.moment(to_datetime(self.start), zone),
            "length": formats.duration((self.end - self.start) / HOUR),
            "count": self.swallowed,
        }
        if self.stray:
            said = _(
                "The stop of %(start)s lies %(length)s before any other. All that time counts as running and flatters"
                " the figures. Check its date, or set the day on which the machine's record begins."
            )
        elif self.swallowed:
            said = _(
                "The stop of %(start)s lasts %(length)s, and swallows failures that were logged meanwhile: %(count)d."
                " Its start or end is probably mistyped, and the figures are wrong until it is corrected."
            )
        else:
            said = _("The stop of %(start)s lasts %(length)s, and all of it counts as downtime. Check its dates.")
        return said % values


def mistyped_stops(log: StopLog, now: int, *, has_since: bool = True) -> Iterator[MistypedStop]:
    """Among one machine's stops. Length alone says little, since a repair can wait months for a part.

    But a machine that stands does not fail: a stop is doubted if failures on separate days lie inside it.
    """
    end = np.minimum(log.end, now)
    if len(long := np.flatnonzero(end - log.start > LONG)):
        yield from _swallowing(log, end, long)
    if not has_since:
        yield from _stray(log, end)


def _swallowing(log: StopLog, end: Instants, long: Iterable[int]) -> Iterator[MistypedStop]:
    failures = np.flatnonzero(np.isin(log.kind, (Kind.REPAIR, Kind.TOOL)))
    failures = failures[np.argsort(log.start[failures], kind="stable")]
    starts = log.start[failures]
    for row in long:
        inside = failures[np.searchsorted(starts, log.start[row], "right") : np.searchsorted(starts, end[row])]
        gaps = log.start[inside[1:]] - np.maximum.accumulate(end[inside[:-1]])
        # A machine that fails daily has no such gaps, but no repair is logged again and again for weeks.
        busy = np.count_nonzero(gaps > 0) >= _FEWEST_TO_JUDGE_BY and end[row] - log.start[row] > _WEEKS
        swallows = np.count_nonzero(gaps > _APART) + 1 >= FEWEST_SWALLOWED or busy
        if swallows or end[row] - log.start[row] > NEARLY_A_YEAR:
            yield MistypedStop(int(row), int(log.start[row]), int(end[row]), len(inside))


def _stray(log: StopLog, end: Instants) -> Iterator[MistypedStop]:
    """If n gaps between entries last T in all, the chance of one of g or more is (T / (T + g))^n."""
    if len(log) <= _FEWEST_TO_JUDGE_BY:
        return
    first, second, last = np.argsort(log.start, kind="stable")[[0, 1, -1]]
    gap, rest = float(log.start[second] - end[first]), float(log.start[last] - log.start[second])
    if gap > NEARLY_A_YEAR and (rest / (rest + gap)) ** (len(log) - 2) < _IMPLAUSIBLE / len(log):
        yield MistypedStop(int(first), int(log.start[first]), int(log.start[second]), stray=True)
