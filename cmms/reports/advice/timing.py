"""When a task is next due."""

from collections.abc import Iterable
from datetime import date, timedelta
from typing import NamedTuple

from cmms.reports.advice.lives import Lives
from cmms.reports.advice.outlook import Outlook
from reliability.clock import local_date, midnight
from reliability.policy import IntervalCounting


class Timing(NamedTuple):
    age_hours: float | None
    due: date | None
    overdue: bool


def timing(
    lives: Lives, outlook: Outlook, every_hours: float, counting: IntervalCounting, adoptions: Iterable[int]
) -> Timing:
    """A plan's first job is not late on the day of its adoption, however long the interval has been exceeded."""
    age = lives.hours_since_maintenance if counting is IntervalCounting.FIXED else lives.age_hours
    if age is None:
        return Timing(None, None, overdue=False)
    just_adopted = any(moment <= outlook.at and not _has_run_on_a_later_day(outlook, moment) for moment in adoptions)
    return Timing(age, outlook.date_after(every_hours - age), age >= every_hours and not just_adopted)


def _has_run_on_a_later_day(outlook: Outlook, moment: int) -> bool:
    record = outlook.record
    next_day = midnight(local_date(moment, record.plant.zone) + timedelta(days=1), record.plant.zone)
    return bool(record.ledger.operating.within(next_day, outlook.at))
