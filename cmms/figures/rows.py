"""A machine's record as stored rows: each month in steps of a day, and each year in steps of a month.

Beyond the present, the rows say what will be if nobody logs anything. There a step ends wherever the calendar changes,
so that a reader can take the part of it that has passed.
"""

from collections.abc import Iterator
from datetime import date, timedelta
from itertools import groupby

import numpy as np

from cmms.figures.keys import period_key
from cmms.figures.models import PeriodSteps
from cmms.figures.sums import ALL_SERIES
from cmms.reports.periods import Period
from cmms.reports.records import MachineRecord
from reliability.clock import Instants, local_date, midnight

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
    months = [Period.month(part.first_day.year, part.first_day.month) for part in covered_months(record)]
    years = map(Period.year, dict.fromkeys(month.first_day.year for month in months))
    return [period for period in (*months, *years) if period_key(period) >= first_key]


def month_edges(record: MachineRecord, months: list[Period]) -> Instants:
    """Of some `covered_months`."""
    zone = record.plant.zone
    edges = [*(midnight(month.first_day, zone) for month in months), months[-1].bounds(zone)[1]]
    return np.clip(edges, record.ledger.start, record.ledger.end)


def period_rows(record: MachineRecord, present: int, first_key: int, **owners: int) -> Iterator[PeriodSteps]:
    """From this key on. The record reaches beyond the present."""
    zone, coming = record.plant.zone, _coming_edges(record, present)
    wanted = [month for month in covered_months(record) if month.first_day.year >= first_key // 100]
    for year, group in groupby(wanted, key=lambda month: month.first_day.year):
        months = list(group)
        bounds = month_edges(record, months)
        by_month = np.union1d(bounds, coming.clip(bounds[0], bounds[-1]))
        days = Period(months[0].first_day, months[-1].last_day)
        by_day = np.union1d(by_month, [midnight(days.first_day + timedelta(n), zone) for n in range(days.length)])
        for series in ALL_SERIES:
            sums = series.compute(record, by_day)
            month_of_row = np.searchsorted(bounds, sums.starts, side="right") - 1
            parts = {period_key(month): month_of_row == place for place, month in enumerate(months)}
            rows = {key: sums.take(own) for key, own in parts.items() if key >= first_key}
            for key, steps in (rows | {period_key(Period.year(year)): sums.in_steps(by_month)}).items():
                if len(steps.table):
                    names, table = steps.packed()
                    yield PeriodSteps(**owners, period=key, series=series.key, names=names, table=table)


def _coming_edges(record: MachineRecord, present: int) -> Instants:
    ledger, schedule, zone = record.ledger, record.schedule, record.plant.zone
    spans = (ledger.required, ledger.operating, *ledger.downtime)
    edges = [schedule.shift_start, schedule.shift_end, *(each.start for each in spans), *(each.end for each in spans)]
    today = local_date(present, zone)
    days = range((local_date(ledger.end, zone) - today).days + 1)
    moments = np.concatenate([[present, *(midnight(today + timedelta(n), zone) for n in days)], *edges])
    return np.unique(moments[moments >= present])
