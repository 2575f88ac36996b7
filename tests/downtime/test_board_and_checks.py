from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from django.db import transaction

from cmms.core.audit import Actor
from cmms.downtime import checks
from cmms.downtime.board import machine_states
from cmms.downtime.checks import Check
from cmms.downtime.findings import check_due, distorting, due_for_check, run_checks
from cmms.downtime.models import CheckedMachine, Stop
from cmms.downtime.services.stops import void_stop
from cmms.plant.models import Calendar, CalendarChange, Machine, Shift, ShiftPattern
from reliability.clock import HOUR, instant
from reliability.intervals import Intervals
from reliability.silence import find_silences
from reliability.stops import Stops


def june(day, hour, minute=0):
    """2 June 2025 is a Monday."""
    return datetime(2025, 6, day, hour, minute, tzinfo=ZoneInfo("Europe/Prague"))


@pytest.fixture
def saw(site):
    """Works from 06:00 to 14:00 on weekdays, and is cleaned in the last quarter of an hour."""
    calendar = Calendar.objects.create(site=site, name="One shift")
    pattern = ShiftPattern.objects.create(calendar=calendar)
    routine = [["13:45", "14:00"]]
    Shift.objects.create(pattern=pattern, name="Day", days=[0, 1, 2, 3, 4], start="06:00", end="14:00", routine=routine)
    return Machine.objects.create(site=site, code="SAW", calendar=calendar)


def add(machine, start, end, category="repair", **more):
    return Stop.objects.create(machine=machine, category=category, start=start, end=end, **more)


def board(site, now):
    return [(row.code, row.state, row.until) for row in machine_states(site, Machine.objects.all(), now)]


def test_the_calendar_gives_the_state_of_a_machine_without_a_stop(site, saw):
    assert board(site, june(6, 13)) == [("SAW", "operating", None)]
    assert board(site, june(6, 13, 50)) == [("SAW", "maintenance", june(6, 14))]
    assert board(site, june(6, 14)) == [("SAW", "off", june(9, 6))]
    CalendarChange.objects.create(machine=saw, valid_from=date(2025, 6, 7))
    assert board(site, june(7, 3)) == [("SAW", "operating", None)]


def test_stopped_machines_come_first_and_a_breakdown_outranks_standby(site, saw, machine, other_machine):
    Machine.objects.create(site=site, code="OLD", retired=date(2025, 6, 1))
    add(machine, june(2, 7), None, voided=True)
    add(saw, june(2, 7), None, "standby")
    add(saw, june(2, 8), june(2, 20))
    assert board(site, june(2, 16)) == [("SAW", "repair", None), ("R5", "operating", None)]
    assert board(site, june(2, 21))[0] == ("SAW", "standby", None)


def test_a_wall_screen_turns_its_own_pages(client_as, site):
    Machine.objects.bulk_create(Machine(site=site, code=f"M{number:02}") for number in range(50))
    client = client_as("read_only")
    pages = [client.get(f"/board/wall/?page={number}").context for number in (1, 2)]
    assert [(len(page["tiles"]), page["next_page"]) for page in pages] == [(48, 2), (2, 1)]


def test_a_stop_is_open_too_long_after_a_day(site, saw):
    forgotten = add(saw, june(2, 8), None)
    add(saw, june(3, 8), None, "standby")
    assert [(row.check, row.stop, row.hours) for row in run_checks(site, june(3, 10))] == [
        (Check.OPEN_TOO_LONG, forgotten.pk, 26)
    ]


def test_only_a_stop_that_no_shift_touches_is_outside_shifts(site, saw):
    add(saw, june(2, 5), june(2, 6, 1))
    add(saw, june(2, 9), june(2, 9))
    add(saw, june(7, 8), june(7, 12), "maintenance")
    evening, saturday = add(saw, june(3, 14), june(3, 15)), add(saw, june(7, 9), june(7, 9), "tool")
    found = run_checks(site, june(9, 7))
    assert [(row.check, row.stop) for row in found] == [(Check.OUTSIDE_SHIFTS, stop.pk) for stop in (saturday, evening)]


