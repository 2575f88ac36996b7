"""A large import writes in several transactions while others log stops. Here a part is two rows."""

import io
import json
import re
import subprocess
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

import pytest
from django.core.files.base import ContentFile
from django.core.management import CommandError, call_command
from django.db import connection
from django.utils import timezone

from cmms.core.audit import Actor
from cmms.downtime.hidden import HiddenStops
from cmms.downtime.models import Reason, Stop
from cmms.downtime.services.reasons import delete_reason, reason_named
from cmms.downtime.services.stops import end_stop, log_stop
from cmms.exchange import services, sweeps
from cmms.exchange.imports import hiding, storing
from cmms.exchange.imports.undoing import undo_import
from cmms.exchange.models import LogImport
from cmms.operations.backup import discard_unfinished_import, write_backup
from cmms.plant.models import Component, Machine
from tests.support.files import find_files

on_sqlite = pytest.mark.skipif(connection.vendor != "sqlite", reason="PostgreSQL needs only one transaction")

ACTOR = Actor(via="test")
HEADER = "machine,start,end,category,reason,component\n"
FIVE = HEADER + "".join(f"R5,2025-03-0{day} 07:00,2025-03-0{day} 08:00,repair,Belt,Drive\n" for day in range(1, 6))
NEW_MACHINE = "R9,2025-02-01 07:00,2025-02-01 08:00,repair,Belt,Drive\n"
OPEN = "R5,2025-05-20 07:00,,repair,,\n"


@pytest.fixture
def machine(transactional_db, machine, monkeypatch):
    monkeypatch.setattr(hiding, "_SMALLEST_PART", 2)
    return machine


@pytest.fixture
def run(machine, tmp_path):
    def run(text):
        (tmp_path / "log.csv").write_text(text, encoding="utf-8")
        out = io.StringIO()
        call_command(
            "import_log", tmp_path / "log.csv", "--add-machines", "--as-of=2025-06-01", stdout=out, stderr=io.StringIO()
        )
        return out.getvalue()

    return run


@pytest.fixture
def after_parts(monkeypatch):
    """Has somebody else do each action in turn, after a part has been written. Returns their results."""

    def after_parts(*actions):
        waiting, results = list(actions), []

        def interrupted(parts):
            for part in parts:
                yield part
                if waiting:
                    results.append(elsewhere(waiting.pop(0)))

        monkeypatch.setattr(
            storing, "write_whole", lambda ids, parts, finish: hiding.write_whole(ids, interrupted(parts), finish)
        )
        return results

    return after_parts


def elsewhere(action):
    with ThreadPoolExecutor(1) as other:
        try:
            return other.submit(action).result()
        finally:
            other.submit(lambda: connection.close())


def log(machine, month, day, category="repair", *, hours=1):
    """From 07:00 in Prague before the summer time."""
    start = datetime(2025, month, day, 6, tzinfo=UTC)
    stop = Stop(machine=machine, category=category, start=start, end=hours and start + timedelta(hours=hours))
    return log_stop(stop, actor=ACTOR).stop


def seen():
    return tuple(model.objects.count() for model in (Stop, Machine, Reason, Component, LogImport))


def in_tables():
    return Stop._base_manager.count(), Stop.history.count(), HiddenStops.objects.count()


def test_no_source_reads_stops_past_their_manager():
    """A join to them, their base manager or their table's name would see half an import."""
    bypass = re.compile(r'\bstops__|Count\("stops"|Stop\._base_manager|(FROM|JOIN) "?downtime_stop\b')
    assert [path.name for path in find_files("cmms", "**/*.py") if bypass.search(path.read_text("utf-8"))] == []


def test_nobody_sees_any_of_it_before_all_of_it(machine, run, after_parts):
    results = after_parts(seen, machine.stops.count, seen)
    run(FIVE + NEW_MACHINE + OPEN)
    assert results == [(0, 1, 0, 0, 0), 0, (0, 1, 0, 0, 0)]
    assert (seen(), in_tables()) == ((7, 2, 1, 2, 1), (7, 7, 0))
    assert Machine.objects.get(code="R9").history.get().history_change_reason == "cmms import_log"
    connection.check_constraints()


def test_stops_logged_meanwhile_stay_and_outlast_the_undo(machine, run, after_parts):
    logged = after_parts(lambda: log(machine, 3, 2, "standby"), lambda: log(machine, 3, 9, hours=None))
    assert "added: 5" in run(FIVE)
    assert (Stop.objects.count(), [stop.history.count() for stop in logged]) == (7, [1, 1])
    assert undo_import(LogImport.objects.get(), actor=ACTOR).outcome["undone"]["removed"] == 5
    assert list(Stop.objects.order_by("pk")) == logged


@pytest.mark.parametrize("day", [1, 5], ids=["written already", "not written yet"])
def test_a_row_that_somebody_logs_meanwhile_is_not_doubled(machine, run, after_parts, day):
    logged = after_parts(lambda: log(machine, 3, day))
    assert "added: 4, updated: 0, already stored: 1" in run(FIVE)
    assert (list(Stop.objects.filter(start=logged[0].start)), in_tables()) == (logged, (5, 5, 0))


@pytest.mark.parametrize(
    ("day", "category", "hours", "stays_open"),
    [(21, "standby", 1, False), (19, "repair", None, False), (19, "standby", None, True)],
    ids=["a later stop", "down already", "another matter"],
)
def test_a_blank_end_is_judged_with_the_stops_logged_meanwhile(
    machine, run, after_parts, day, category, hours, stays_open
):
    after_parts(lambda: log(machine, 5, day, category, hours=hours))
    run(FIVE + OPEN)
    blank = Stop.objects.get(start=datetime(2025, 5, 20, 5, tzinfo=UTC))
    assert (blank.end, Stop.objects.count()) == (None if stays_open else blank.start, 7)


