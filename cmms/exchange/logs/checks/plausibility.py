"""Times that can be read but are probably not what was meant."""

import numpy as np
from django.utils.translation import gettext as _

from cmms.core.sheets.cells import Integers, Mask
from cmms.exchange.logs.findings import Findings, Places
from reliability.clock import DAY

__all__ = ["warn_of_copies", "warn_of_odd_dates"]

_FAR = 270 * DAY
_YEAR = 365.25 * DAY


def warn_of_odd_dates(start: Integers, end: Integers, good: Mask, now: int, places: Places, findings: Findings) -> None:
    """`end` equals `start` where it is not known."""
    far = np.zeros(len(start), bool)
    far[good] = _far_from_all(start[good]) | _out_of_sequence(start[good])
    findings.warn_of_rows("distant_date", _("A date is far from its neighbours. Is its year mistyped?"), places, far)
    findings.warn_of_rows(
        "distant_end",
        _("An end is many months after its start. Is its year mistyped?"),
        places,
        good & (end - start > _FAR),
    )
    findings.warn_of_rows(
        "future_date",
        _("Stops that begin after the present are in no figure yet."),
        places,
        good & (start > now),
    )


def warn_of_copies(identity: tuple[Integers, ...], good: Mask, places: Places, findings: Findings) -> None:
    if len(places.sheets.values) > 1:
        import pandas as pd

        first_sheet = pd.Series(places.sheets.codes).groupby([*identity, good]).transform("first").to_numpy()
        message = _("These stops are on an earlier sheet too. Is one sheet a copy?")
        findings.warn_of_rows("copied_rows", message, places, good & (first_sheet != places.sheets.codes))


def _far_from_all(start: Integers) -> Mask:
    """A few rows before or after all the others, across a gap far wider than is usual in this log."""
    far = np.zeros(len(start), bool)
    # With a row every few months no gap is wide, and a large log need not be sorted.
    if len(start) < 4 or np.bincount((start - start.min()) // (_FAR // 2)).all():
        return far
    ordered = np.sort(start)
    gaps = np.diff(ordered)
    few = max(1, min(len(start) // 5, 3 + len(start) // 200))
    usual = np.quantile(gaps, 0.75, method="lower")
    for gap in np.flatnonzero((gaps > _FAR) & (gaps > 10 * usual)):
        if gap < few:
            far |= start <= ordered[gap]
        elif len(gaps) - gap <= few:
            far |= start > ordered[gap]
    return far


def _out_of_sequence(start: Integers) -> Mask:
    """In a log kept in order, a row that would fall between the rows around it if its year were theirs."""
    odd = np.zeros(len(start), bool)
    if len(start) < 5 or 0.2 < (np.diff(start) >= 0).mean() < 0.8:
        return odd
    before, own, after = start[:-2], start[1:-1], start[2:]
    distance = own - (before + after) / 2
    off_whole_years = np.abs(distance - np.rint(distance / _YEAR) * _YEAR)
    between = np.abs(after - before)
    odd[1:-1] = (np.abs(distance) > _FAR) & (between < 100 * DAY) & (off_whole_years < between / 2 + 7 * DAY)
    return odd
