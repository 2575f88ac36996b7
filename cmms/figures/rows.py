"""A machine's record as the rows of its months and years."""

from collections.abc import Sequence
from datetime import date
from itertools import groupby
from typing import Any

from django.db import connection

from cmms.figures.keys import period_key
from cmms.figures.models import PeriodLoss, PeriodRow, PeriodShift, PeriodTally
from cmms.figures.sums import LossKey, MonthlySums
from cmms.figures.tally import COLUMNS, HOURS_COLUMNS
from cmms.reports.periods import Period
from cmms.reports.records import MachineRecord
from reliability.clock import local_date

__all__ = ["covered_months", "covered_periods", "period_rows", "replace_rows"]

Rows = dict[type[PeriodRow], list[Sequence[Any]]]

_COLUMNS: dict[type[PeriodRow], tuple[str, ...]] = {
    PeriodTally: COLUMNS,
    PeriodLoss: (*LossKey._fields, "hours", "count"),
    PeriodShift: ("name", "place", *HOURS_COLUMNS, "failures"),
}
_ALWAYS = Period(date.min, date(9998, 12, 31))
_VALUES_PER_INSERT = 900


def covered_months(record: MachineRecord, period: Period = _ALWAYS) -> list[Period]:
    """The months of the period that the record touches, cut to both."""
    ledger, zone = record.ledger, record.plant.zone
    first_day = max(local_date(ledger.start, zone), period.first_day)
    last_day = min(local_date(ledger.end - 1, zone), period.last_day)
    return Period(first_day, last_day).months() if ledger.start < ledger.end and first_day <= last_day else []


def covered_periods(record: MachineRecord, first_key: int) -> list[Period]:
    """The whole months and years that the record touches, from this key on."""
    return list(_slices(covered_months(record), first_key))


def _slices(months: list[Period], first_key: int) -> dict[Period, slice]:
    slices = {Period.month(part.first_day.year, part.first_day.month): slice(n, n + 1) for n, part in enumerate(months)}
    for year, group in groupby(range(len(months)), key=lambda place: months[place].first_day.year):
        places = list(group)
        slices[Period.year(year)] = slice(places[0], places[-1] + 1)
    return {period: places for period, places in slices.items() if period_key(period) >= first_key}


def period_rows(record: MachineRecord, first_key: int) -> Rows:
    """Each row begins with its period's key. The record must be exact from the start of the first key's year."""
    rows: Rows = {table: [] for table in _COLUMNS}
    months = [month for month in covered_months(record) if month.first_day.year >= first_key // 100]
    if not months:
        return rows
    sums = MonthlySums.of(record, months)
    for period, places in _slices(months, first_key).items():
        key = period_key(period)
        rows[PeriodTally].append((key, *sums.tally(places)))
        rows[PeriodLoss] += [(key, *loss, hours, count) for loss, hours, count in sums.losses(places)]
        rows[PeriodShift] += [(key, name, place, *hours, count) for name, place, hours, count in sums.shifts(places)]
    return rows


def replace_rows(site_id: int, machine_id: int, first_key: int, rows: Rows) -> None:
    """Plain SQL, since making model instances of a large plant's million rows takes far longer than computing them."""
    quote = connection.ops.quote_name
    with connection.cursor() as cursor:
        for table, own_columns in _COLUMNS.items():
            name, columns = quote(table._meta.db_table), ("site_id", "machine_id", "period", *own_columns)
            cursor.execute(f"DELETE FROM {name} WHERE machine_id = %s AND period >= %s", [machine_id, first_key])
            one_row, step = f"({', '.join(['%s'] * len(columns))})", _VALUES_PER_INSERT // len(columns)
            for first in range(0, len(rows[table]), step):
                batch = rows[table][first : first + step]
                cursor.execute(
                    f"INSERT INTO {name} ({', '.join(map(quote, columns))}) VALUES {', '.join([one_row] * len(batch))}",
                    [value for row in batch for value in (site_id, machine_id, *row)],
                )
