"""Whether machines fail more in one shift than in the others."""

from cmms.figures.steps import Table
from reliability.repairable.change import PeriodChanges, PeriodSums, compare_periods


def compare_shifts(operating: Table, failures: Table) -> list[PeriodChanges]:
    """Each shift against the others. Both tables have a row for a machine and a column for a shift.

    Nights often run other machines than days, so pooled rates would credit a shift with its machines' qualities.
    Instead each machine's failures are expected to divide as its own operating hours do. The binomial test of the
    sum is exact where all machines divide alike, and cautious otherwise.
    """
    own, others = [], []
    for place in range(operating.shape[1]):
        shared = (operating[:, place] > 0) & ((operating > 0).sum(axis=1) > 1)
        counts = failures[shared].sum(axis=1)
        expected = float(counts @ (operating[shared, place] / operating[shared].sum(axis=1)))
        observed, total = int(failures[shared, place].sum()), int(counts.sum())
        # The test needs only the ratio of the two exposures, which the expected failures have.
        own.append(PeriodSums(expected, observed))
        others.append(PeriodSums(total - expected, total - observed))
    return compare_periods(others, own)
