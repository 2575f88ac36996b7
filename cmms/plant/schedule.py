"""When a machine is required."""

from datetime import date
from functools import lru_cache
from zoneinfo import ZoneInfo

from cmms.plant.regions import public_holidays
from cmms.plant.spec import MachineSpec, PlantSpec
from reliability.schedule import Schedule, lay_out
from reliability.shifts import AROUND_THE_CLOCK, Calendar


def machine_schedule(plant: PlantSpec, machine: MachineSpec, first_day: date, last_day: date) -> Schedule:
    """The machine's shifts for at least these days, past or future; `since` and `retired` do not cut them.

    Whole years are laid out and remembered, since most machines of a plant share a few calendars.
    """

    def calendar(name: str | None) -> Calendar:
        return AROUND_THE_CLOCK if name is None else plant.calendars[name]

    changes = tuple((day, calendar(name)) for day, name in machine.calendar_changes)
    return _years(calendar(machine.calendar), changes, plant.timezone, plant.holidays, first_day.year, last_day.year)


@lru_cache(maxsize=128)
def _years(
    calendar: Calendar, changes: tuple[tuple[date, Calendar], ...], timezone: str, region: str, first: int, last: int
) -> Schedule:
    holidays = [day for year in range(first - 1, last + 1) for day in public_holidays(region, year)]
    return lay_out(
        calendar, ZoneInfo(timezone), date(first, 1, 1), date(last, 12, 31), holidays=holidays, changes=changes
    )
