import io
import json
from datetime import UTC, datetime
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command

from cmms.core.audit import Actor
from cmms.core.errors import InputError
from cmms.downtime import export
from cmms.downtime.models import Reason, Stop
from cmms.downtime.services.stops import correct_stop, log_stop, void_stop
from cmms.exchange.imports import bulk
from cmms.exchange.models import LogImport
from cmms.exchange.services import request_undo, wait_if_small
from cmms.plant.models import Machine, Outdated

ACTOR = Actor(via="test")
HEADER = "machine,start,end,category,reason\n"
FIRST = "R5,2025-03-03 07:00,2025-03-03 08:00,repair,Belt\n"
OPEN = "R5,2025-05-20 07:00,,repair,Pump\n"
CLOSED = "R5,2025-05-20 07:00,2025-05-20 09:00,repair,Pump\n"
LATER = "R5,2025-05-25 07:00,2025-05-25 07:30,standby,No material\n"
SHARED = Path(__file__).parents[3] / "shared"


@pytest.fixture
def run(tmp_path):
    def run(text, *options, command="import_log"):
        (tmp_path / "log.csv").write_text(text, encoding="utf-8")
        out, err = io.StringIO(), io.StringIO()
        call_command(command, tmp_path / "log.csv", "--as-of", "2025-06-01", *options, stdout=out, stderr=err)
        return out.getvalue(), err.getvalue()

    return run


def hours():
    return [
        stop.end and (stop.end - stop.start).total_seconds() / 3600 for stop in Stop.objects.order_by("start", "pk")
    ]


def undo_last():
    return wait_if_small(request_undo(LogImport.objects.filter(state="done").first(), actor=ACTOR), 9).outcome["undone"]


def test_a_grown_file_adds_its_new_rows_and_fills_in_ends_with_history(machine, run):
    run(HEADER + FIRST + FIRST + OPEN)
    assert hours() == [1, 1, None]
    assert "added: 0, updated: 0, already stored: 3" in run(HEADER + FIRST + FIRST + OPEN)[0]
    Outdated.objects.all().delete()

    assert "added: 1, updated: 1, already stored: 2" in run(HEADER + FIRST + FIRST + CLOSED + LATER)[0]
    assert hours() == [1, 1, 2, 0.5]
    history = Stop.objects.get(reason__name="Pump").history.all()
    assert [(row.history_type, row.history_change_reason, bool(row.end)) for row in history] == [
        ("~", "cmms import_log", True),
        ("+", "cmms import_log", False),
    ]
    assert Outdated.objects.get().since == datetime(2025, 5, 20, 5, tzinfo=UTC)

    run(HEADER + FIRST + OPEN)
    assert hours() == [1, 1, 2, 0.5]


def test_stops_corrected_or_voided_in_the_app_are_left_alone_and_listed(machine, run):
    run(HEADER + FIRST + CLOSED)
    first, second = Stop.objects.order_by("start")
    correct_stop(
        first, {"start": datetime(2025, 1, 5, tzinfo=UTC), "end": datetime(2025, 1, 5, 3, tzinfo=UTC)}, actor=ACTOR
    )
    void_stop(second, actor=ACTOR)
    out, err = run(HEADER + FIRST + CLOSED)
    assert (hours(), "left alone: 2" in out) == ([3, 2], True)
    assert "Row 2: Left alone: the stop was corrected" in err
    assert "Row 3: Left alone: the stop was voided" in err


def test_a_stop_logged_in_the_app_is_not_doubled_or_changed(machine, run):
    log_stop(Stop(machine=machine, category="repair", start=datetime(2025, 5, 20, 5, tzinfo=UTC)), actor=ACTOR)
    assert "left alone: 1" in run(HEADER + CLOSED)[0]
    run(HEADER + "R5,2025-05-28 07:00,,repair,\n")
    assert hours() == [None, 0]


def test_an_imported_open_stop_does_not_outlast_a_later_file(machine, run):
    run(HEADER + OPEN)
    assert "length is unknown" in run(HEADER + LATER)[1]
    assert hours() == [0, 0.5]


