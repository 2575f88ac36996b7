from datetime import UTC, datetime

from django.db import transaction
from django.utils.translation import gettext as _

from cmms.core.audit import Actor
from cmms.core.errors import InputError
from cmms.core.text import match_key
from cmms.core.writes import check_fields
from cmms.core.years import check_year
from cmms.plant.from_database import stored_pattern
from cmms.plant.models import Calendar, Closure, ExtraShift, Machine, Shift, ShiftPattern
from cmms.plant.services.outdating import mark_outdated, start_of
from cmms.plant.shift_rules import MAX_SHIFTS
from reliability import shifts

_ALWAYS = datetime.min.replace(tzinfo=UTC)


@transaction.atomic
def save_calendar(calendar: Calendar, rules: shifts.Calendar, *, actor: Actor) -> bool:
    """Make a new or stored calendar follow `rules`, writing only what differs. Returns whether any rule changed.

    To change one thing, pass `dataclasses.replace(stored_calendar(calendar), ...)`. Extra shifts must be aware.
    """
    calendar.name = calendar.name.strip()
    calendar.works_holidays = rules.works_holidays
    check_fields(calendar)
    _check_rules(rules)
    if Calendar.objects.filter(site=calendar.site, name_key=match_key(calendar.name)).exclude(pk=calendar.pk).exists():
        raise InputError(_("Another calendar of this site has this name."), field="name")

    before = Calendar.objects.filter(pk=calendar.pk).first()
    if not before or (before.name, before.works_holidays) != (calendar.name, calendar.works_holidays):
        actor.save(calendar)
    changed_from = [
        *([_ALWAYS] if before and before.works_holidays != calendar.works_holidays else []),
        *_set_patterns(calendar, rules, actor),
        *_set_closures(calendar, rules, actor),
        *_set_extra_shifts(calendar, rules, actor),
    ]
    if changed_from:
        followers = Machine.objects.following(calendar).values_list("pk", flat=True)
        mark_outdated(followers, None if _ALWAYS in changed_from else min(changed_from))
    calendar.refresh_from_db()
    return bool(changed_from)


def _check_rules(rules: shifts.Calendar) -> None:
    dates = [pattern.valid_from for pattern in rules.patterns]
    if len(set(dates)) < len(dates):
        raise InputError(_("Two changes cannot apply from the same date."), field="valid_from")
    for pattern in rules.patterns:
        check_year(pattern.valid_from, "valid_from")
        check_year(pattern.cycle_start, "cycle_start")
        if len(pattern.shifts) > MAX_SHIFTS:
            raise InputError(_("A calendar can have at most %(limit)d shifts.") % {"limit": MAX_SHIFTS}, field="shifts")
    for first_day, last_day in rules.closed:
        check_year(first_day, "first_day")
        check_year(last_day, "last_day")
        if last_day < first_day:
            raise InputError(_("The last day is before the first."), field="last_day")
    for start, end in rules.extra:
        check_year(start, "start")
        check_year(end, "end")
        if end.astimezone(UTC) <= start.astimezone(UTC):
            raise InputError(_("An extra shift must end after it starts."), field="end")


def _set_patterns(calendar: Calendar, rules: shifts.Calendar, actor: Actor) -> list[datetime]:
    rows = ShiftPattern.objects.filter(calendar=calendar).prefetch_related("shifts")
    stored = {stored_pattern(row, row.shifts.all()): row for row in rows}
    for pattern in stored.keys() - rules.patterns:
        for shift in stored[pattern].shifts.all():
            actor.delete(shift)
        actor.delete(stored[pattern])
    for pattern in rules.patterns:
        if pattern not in stored:
            _add_pattern(calendar, pattern, actor)
    return [start_of(pattern.valid_from) or _ALWAYS for pattern in stored.keys() ^ rules.patterns]


def _add_pattern(calendar: Calendar, pattern: shifts.Pattern, actor: Actor) -> None:
    row = ShiftPattern(
        calendar=calendar, valid_from=pattern.valid_from, cycle_days=pattern.cycle_days, cycle_start=pattern.cycle_start
    )
    actor.save(row)
    for shift in pattern.shifts:
        breaks, routine = (
            [[f"{start:%H:%M}", f"{end:%H:%M}"] for start, end in windows] for windows in (shift.breaks, shift.routine)
        )
        shift_row = Shift(
            pattern=row,
            name=shift.name,
            days=sorted(shift.days),
            start=shift.start,
            end=shift.end,
            breaks=breaks,
            routine=routine,
        )
        check_fields(shift_row)
        actor.save(shift_row)


def _set_closures(calendar: Calendar, rules: shifts.Calendar, actor: Actor) -> list[datetime]:
    stored = {(row.first_day, row.last_day): row for row in Closure.objects.filter(calendar=calendar)}
    for span in stored.keys() - rules.closed:
        actor.delete(stored[span])
    for first_day, last_day in sorted(set(rules.closed) - stored.keys()):
        actor.save(Closure(calendar=calendar, first_day=first_day, last_day=last_day))
    return [start_of(first_day) or _ALWAYS for first_day, _last_day in stored.keys() ^ rules.closed]


def _set_extra_shifts(calendar: Calendar, rules: shifts.Calendar, actor: Actor) -> list[datetime]:
    stored = {(row.start, row.end): row for row in ExtraShift.objects.filter(calendar=calendar)}
    wanted = {(start.astimezone(UTC), end.astimezone(UTC)) for start, end in rules.extra}
    for span in stored.keys() - wanted:
        actor.delete(stored[span])
    for start, end in sorted(wanted - stored.keys()):
        actor.save(ExtraShift(calendar=calendar, start=start, end=end))
    return [start for start, _end in stored.keys() ^ wanted]
