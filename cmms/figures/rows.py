"""A machine's record as stored rows: each month in steps of a day, and each year in steps of a month.

Beyond the present, the rows say what will be if nobody logs anything. There a step ends wherever the calendar changes,
so that a reader can take the part of it that has passed.
"""

from collections.abc import Iterator
from datetime import date

import numpy as np

from cmms.figures.keys import period_key
from cmms.figures.models import PeriodSteps
from cmms.figures.sums import ALL_SERIES
from cmms.reports.periods import Period
from cmms.reports.records import MachineRecord
from reliability.clock import Instants, local_date, midnight, midnights

__all__ = ["covered_months", "covered_periods", "month_edges", "period_rows"]

_ALWAYS = Period(date.min, date(9998, 12, 31))


def covered_months(record: MachineRecord, period: Period = _ALWAYS) -> list[Period]:
    """The months of the period that the record touches, cut to both."""
    ledger, zone = record.ledger, record.plant.zone
    first_day = max(local_date(ledger.start, zone), period.first_day)
    last_day = min(local_date(ledger.end - 1, zone), period.last_day)
    return Period(first_day, last_day).months() if ledger.start < ledger.end and first_day <= last_day else []


def covered_periods(record: MachineRecord, first_key: int) -> list[Period]:
    """The whole months and years that the record touches, from this key on."""
    months = [Period.month(part.first_day.year, part.first_day.month) for part in _from_year(record, first_key)]
    years = map(Period.year, dict.fromkeys(month.first_day.year for month in months))
    return [period for period in (*months, *years) if period_key(period) >= first_key]


def _from_year(record: MachineRecord, key: int) -> list[Period]:
    """The `covered_months` from the January of this key on."""
    return covered_months(record, Period(date(max(key // 100, 1), 1, 1), _ALWAYS.last_day))


def month_edges(record: MachineRecord, months: list[Period]) -> Instants:
    """Of some `covered_months`."""
    zone = record.plant.zone
    edges = [*(midnight(month.first_day, zone) for month in months), months[-1].bounds(zone)[1]]
    return np.clip(edges, record.ledger.start, record.ledger.end)


def period_rows(record: MachineRecord, present: int, first_key: int, **owners: int) -> Iterator[PeriodSteps]:
    """From this key on. The record reaches beyond the present."""
    months = _from_year(record, first_key)
    if not months:
        return
    zone, bounds = record.plant.zone, month_edges(record, months)
    by_month = np.union1d(bounds, _coming_edges(record, present).clip(bounds[0], bounds[-1]))
    by_day = np.union1d(by_month, midnights(months[0].first_day, months[-1].last_day, zone)[:-1])
    periods = [(period_key(each), each.is_year, each.bounds(zone)) for each in covered_periods(record, first_key)]
    for series in ALL_SERIES:
        daily = series.compute(record, by_day)
        monthly = daily.in_steps(by_month)
        for key, is_year, (start, end) in periods:
            often_read = is_year and series.has_every_day
            if packed := (monthly if is_year else daily).packed(start, end, small=not often_read):
                yield PeriodSteps(**owners, period=key, series=series.key, names=packed[0], table=packed[1])


def _coming_edges(record: MachineRecord, present: int) -> Instants:
    ledger, schedule, zone = record.ledger, record.schedule, record.plant.zone
    spans = (ledger.required, ledger.operating, *ledger.downtime)
    edges = [schedule.shift_start, schedule.shift_end, *(each.start for each in spans), *(each.end for each in spans)]
    days = midnights(local_date(present, zone), local_date(max(present, ledger.end), zone), zone)
    moments = np.concatenate([[present], days, *edges])
    return np.unique(moments[moments >= present])