@pytest.mark.parametrize("now", [june(23, 6), june(23, 6) + timedelta(days=140)])
def test_a_busy_machine_that_falls_silent_is_found_and_weekends_are_no_silence(site, saw, now):
    for day in (*range(2, 7), *range(9, 14)):
        for hour in (7, 9, 11):
            add(saw, june(day, hour), june(day, hour), "standby")
    assert run_checks(site, june(16, 7)) == []
    (silence,) = run_checks(site, now)
    assert (silence.check, silence.start, silence.end, silence.after_shift) == (
        Check.SILENCE,
        june(13, 11),
        None,
        "Day",
    )
    # Three hours of that Friday and whole weeks of 40; before it, 29 gaps took 76 hours.
    hours = 3 + 40 * round((now - june(16, 6)) / timedelta(weeks=1))
    assert (silence.hours, silence.expected_entries) == (hours, pytest.approx(hours * 29 / 76))


def test_stored_findings_are_those_of_a_fresh_check_as_time_passes_and_the_log_changes(site, saw, machine):
    for day in (*range(2, 7), *range(9, 14)):
        for hour in (7, 9, 11, 15):
            add(saw, june(day, hour), june(day, hour), "standby")
    add(saw, june(24, 16), june(24, 17))
    add(machine, june(14, 9), None, "standby")
    for day in (15, 17, 19):
        add(machine, june(day, 9), june(day, 10))

    def read(now):
        return [run_checks(site, now, days=days) for days in (7, 30)]

    def afresh(now):
        with transaction.atomic():
            CheckedMachine.objects.all().delete()
            found = read(now)
            transaction.set_rollback(True)
        return found

    seen = set()
    for day in (13, 17, 18, 19, 24):
        check_due(june(day, 5))
        assert not due_for_check(june(day, 5))
        for now in (june(day, 5), june(day, 13), june(day, 18), june(day + 1, 1)):
            assert read(now) == afresh(now), now
            seen |= {(row.check, bool(row.explanation)) for row in read(now)[1]}
    assert seen == {(check, False) for check in Check if check != Check.MISTYPED} | {(Check.OPEN_TOO_LONG, True)}


def test_a_checked_log_is_not_read_again_until_it_changes(site, saw, monkeypatch):
    evening, now = add(saw, june(3, 14), june(3, 15)), june(9, 7)
    check_due(now)
    with monkeypatch.context() as patched:
        patched.delattr(checks, "stored_log")
        assert [row.stop for row in run_checks(site, june(9, 23))] == [evening.pk]
    void_stop(evening, actor=Actor())
    assert run_checks(site, now) == []
    check_due(now)
    assert (run_checks(site, now), list(due_for_check(now))) == ([], [])


def test_a_mistyped_stop_distorts_only_the_time_that_it_covers(site, machine):
    typo = add(machine, june(2, 8).replace(year=2024), june(2, 9))
    for _stored in (False, True):
        periods = [(instant(june(day, 0)), instant(june(day + 1, 0))) for day in (2, 3)]
        found = [distorting(site, site.machines.all(), june(9, 7), bounds) for bounds in periods]
        assert [[row.stop for row in rows] for rows in found] == [[typo.pk], []]
        check_due(june(9, 7))


def test_a_retired_machine_is_not_silent(site, saw):
    for day in (*range(2, 7), *range(9, 14)):
        for hour in (7, 9, 11):
            add(saw, june(day, hour), june(day, hour), "standby")
    Machine.objects.update(retired=date(2025, 6, 14))
    assert run_checks(site, june(27, 7)) == run_checks(site, june(27, 7), days=5) == []


def silences(hours, *, since, now):
    moments = (np.asarray(hours) * HOUR).astype(np.int64)
    always = Intervals.of([0], [now * HOUR])
    return find_silences(Stops.of(moments, moments), always, since=since * HOUR, now=now * HOUR)


def test_a_gap_that_has_ended_is_found_too():
    (silence,) = silences([*range(0, 200, 2), *range(270, 300, 2)], since=100, now=300)
    assert (silence.start, silence.end, silence.hours) == (198 * HOUR, 270 * HOUR, 72)


def test_machines_that_stop_at_random_are_hardly_ever_called_silent():
    random = np.random.default_rng(3)
    logs = (np.sort(random.uniform(0, 1200, random.poisson(120))) for _ in range(2000))
    # Two are expected at most, and more than seven would happen once in a thousand runs.
    assert sum(bool(silences(hours, since=480, now=1200)) for hours in logs) <= 7


def test_a_board_that_refreshes_itself_leaves_the_current_site_alone(client_as, person, site, other_machine):
    person("manager").sites.add(other_machine.site)
    client = client_as("manager")
    assert "P9" in client.get(f"/board/?site={other_machine.site_id}", headers={"HX-Request": "true"}).text
    assert client.get("/reasons/").wsgi_request.site == site
