from cmms.plant.models.calendars import Calendar, Closure, ExtraShift, Shift, ShiftPattern
from cmms.plant.models.machines import CalendarChange, Component, Machine, Outdated, Tool
from cmms.plant.models.sites import Site

__all__ = [
    "Calendar",
    "CalendarChange",
    "Closure",
    "Component",
    "ExtraShift",
    "Machine",
    "Outdated",
    "Shift",
    "ShiftPattern",
    "Site",
    "Tool",
]
