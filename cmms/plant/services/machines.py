from collections.abc import Mapping
from datetime import date
from typing import TypeVar

from django.db import transaction
from django.utils.translation import gettext as _

from cmms.core.audit import Actor
from cmms.core.errors import InputError
from cmms.core.reactions import announce
from cmms.core.text import match_key
from cmms.core.writes import check_fields
from cmms.core.years import check_year
from cmms.plant.models import Calendar, CalendarChange, Component, Machine, Tool
from cmms.plant.models.fields import plain_fields
from cmms.plant.models.machines import LONGEST_NOTES
from cmms.plant.services.outdating import mark_outdated, start_of
from cmms.plant.services.own_fields import checked_own_values
from cmms.plant.spec_fields import changes_figures

Named = TypeVar("Named", Component, Tool)


@transaction.atomic
def save_machine(machine: Machine, *, actor: Actor) -> Machine:
    """Check and store a new or changed machine."""
    machine.code = machine.code.strip()
    check_fields(machine)
    _check_calendar(machine, machine.calendar)
    if machine.area and machine.area.site_id != machine.site_id:
        raise InputError(_("This area belongs to another site."), field="area")
    machine.own_fields = checked_own_values(machine)
    if len(machine.notes) > LONGEST_NOTES:
        raise InputError(_("Notes have at most %(count)d characters.") % {"count": LONGEST_NOTES}, field="notes")
    for field in plain_fields(Machine):
        if isinstance(day := getattr(machine, field.name), date):
            check_year(day, field.name)
    if machine.since and machine.retired and machine.retired <= machine.since:
        raise InputError(_("A machine cannot be retired before its record begins."), field="retired")
    if Machine.objects.filter(site=machine.site, code_key=match_key(machine.code)).exclude(pk=machine.pk).exists():
        raise InputError(_("Another machine of this site has this code."), field="code")

    before = Machine.objects.filter(pk=machine.pk).first()
    if before and before.site_id != machine.site_id:
        raise InputError(_("A machine cannot move to another site. Retire it here and add it there."), field="site")
    actor.save(machine)
    if not before or changes_figures(before, machine):
        mark_outdated([machine.pk])
    if before and before.retired != machine.retired:
        announce("machine_retired", machine, actor=actor)
    return machine


def calendar_changes_of(machine: Machine) -> dict[date, Calendar | None]:
    return {change.valid_from: change.calendar for change in machine.calendar_changes.select_related("calendar")}


@transaction.atomic
def set_calendar_changes(machine: Machine, changes: Mapping[date, Calendar | None], *, actor: Actor) -> bool:
    """Make these the dates from which the machine follows other calendars. Returns whether anything changed."""
    stored = {row.valid_from: row for row in CalendarChange.objects.filter(machine=machine)}
    changed_days = []
    for day in stored.keys() - changes.keys():
        actor.delete(stored[day])
        changed_days.append(day)
    for day, calendar in changes.items():
        check_year(day, "valid_from")
        _check_calendar(machine, calendar)
        row = stored.get(day) or CalendarChange(machine=machine, valid_from=day)
        if not row.pk or row.calendar != calendar:
            row.calendar = calendar
            actor.save(row)
            changed_days.append(day)
    if changed_days:
        mark_outdated([machine.pk], start_of(min(changed_days)))
    return bool(changed_days)


@transaction.atomic
def save_component_or_tool(row: Named, *, actor: Actor) -> Named:
    """Check and store a new or changed component or tool."""
    row.name = row.name.strip()
    check_fields(row)
    if type(row).objects.filter(machine=row.machine, name_key=match_key(row.name)).exclude(pk=row.pk).exists():
        raise InputError(_("The machine already has one of this name."), field="name")
    if row.pk or (isinstance(row, Component) and row.has_own_costs):
        mark_outdated([row.machine_id])
    return actor.save(row)


def component_or_tool_named(kind: type[Named], machine: Machine, name: str, *, actor: Actor) -> Named:
    """The machine's component or tool of this name, added if it is new."""
    found = kind.objects.filter(machine=machine, name_key=match_key(name)).first()
    return found or save_component_or_tool(kind(machine=machine, name=name), actor=actor)


def _check_calendar(machine: Machine, calendar: Calendar | None) -> None:
    if calendar and calendar.site_id != machine.site_id:
        raise InputError(_("This calendar belongs to another site."), field="calendar")