def test_an_id_follows_its_row_but_ids_that_start_anew_overwrite_nothing(machine, run):
    def numbered(*days):
        return "id,machine,start,hours\n" + "".join(f"{n},R5,2025-{day} 07:00,1\n" for n, day in enumerate(days))

    run(numbered("03-03", "03-04"))
    assert "added: 0, updated: 1" in run(numbered("03-03", "03-05"))[0]
    with pytest.raises(CommandError, match="Nothing was stored"):
        run(numbered("04-03", "04-04"))
    assert "added: 2" in run(numbered("04-03", "04-04"), "--column", "id=")[0]


def test_a_row_that_moves_to_another_machine_takes_that_machines_component(db, run):
    text = "id,machine,start,hours,component\n1,R5,2025-03-03 07:00,1,Drive\n2,R6,2025-03-04 07:00,1,Drive\n"
    run(text)
    assert "updated: 1" in run(text.replace("1,R5", "1,R6"))[0]
    assert {(stop.machine.code, stop.component.machine.code) for stop in Stop.objects.all()} == {("R6", "R6")}


def test_mapping_a_word_later_changes_its_stops_instead_of_doubling_them(machine, run):
    text = HEADER + FIRST.replace("repair", "Audit")
    for options in ([], ["--category", "Audit=standby"], []):
        run(text, *options)
    assert [(stop.category, stop.reason.category) for stop in Stop.objects.all()] == [("standby", "standby")]


def test_a_day_that_gains_a_row_without_a_clock_is_spread_anew(machine, run):
    run("machine,date,hours\nR5,2025-03-03,2\n")
    run("machine,date,hours\nR5,2025-03-03,2\nR5,2025-03-03,6\n")
    assert (hours(), [stop.start.hour for stop in Stop.objects.order_by("start")]) == ([2, 6], [3, 13])


def test_bad_rows_stop_the_import_unless_they_are_skipped(machine, run):
    text = HEADER + FIRST + FIRST.replace("R5", "R9")
    with pytest.raises(CommandError, match="--add-machines"):
        run(text)
    run(text, "--skip-invalid", "--dry-run")
    assert not Stop.objects.exists()
    assert "added: 1" in run(text, "--skip-invalid")[0]
    assert "Machines added: 1" in run(text, "--add-machines")[0]


def test_a_failure_while_storing_leaves_nothing(db, run, monkeypatch):
    monkeypatch.setattr(bulk, "record_history", lambda *arguments: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        run(HEADER + FIRST)
    assert (Stop.objects.count(), Machine.objects.count(), Reason.objects.count()) == (0, 0, 0)


def test_without_a_plant_every_file_brings_its_machines_and_undo_takes_them_back(db, run):
    run(HEADER + FIRST, "--timezone", "America/Chicago")
    run(HEADER + LATER.replace("R5", "R6"))
    assert Stop.objects.earliest("start").start == datetime(2025, 3, 3, 13, tzinfo=UTC)
    undo_last()
    assert (list(map(str, Machine.objects.all())), list(map(str, Reason.objects.all()))) == (["R5"], ["Belt"])


def test_undo_restores_what_was_changed_and_keeps_what_was_corrected(machine, run):
    run(HEADER + FIRST + OPEN)
    run(HEADER + FIRST + CLOSED + LATER)
    with pytest.raises(InputError, match="Undo that first"):
        request_undo(LogImport.objects.last(), actor=ACTOR)
    assert (undo_last(), hours()) == ({"removed": 1, "restored": 1, "kept": 0}, [1, None])
    correct_stop(Stop.objects.get(end=None), {"note": "Seen"}, actor=ACTOR)
    assert (undo_last(), hours()) == ({"removed": 1, "restored": 0, "kept": 1}, [None])
    assert Stop.history.filter(history_type="-").count() == 2
    assert "added: 1" in run(HEADER + FIRST)[0]


def test_undo_does_not_reopen_a_stop_when_the_machine_is_down_again(machine, run):
    run(HEADER + OPEN)
    run(HEADER + CLOSED)
    log_stop(Stop(machine=machine, category="repair"), actor=ACTOR)
    assert (undo_last(), hours()) == ({"removed": 0, "restored": 0, "kept": 1}, [2, None])


def test_an_exported_row_finds_its_edited_stop_but_not_a_stranger_of_the_same_number(machine, run):
    start = datetime(2025, 3, 3, 6, 30, tzinfo=UTC)
    stop = log_stop(Stop(machine=machine, category="repair", start=start, end=start.replace(hour=8)), actor=ACTOR).stop
    row = f"id,machine,start,hours\n{export.ID_PREFIX}{stop.pk},R5,2025-03-%s 07:00,1\n"
    assert "added: 0, updated: 0, already stored: 0, left alone: 1" in run(row % "03")[0]
    assert "added: 1" in run(row % "05")[0]


def test_a_new_machines_row_without_a_clock_is_laid_into_the_shifts_that_it_gets(db, run, tmp_path):
    shift = '{ name = "Late", days = ["mon"], start = "14:00", end = "22:00" }'
    (tmp_path / "plant.toml").write_text(f'timezone = "UTC"\n[calendars.Late]\nshifts = [{shift}]\n')
    call_command("load_plant", tmp_path / "plant.toml", stdout=io.StringIO(), stderr=io.StringIO())
    run("machine,date,hours\nR5,2025-03-03,2\n")
    stop = Stop.objects.get()
    assert datetime(2025, 3, 3, 14, tzinfo=UTC) <= stop.start < stop.end <= datetime(2025, 3, 3, 22, tzinfo=UTC)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (["--timezone", "Asia/Tokyo"], "zone is Europe/Prague"),
        (["--column", "start=start", "--column", "start=end"], "two columns for start"),
        (["--correct", "end=8:45"], "ROW:HEADER=TEXT"),
        (["--column", "start"], "needs a name"),
        (["--skip-invalid", "--correct", "2:end=2025-03-03 06:00"], "no stop that can be used"),
    ],
)
def test_options_that_cannot_be_followed_store_nothing(machine, run, options, said):
    with pytest.raises(CommandError, match=said):
        run(HEADER + FIRST, *options)
    assert not Stop.objects.exists()


