"""A period's totals, with the sums of squares that tell a real change from chance."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from operator import attrgetter
from typing import Any

import numpy as np

from cmms.reports.periods import Period
from cmms.reports.records import MachineRecord
from reliability.clock import HOUR, midnight
from reliability.indicators import Totals, period_totals
from reliability.ledger import Hours
from reliability.stops import Kind

__all__ = ["Tally"]


@dataclass(frozen=True)
class Tally(Totals):
    """Like the totals, the squares add up over months and machines."""

    repair_time_squares: float = 0.0
    downtime_squares: float = 0.0
    """Of each failure's downtime in each month."""

    @classmethod
    def of(cls, record: MachineRecord, period: Period) -> Tally:
        ledger, zone = record.ledger, record.plant.zone
        start, end = period.bounds(zone)
        failures = ledger.failures.starting_in(start, end)
        month_starts = [midnight(month.first_day, zone) for month in period.months()]
        cuts = np.union1d(failures.start, [*month_starts, end])
        downtimes = np.diff(ledger.downtime[Kind.REPAIR].before(cuts)) / HOUR
        return cls(
            **vars(period_totals(ledger, start, end)),
            repair_time_squares=float(np.nansum(failures.repair_hours**2)),
            downtime_squares=float(np.sum(downtimes**2)),
        )

    @classmethod
    def from_columns(cls, values: Sequence[Any]) -> Tally:
        """From values in the order of `COLUMNS`."""
        return cls(Hours(*values[: len(HOURS_COLUMNS)]), *values[len(HOURS_COLUMNS) :])

    @classmethod
    def added(cls, parts: Iterable[Tally]) -> Tally:
        sums = [sum(column) for column in zip(*map(_columns, parts), strict=True)]
        return cls.from_columns(sums) if sums else cls()

    def columns(self) -> dict[str, Any]:
        return dict(zip(COLUMNS, _columns(self), strict=True))


HOURS_COLUMNS = tuple(field.name for field in fields(Hours))
_OTHER_COLUMNS = tuple(field.name for field in fields(Tally)[1:])
COLUMNS = (*HOURS_COLUMNS, *_OTHER_COLUMNS)

_columns = attrgetter(*(f"hours.{name}" for name in HOURS_COLUMNS), *_OTHER_COLUMNS)