def test_an_end_given_meanwhile_is_not_overwritten(run, after_parts):
    run(HEADER + OPEN)
    end = datetime(2025, 5, 20, 12, tzinfo=UTC)
    after_parts(lambda: end_stop(Stop.objects.get(), actor=ACTOR, at=end))
    assert "added: 5, updated: 0, already stored: 0, left alone: 1" in run(
        FIVE + "R5,2025-05-20 07:00,2025-05-20 08:00,repair,,\n"
    )
    assert Stop.objects.latest("start").end == end


def test_names_added_or_deleted_meanwhile_leave_no_stop_astray(machine, run, after_parts):
    pump = reason_named(machine.site, "repair", "Pump", actor=ACTOR)
    after_parts(
        lambda: delete_reason(pump, actor=ACTOR),
        *[seen] * 2,
        lambda: reason_named(machine.site, "repair", "belt", actor=ACTOR),
    )
    run(FIVE + "R5,2025-03-06 07:00,2025-03-06 08:00,repair,Pump,\n")
    assert [stop.reason.name for stop in Stop.objects.order_by("start")] == [*["belt"] * 5, "Pump"]


def test_a_log_that_never_settles_is_refused_whole(machine, run, after_parts):
    after_parts(lambda: log(machine, 3, 1), seen, seen, lambda: log(machine, 3, 2), seen, lambda: log(machine, 3, 3))
    with pytest.raises(CommandError, match="The log changed"):
        run(FIVE)
    assert (seen(), in_tables()) == ((3, 1, 0, 0, 0), (3, 3, 0))


def test_another_import_between_comparing_and_storing_is_not_doubled(run, monkeypatch):
    def after_another(*arguments, **options):
        monkeypatch.setattr(storing, "store_plan", store_plan)
        run(FIVE.replace("machine", "id,machine").replace("\nR5,2025-03-01", "\nA1,R5,2025-03-01").split("\nR5")[0])
        store_plan(*arguments, **options)

    store_plan = storing.store_plan
    monkeypatch.setattr(storing, "store_plan", after_another)
    assert ("added: 4" in run(FIVE), Stop.objects.count()) == (True, 5)


def test_an_upload_that_no_longer_fits_its_preview_is_shown_again(machine, after_parts):
    record = services.start_import(machine.site, ContentFile(FIVE.encode(), "log.csv"), actor=ACTOR)
    services.wait_if_small(record, 9)
    after_parts(lambda: log(machine, 3, 1))
    services.wait_if_small(services.accept_import(record, actor=ACTOR, revision=record.revision), 9)
    assert (record.state, record.outcome["counts"]["added"], in_tables()) == ("draft", 4, (1, 1, 0))
    services.wait_if_small(services.accept_import(record, actor=ACTOR, revision=record.revision), 9)
    assert (record.state, in_tables()) == ("done", (5, 5, 0))


@on_sqlite
def test_a_sweep_and_a_backup_pass_over_an_import_under_way(machine, run, after_parts, tmp_path):
    log(machine, 1, 1)
    results = after_parts(hiding.discard_abandoned, in_tables, lambda: write_backup(tmp_path / "backup.zip"))
    run(FIVE)
    assert (results[1], Stop.objects.count()) == ((5, 5, 1), 6)
    with zipfile.ZipFile(tmp_path / "backup.zip") as backup:
        tables = json.loads(backup.read("manifest.json"))["tables"]
    assert [tables[name]["rows"] for name in ("downtime_stop", "downtime_historicalstop")] == [1, 1]


_DIES_BEFORE_ITS_LAST_COMMIT = """
import os, sys, django
from django.conf import settings
settings.DATABASES["default"]["NAME"] = sys.argv[1]
django.setup()
from django.core.management import call_command
from cmms.exchange.imports import hiding, mappings
hiding._SMALLEST_PART = 2
mappings.remember_aliases = lambda *arguments: os._exit(9)
call_command("import_log", sys.argv[2], "--add-machines", "--as-of=2025-06-01")
"""


@on_sqlite
def test_an_import_that_is_killed_shows_nothing_and_is_swept_away(machine, tmp_path):
    (tmp_path / "log.csv").write_text(FIVE + NEW_MACHINE + OPEN)
    command = [
        sys.executable,
        "-c",
        _DIES_BEFORE_ITS_LAST_COMMIT,
        connection.settings_dict["NAME"],
        tmp_path / "log.csv",
    ]
    assert subprocess.run(command, capture_output=True, check=False).returncode == 9
    assert (seen(), in_tables()) == ((0, 1, 0, 0, 0), (6, 6, 1))
    logged = log(machine, 3, 1)
    sweeps.SWEEPS[-1].run(timezone.now())
    assert (list(Stop.objects.all()), in_tables()) == ([logged], (1, 1, 0))


@on_sqlite
@pytest.mark.parametrize("then", ["import", "upgrade"])
def test_what_was_left_hidden_goes_before_the_next_import_or_upgrade(run, then):
    run(FIVE)
    HiddenStops.objects.create(first_stop=Stop.objects.earliest("pk").pk, last_stop=Stop.objects.latest("pk").pk)
    if then == "import":
        assert ("added: 5" in run(FIVE), in_tables()) == (True, (5, 5, 0))
    else:
        discard_unfinished_import()
        assert in_tables() == (0, 0, 0)