def test_a_report_never_overwrites_its_log(run, tmp_path):
    with pytest.raises(CommandError, match="overwrite the log"):
        run(HEADER + FIRST, "--format", "csv", "--output", tmp_path / "log.csv", command="analyze")
    assert (tmp_path / "log.csv").read_text() == HEADER + FIRST


def test_analyze_reports_on_the_good_rows_and_lists_the_bad(run):
    out, err = run(HEADER + FIRST + "R5,2025-03-04 09:00,2025-03-04 08:00,,\n", "--format", "json", command="analyze")
    report = json.loads(out)
    assert (report["machines"][0]["hours"]["repair"], "Row 3: The end" in err) == (1, True)
    assert any("Row 3" in warning for warning in report["warnings"])
    with pytest.raises(CommandError, match="no stop that can be used"):
        run(HEADER + "R5,soon,,,\n", command="analyze")


@pytest.mark.skipif(not (SHARED / "data").is_dir(), reason="the public logs are not beside the project")
@pytest.mark.parametrize(
    ("name", "machines", "repair_hours"),
    [("lanl-failures", 23, 95639.433), ("wind-turbine-events", 2, 8903.122), ("excavator-work-orders", 5, 0)],
)
def test_public_logs_give_their_known_results_with_no_options(name, machines, repair_hours):
    """From Los Alamos (LA-UR-05-7318), lkev/wtphm, and Hodkiewicz and Ho; the totals were worked out independently."""
    out = io.StringIO()
    call_command("analyze", SHARED / "data" / f"{name}.csv", "--format", "json", stdout=out, stderr=io.StringIO())
    found = json.loads(out.getvalue())["machines"]
    assert (len(found), round(sum(machine["hours"]["repair"] for machine in found), 3)) == (machines, repair_hours)
    assert name != "lanl-failures" or sum(machine["failures"] for machine in found) == 15514


def test_a_starter_reason_in_another_language_is_the_stored_one(run, machine):
    oil = machine.site.reasons.create(category="repair", name="Hydraulics")
    lack = machine.site.reasons.create(category="standby", name="No material")
    log = (
        HEADER
        + "R5,2025-03-03 07:00,2025-03-03 08:00,,hydraulika\nR5,2025-03-04 07:00,2025-03-04 08:00,,Chybí materiál\n"
    )
    for _ in range(2):
        run(log)
    assert [(stop.category, stop.reason) for stop in Stop.objects.order_by("start")] == [
        ("repair", oil),
        ("standby", lack),
    ]
    assert (Reason.objects.count(), Stop.history.count()) == (2, 2)
