"""A calendar day by day, laid out by the same code as the reports."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta

from cmms.plant.models import Site
from cmms.plant.regions import public_holidays
from reliability import shifts
from reliability.clock import HOUR, midnights, to_datetime
from reliability.intervals import Intervals
from reliability.schedule import lay_out

__all__ = ["PreviewDay", "Stretch", "preview_days"]


@dataclass(frozen=True)
class Stretch:
    """Unbroken required time within one day. `left` and `width` are percentages of that day."""

    shift: str
    start: datetime
    end: datetime
    routine: bool
    shade: int
    left: float
    width: float


@dataclass(frozen=True)
class PreviewDay:
    day: date
    required_hours: float
    holiday: bool
    closed: bool
    stretches: list[Stretch]


def preview_days(site: Site, rules: shifts.Calendar, first_day: date, count: int) -> list[PreviewDay]:
    days = [first_day + timedelta(days=offset) for offset in range(count)]
    years = range(first_day.year - 1, days[-1].year + 1)
    holidays = {day for year in years for day in public_holidays(site.holidays, year)}
    schedule = lay_out(rules, site.zone, first_day, days[-1], holidays=holidays)
    edges = midnights(first_day, days[-1], site.zone).tolist()
    layers = [
        (name, shade, routine, time & schedule.routine if routine else time - schedule.routine)
        for shade, (name, time) in enumerate(sorted(schedule.by_shift.items()))
        for routine in (False, True)
    ]

    def one_day(day: date, begin: int, end: int) -> PreviewDay:
        window, percent = Intervals.of([begin], [end]), 100 / (end - begin)
        stretches, required = [], 0
        for name, shade, routine, time in layers:
            inside = time & window
            for start, stop in zip(inside.start.tolist(), inside.end.tolist(), strict=True):
                times = to_datetime(start, site.zone), to_datetime(stop, site.zone)
                place = (start - begin) * percent, (stop - start) * percent
                stretches.append(Stretch(name, *times, routine, shade % 3, *place))
                required += stop - start
        closed = any(first <= day <= last for first, last in rules.closed)
        return PreviewDay(day, required / HOUR, day in holidays, closed, sorted(stretches, key=lambda s: s.left))

    return [one_day(day, begin, end) for day, begin, end in zip(days, edges, edges[1:], strict=False)]
