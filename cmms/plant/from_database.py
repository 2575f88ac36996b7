"""The stored plant as plain values."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import time
from typing import Any

from django.db.models import Q, QuerySet

from cmms.core.errors import InputError
from cmms.core.text import did_you_mean, match_key
from cmms.plant.models import (
    Calendar,
    CalendarChange,
    Closure,
    Component,
    ExtraShift,
    Machine,
    Shift,
    ShiftPattern,
    Site,
)
from cmms.plant.spec import ComponentCosts, MachineSpec, PlantSpec
from cmms.plant.spec_fields import detail_names, spec_values
from reliability import shifts

_IDS_PER_QUERY = 200


def find_site(name: str | None = None) -> Site | None:
    """The site that a command means: the named one, else the only one. None while there is no site at all."""
    sites = list(Site.objects.all())
    names = [site.name for site in sites]
    if not name:
        if len(sites) > 1:
            raise InputError(f"There are several sites ({', '.join(names)}); name the one you mean.", field="site")
        return sites[0] if sites else None
    for site in sites:
        if site.name_key == match_key(name):
            return site
    raise InputError(f'There is no site "{name}".{did_you_mean(name, names)}', field="site")


def stored_plant(site: Site, machines: Iterable[Machine] | None = None) -> PlantSpec:
    """The site, its calendars and the given machines, by default all.

    Reasons, tools and the components without costs of their own are left out:
    stored stops already point to theirs.
    """
    calendars = list(Calendar.objects.filter(site=site))
    names: dict[int | None, str | None] = {None: None, **{calendar.pk: calendar.name for calendar in calendars}}
    rows = list(Machine.objects.filter(site=site) if machines is None else machines)
    own = Q(machine__in=[row.pk for row in rows]) if len(rows) <= _IDS_PER_QUERY else Q(machine__site=site)
    changes = _by_first(CalendarChange.objects.filter(own), "machine_id", "valid_from", "calendar_id")
    costed = Component.objects.filter(own, Q(failure_cost__gt=0) | Q(maintenance_cost__gt=0))
    costs = _by_first(costed, "machine_id", "name", "failure_cost", "maintenance_cost")
    areas = dict(site.areas.values_list("pk", "path")) if any(row.area_id for row in rows) else {}

    def spec(row: Machine) -> MachineSpec:
        values = spec_values(row)
        values["calendar"] = names[row.calendar_id]
        details = {name: getattr(row, name) for name in (*detail_names(), "own_fields")}
        details["area"] = areas.get(row.area_id or 0)
        return MachineSpec(
            **values,
            calendar_changes=tuple((day, names[calendar]) for day, calendar in changes[row.pk]),
            component_costs=tuple(ComponentCosts(*component) for component in costs[row.pk]),
            details={name: value for name, value in details.items() if value not in (None, "", {})},
        )

    return PlantSpec(
        **spec_values(site),
        calendars=_rules_by_name(calendars),
        machines=tuple(map(spec, rows)),
    )


def stored_calendar(calendar: Calendar) -> shifts.Calendar:
    return _rules_by_name([calendar])[calendar.name]


def _rules_by_name(calendars: list[Calendar]) -> dict[str, shifts.Calendar]:
    """Each sweep reads them after every edit, and prefetching would take three times as long."""
    ids = [calendar.pk for calendar in calendars]
    rows = list(ShiftPattern.objects.filter(calendar__in=ids))
    shifts_of, patterns = defaultdict(list), defaultdict(list)
    for shift in Shift.objects.filter(pattern__in=[row.pk for row in rows]):
        shifts_of[shift.pattern_id].append(shift)
    for row in rows:
        patterns[row.calendar_id].append(stored_pattern(row, shifts_of[row.pk]))
    closed = _by_first(Closure.objects.filter(calendar__in=ids), "calendar_id", "first_day", "last_day")
    extra = _by_first(ExtraShift.objects.filter(calendar__in=ids), "calendar_id", "start", "end")
    return {
        calendar.name: shifts.Calendar(
            patterns=tuple(patterns[calendar.pk]),
            closed=tuple(closed[calendar.pk]),
            extra=tuple(extra[calendar.pk]),
            works_holidays=calendar.works_holidays,
        )
        for calendar in calendars
    }


def _by_first(rows: QuerySet[Any], *columns: str) -> dict[int, list[Any]]:
    """The other columns of the rows, by their first."""
    found = defaultdict(list)
    for row in rows.values_list(*columns):
        found[row[0]].append(row[1:])
    return found


def stored_pattern(pattern: ShiftPattern, its_shifts: Iterable[Shift]) -> shifts.Pattern:
    return shifts.Pattern(tuple(map(_shift, its_shifts)), pattern.valid_from, pattern.cycle_days, pattern.cycle_start)


def _shift(shift: Shift) -> shifts.Shift:
    breaks, routine = (
        tuple((time.fromisoformat(start), time.fromisoformat(end)) for start, end in windows)
        for windows in (shift.breaks, shift.routine)
    )
    return shifts.Shift(shift.name, frozenset(shift.days), shift.start, shift.end, breaks, routine)
