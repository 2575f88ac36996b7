"""Hours are counted on paper. 2 June 2025 is a Monday."""

from dataclasses import replace
from datetime import UTC, date, datetime, time, timedelta

import pytest

from cmms.core.audit import Actor
from cmms.core.errors import InputError
from cmms.plant.calendar_text import calendar_history, days_text
from cmms.plant.forms.calendars import PatternForm
from cmms.plant.from_database import stored_calendar
from cmms.plant.models import Calendar, Outdated, Site
from cmms.plant.presets import Preset, preset_pattern
from cmms.plant.preview import preview_days
from cmms.plant.services.calendars import save_calendar
from cmms.plant.services.machines import set_calendar_changes
from cmms.plant.shift_rules import checked_shift
from reliability import shifts
from reliability.shifts import Pattern, Shift
from tests.support.forms import filled

ACTOR, MONDAY = Actor(), date(2025, 6, 2)
DAY = Shift("Day", frozenset(range(5)), time(8), time(16))
NIGHT = Shift("Night", frozenset(range(5)), time(22), time(6))
WEEKDAYS = shifts.Calendar((Pattern((DAY,)),))
NOON = datetime(2025, 6, 7, 12, tzinfo=UTC)


@pytest.fixture
def calendar(site):
    calendar = Calendar(site=site, name="Days")
    save_calendar(calendar, WEEKDAYS, actor=ACTOR)
    return calendar


def change(calendar, **parts):
    return save_calendar(calendar, replace(stored_calendar(calendar), **parts), actor=ACTOR)


def week(calendar, first_day=MONDAY):
    return [day.required_hours for day in preview_days(calendar.site, stored_calendar(calendar), first_day, 7)]


def test_a_holiday_removes_the_shifts_that_start_on_it_unless_the_calendar_works_holidays(calendar, client_as):
    Site.objects.update(holidays="CZ")
    change(calendar, patterns=(Pattern((NIGHT,)),))
    assert week(calendar, date(2025, 5, 5)) == [2, 8, 8, 6, 2, 6, 0]  # Thursday 8 May is one
    client_as("manager").post(f"/calendars/{calendar.pk}/edit/", {"name": "Nights", "works_holidays": "on"})
    edited = Calendar.objects.get()
    assert (edited.name, week(edited, date(2025, 5, 5))) == ("Nights", [2, 8, 8, 8, 8, 6, 0])


def test_a_rotation_keeps_its_step_through_closed_dates_and_before_its_first_day(calendar):
    rotation = preset_pattern(Preset.ROTATION, today=date(2025, 6, 10))
    change(calendar, patterns=(rotation,), closed=((date(2025, 6, 3), date(2025, 6, 4)),))
    assert week(calendar) + week(calendar, date(2025, 6, 9)) == [12, 0, 0, 12, 0, 0, 0, 0, 12, 12, 12, 12, 0, 0]


def test_an_extra_shift_is_worked_on_a_closed_day_and_counts_once_beside_a_regular_one(calendar):
    def span(day, start, end):
        return tuple(datetime(2025, 6, day, hour, tzinfo=calendar.site.zone) for hour in (start, end))

    change(calendar, closed=((MONDAY, MONDAY),), extra=(span(2, 9, 12), span(3, 14, 18)))
    assert week(calendar)[:3] == [3, 10, 8]


def test_the_last_night_before_a_change_of_shifts_is_worked_whole(calendar):
    change(calendar, patterns=(Pattern((DAY,), date(2025, 6, 4)), Pattern((NIGHT,))))
    assert week(calendar) == [2, 8, 6 + 8, 8, 8, 0, 0]


@pytest.mark.parametrize(
    ("parts", "field"),
    [
        ({"patterns": (Pattern((DAY,), MONDAY), Pattern((NIGHT,), MONDAY))}, "valid_from"),
        ({"patterns": (Pattern((DAY,), date(2925, 6, 2)),)}, "valid_from"),
        ({"patterns": (Pattern((DAY,), None, 8, date(25, 6, 2)),)}, "cycle_start"),
        ({"patterns": (Pattern((DAY,) * 101),)}, "shifts"),
        ({"patterns": (Pattern((replace(NIGHT, name=""),)),)}, "name"),
        ({"closed": ((MONDAY, date(2025, 6, 1)),)}, "last_day"),
        ({"extra": ((NOON, NOON),)}, "end"),
    ],
)
def test_refused_rules_name_their_field_and_leave_the_calendar_as_it_was(calendar, parts, field):
    with pytest.raises(InputError) as refusal:
        change(calendar, **parts)
    assert (refusal.value.field, stored_calendar(Calendar.objects.get())) == (field, WEEKDAYS)


def test_a_calendars_name_is_its_own_within_the_site(calendar, other_site):
    assert save_calendar(Calendar(site=other_site, name="Days"), WEEKDAYS, actor=ACTOR)
    with pytest.raises(InputError, match="has this name"):
        save_calendar(Calendar(site=calendar.site, name=" DAYS"), WEEKDAYS, actor=ACTOR)


def test_a_shift_has_at_most_24_breaks():
    breaks = [(time(9, minute), time(9, minute + 1)) for minute in range(0, 50, 2)]
    assert len(checked_shift("Day", [0], time(8), time(16), breaks[:24]).breaks) == 24
    with pytest.raises(InputError, match="at most 24"):
        checked_shift("Day", [0], time(8), time(16), breaks)


