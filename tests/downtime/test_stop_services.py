from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from django.utils import timezone

from cmms.core.audit import Actor
from cmms.core.errors import InputError
from cmms.downtime.models import Reason, Stop
from cmms.downtime.services.stops import (
    correct_stop,
    end_stop,
    log_stop,
    restore_stop,
    start_repair,
    version_of,
    void_stop,
)
from cmms.plant.models import Component, Machine, Outdated, Site, Tool

pytestmark = pytest.mark.django_db

ACTOR = Actor(via="test")
PRAGUE = ZoneInfo("Europe/Prague")


def at(hour, minute=0):
    return datetime(2025, 3, 4, hour, minute, tzinfo=UTC)


@pytest.fixture
def lathe():
    return Machine.objects.create(site=Site.objects.create(name="Works", timezone="Europe/Prague"), code="L1")


def log(machine, *, key="", fingerprint="", **fields):
    stop = Stop(machine=machine, **{"category": "repair", **fields})
    return log_stop(stop, actor=ACTOR, key=key, fingerprint=fingerprint)


def test_a_stop_starts_now_unless_told_otherwise(lathe):
    stop = log(lathe).stop
    assert timedelta() <= timezone.now() - stop.start < timedelta(minutes=1)
    assert (stop.end, stop.logged_via, stop.corrected) == (None, "test", False)
    assert Outdated.objects.get().since == stop.start


def test_a_second_report_of_an_open_stop_adds_what_the_first_lacked(lathe):
    reason = Reason.objects.create(site=lathe.site, category="repair", name="Hydraulics")
    first = log(lathe, start=at(8), note="Oil on the floor")
    second = log(lathe, start=at(8, 1), reason=reason, note="Hose burst")
    assert (first.created, second.created) == (True, False)
    stop = Stop.objects.get()
    assert (stop.start, stop.reason, stop.note) == (at(8), reason, "Oil on the floor\nHose burst")


def test_a_key_gives_the_same_stop_even_after_it_has_ended(lathe):
    stop = log(lathe, key="first").stop
    log(lathe, key="second")
    end_stop(stop, actor=ACTOR)
    assert [log(lathe, key=key).stop for key in ("first", "second")] == [stop, stop]
    assert Stop.objects.count() == 1


def test_a_key_that_comes_back_with_another_request_is_refused(lathe):
    log(lathe, key="7", fingerprint="one")
    with pytest.raises(InputError, match="different stop"):
        log(lathe, key="7", fingerprint="other")


def test_a_finished_stop_typed_twice_is_one_but_another_tool_is_another(lathe):
    drill, tap = (Tool.objects.create(machine=lathe, name=name) for name in ("Drill", "Tap"))
    created = [log(lathe, category="tool", start=at(8), end=at(9), tool=tool).created for tool in (drill, drill, tap)]
    assert created == [True, False, True]


@pytest.mark.parametrize(
    ("fields", "field", "words"),
    [
        ({"start": at(9), "end": at(8)}, "end", "before the start"),
        ({"start": at(9), "repair_start": at(8)}, "repair_start", "before the stop"),
        ({"start": at(8), "repair_start": at(10), "end": at(9)}, "repair_start", "after the stop"),
        ({"start": datetime(2150, 1, 1, tzinfo=UTC)}, "start", "future"),
        ({"start": at(8), "end": datetime(2150, 1, 1, tzinfo=UTC)}, "end", "future"),
        ({"start": datetime(25, 1, 1, tzinfo=UTC)}, "start", "year"),
        ({"start": datetime(2025, 1, 1)}, "start", "time zone"),
        ({"category": "lunch"}, "category", "lunch"),
        ({"category": "standby", "start": at(8), "repair_start": at(9)}, "repair_start", "Only a breakdown"),
        ({"renews": True}, "renews", "Only maintenance"),
        ({"tool_replaced": False}, "tool_replaced", "Only a tool failure"),
        ({"note": "x" * 5001}, "note", "5000"),
    ],
)
def test_an_impossible_stop_is_refused_at_its_field(lathe, fields, field, words):
    with pytest.raises(InputError, match=words) as refusal:
        log(lathe, **fields)
    assert refusal.value.field == field
    assert not Stop.objects.exists()


def test_what_belongs_elsewhere_is_refused(lathe):
    other = Machine.objects.create(site=Site.objects.create(name="Other"), code="X")
    for fields, words in [
        ({"reason": Reason.objects.create(site=other.site, category="repair", name="A")}, "another site"),
        ({"reason": Reason.objects.create(site=lathe.site, category="standby", name="A")}, "another category"),
        ({"component": Component.objects.create(machine=other, name="A")}, "another machine"),
        ({"tool": Tool.objects.create(machine=other, name="A")}, "another machine"),
    ]:
        with pytest.raises(InputError, match=words):
            log(lathe, **fields)


def test_a_retired_machine_takes_only_earlier_stops(lathe):
    lathe.retired = date(2025, 3, 5)
    assert log(lathe, start=at(22), end=at(22, 30)).created
    with pytest.raises(InputError, match="retired"):
        log(lathe, start=at(23))  # midnight in Prague


def test_a_stop_may_span_the_repeated_autumn_hour(lathe):
    start, end = datetime(2025, 10, 26, 2, 50, tzinfo=PRAGUE), datetime(2025, 10, 26, 2, 10, fold=1, tzinfo=PRAGUE)
    stop = log(lathe, start=start, end=end).stop
    stop = correct_stop(stop, {"start": start, "end": end}, actor=ACTOR)
    assert (stop.end - stop.start, stop.history.count()) == (timedelta(minutes=20), 1)


def test_the_first_tap_sets_the_repair_start_and_the_end(lathe):
    stale = log(lathe, start=at(8)).stop
    for hour in (9, 10):
        start_repair(stale, actor=ACTOR, at=at(hour))
    for hour in (11, 12):
        stop = end_stop(stale, actor=ACTOR, at=at(hour), details={"note": "New belt"})
    assert (stop.repair_start, stop.end, stop.note, stop.history.count()) == (at(9), at(11), "New belt", 3)


def test_a_correction_outdates_from_the_earlier_start_and_is_kept_from_imports(lathe):
    stop = log(lathe, start=at(8), end=at(12)).stop
    Outdated.objects.all().delete()
    stop = correct_stop(stop, {"start": at(10)}, actor=ACTOR)
    correct_stop(stop, {"note": "In no figure"}, actor=ACTOR)
    assert (stop.corrected, Outdated.objects.get().since) == (True, at(8))


def test_a_correction_never_overwrites_one_made_meanwhile(lathe):
    stop = log(lathe, start=at(8)).stop
    seen = version_of(stop)
    for _resent in range(2):
        correct_stop(stop, {"end": at(9)}, actor=ACTOR, version=seen)
    with pytest.raises(InputError, match="in the meantime"):
        correct_stop(stop, {"end": at(10)}, actor=ACTOR, version=seen)
    assert Stop.objects.get().end == at(9)


def test_a_voided_stop_is_restored_only_where_it_makes_no_second_open_one(lathe):
    first = void_stop(log(lathe, start=at(8)).stop, actor=ACTOR)
    with pytest.raises(InputError, match="voided"):
        end_stop(first, actor=ACTOR)
    second = log(lathe, start=at(9)).stop
    with pytest.raises(InputError, match="already has an open stop"):
        restore_stop(first, actor=ACTOR)
    end_stop(second, actor=ACTOR)
    assert not restore_stop(first, actor=ACTOR).voided
