"""Handed down to brief reports, so that they find the same changes as the dashboard."""

from cmms.figures.changes import sums_to_compare
from cmms.figures.rows import covered_months, month_edges
from cmms.figures.sums import TALLIES
from cmms.figures.tally import FigureSums
from cmms.reports.periods import Period
from cmms.reports.records import MachineRecord
from reliability.repairable.change import PeriodSums


def period_sums(record: MachineRecord, period: Period) -> PeriodSums:
    if not (months := covered_months(record, period)):
        return sums_to_compare(FigureSums())
    sums = TALLIES.compute(record, month_edges(record, months)).values.sum(axis=0, keepdims=True)
    return sums_to_compare(FigureSums.from_columns(TALLIES.in_hours(sums)[0]))
