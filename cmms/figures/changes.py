"""What really changed between two periods of stored figures."""

from collections.abc import Sequence

from cmms.figures.tally import FigureSums, SumsByMachine
from reliability.repairable.change import PeriodChanges, PeriodSums, compare_periods

__all__ = ["PeriodChanges", "compare", "compare_machines", "sums_to_compare"]

# In the order of `PeriodSums`.
_COMPARED = ("operating", "failures", "repair", "downtime_squares", "repairs", "repair_time", "repair_time_squares")


def compare(before: FigureSums, after: FigureSums) -> PeriodChanges:
    return compare_periods([sums_to_compare(before)], [sums_to_compare(after)])[0]


def compare_machines(before: SumsByMachine, after: SumsByMachine, ids: Sequence[int]) -> dict[int, PeriodChanges]:
    """The changes of these machines, with 5% of false findings expected in each figure."""
    earlier, later = (list(map(PeriodSums._make, sums.columns(_COMPARED, ids).tolist())) for sums in (before, after))
    return dict(zip(ids, compare_periods(earlier, later), strict=True))


def sums_to_compare(sums: FigureSums) -> PeriodSums:
    values = vars(sums.hours) | vars(sums)
    return PeriodSums._make(values[name] for name in _COMPARED)