@pytest.mark.parametrize(
    ("parts", "first_changed"),
    [
        ({"patterns": (Pattern((DAY,)), Pattern((NIGHT,), MONDAY))}, MONDAY),
        ({"closed": ((date(2025, 7, 1), date(2025, 7, 4)), (MONDAY, MONDAY))}, MONDAY),
        ({"extra": ((NOON, NOON + timedelta(hours=1)),)}, NOON.date()),
        ({"patterns": (Pattern((NIGHT,)),)}, None),
        ({"works_holidays": True}, None),
    ],
)
def test_a_change_outdates_all_who_ever_follow_the_calendar_from_its_day(calendar, machine, parts, first_changed):
    from_the_start = calendar.site.machines.create(code="A", calendar=calendar)
    calendar.site.machines.create(code="Never follows it")
    set_calendar_changes(machine, {date(2025, 3, 1): calendar}, actor=ACTOR)
    Outdated.objects.all().delete()
    assert change(calendar, **parts)
    marks = dict(Outdated.objects.values_list("machine", "since"))
    assert marks.keys() == {machine.pk, from_the_start.pk}
    since = marks[machine.pk]
    assert (since and since.date()) in ({first_changed - timedelta(days=1), first_changed} if first_changed else {None})


def test_a_new_name_or_the_same_rules_outdate_nothing(calendar):
    calendar.site.machines.create(code="A", calendar=calendar)
    calendar.name = "Office hours"
    assert not change(calendar)
    assert (Calendar.objects.get().name, Outdated.objects.exists()) == ("Office hours", False)


@pytest.mark.parametrize(
    ("days", "cycle_days", "cycle_start", "text"),
    [
        ({0, 1, 2, 4}, 7, None, "Mon–Wed, Fri"),
        ({0, 1, 4}, 7, date(2025, 6, 6), "Tue, Fri–Sat"),
        ({0, 1, 4}, 8, date(2025, 6, 6), "1–2, 5"),
    ],
)
def test_days_are_named_by_weekday_or_by_their_place_in_the_rotation(days, cycle_days, cycle_start, text):
    assert days_text(days, cycle_days, cycle_start) == text


def test_the_history_spells_out_a_dated_rotation(calendar):
    night = replace(NIGHT, days=frozenset({0, 1}), breaks=((time(2), time(2, 30)),))
    change(calendar, patterns=(*WEEKDAYS.patterns, Pattern((night,), MONDAY, 4, date(2025, 6, 1))))
    assert calendar_history(calendar)[0].fields[0].after.replace("\xa0", " ") == (
        "Night 22:00–06:00; 1–2; days in the rotation 4 (1 Jun 2025); breaks 02:00–02:30; from 2 Jun 2025"
    )


def test_a_week_counted_from_a_friday_keeps_its_weekdays_when_it_is_saved_from_the_page(calendar, client_as):
    change(calendar, patterns=(Pattern((replace(DAY, days=frozenset({0, 3})),), None, 7, date(2025, 6, 6)),))
    client, url = client_as("manager"), f"/calendars/{calendar.pk}/shifts/first/"
    assert client.post(url, filled(client.get(url), **{"shifts-0-end": "12:00"})).status_code == 302
    assert week(Calendar.objects.get()) == [4, 0, 0, 0, 4, 0, 0]


def test_a_shift_ticked_for_removal_goes_and_a_window_may_end_at_24():
    rows = {"shifts-TOTAL_FORMS": 2, "shifts-INITIAL_FORMS": 0, "cycle_days": 7, "shifts-1-DELETE": "on"}
    late = {"name": "Late", "start": "16:00", "end": "00:00", "days": [0], "routine": "23:30-24:00"}
    form = PatternForm(Pattern(()), rows | {f"shifts-{n}-{key}": late[key] for n in (0, 1) for key in late})
    assert form.is_valid()
    assert [shift.routine for shift in form.cleaned_data["pattern"].shifts] == [((time(23, 30), time(0)),)]


def test_only_shifts_that_machines_have_worked_warn_of_rewriting_the_past(calendar, client_as):
    change(calendar, patterns=(*WEEKDAYS.patterns, Pattern((NIGHT,), date(2190, 1, 1))))
    client = client_as("manager")

    def warns(since):
        return "recalculates the past" in client.get(f"/calendars/{calendar.pk}/shifts/{since}/").text

    assert not warns("first")
    calendar.site.machines.create(code="A", calendar=calendar)
    assert (warns("first"), warns("2190-01-01")) == (True, False)
    assert client.get(f"/calendars/{calendar.pk}/shifts/2190-01-02/").status_code == 404


def test_a_preset_fills_the_form_of_a_change_and_keeps_its_date(calendar, client_as):
    client, url = client_as("manager"), f"/calendars/{calendar.pk}/shifts/new/?preset=three"
    client.post(url, filled(client.get(url)))
    first, changed = stored_calendar(Calendar.objects.get()).patterns
    assert (first, len(changed.shifts)) == (WEEKDAYS.patterns[0], 3)
    assert changed.valid_from == calendar.site.today() + timedelta(days=1)
