import json
import socket
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from types import SimpleNamespace

import pytest
from celery import Celery
from django.core.cache import cache
from django.core.management import CommandError, call_command
from django.db import OperationalError, connection
from django.db.migrations.recorder import MigrationRecorder
from django.utils import timezone
from kombu.utils.imports import symbol_by_name

from cmms.core.errors import InputError
from cmms.core.storage import exclusive, prepare_storage
from cmms.core.sweeps import Sweep
from cmms.figures.models import PeriodAnalysis, PeriodSteps
from cmms.figures.reading import site_figures
from cmms.operations import beat, health, runner, server, tasks
from cmms.operations.models import SweepRun
from cmms.operations.timer import sweeping
from cmms.reports.periods import Period
from tests.support.services import free_port, redis_server


@pytest.fixture
def use_sweeps(monkeypatch):
    def use(*sweeps):
        for module in (runner, health):
            monkeypatch.setattr(module, "all_sweeps", lambda: list(sweeps))

    return use


def test_run_jobs_reads_as_of_in_site_time_and_goes_on_past_a_failing_sweep(site, use_sweeps):
    seen = []
    use_sweeps(Sweep("broken", lambda now: 1 / 0), Sweep("sound", seen.append))
    with pytest.raises(CommandError, match=r"broken \(ZeroDivisionError"):
        call_command("run_jobs", as_of="2025-07-01 06:00")
    assert seen == [datetime(2025, 7, 1, 4, tzinfo=UTC)]
    with pytest.raises(CommandError, match="not a date and time"):
        call_command("run_jobs", as_of="tomorrow")


def test_a_slow_sweep_holds_up_no_other_and_never_runs_twice_at_once(transactional_db):
    finish, quick_runs, slow_runs = threading.Event(), threading.Semaphore(0), threading.Semaphore(0)
    often = timedelta(milliseconds=10)
    slow = Sweep("slow", lambda now: (slow_runs.release(), finish.wait(60)), often)
    with sweeping([slow, Sweep("quick", lambda now: quick_runs.release(), often)]):
        assert slow_runs.acquire(timeout=60)
        runner.run_scheduled(slow)
        assert all(quick_runs.acquire(timeout=60) for _ in range(3))
        assert not slow_runs.acquire(blocking=False)
    finish.set()
    for thread in threading.enumerate():
        if thread.name.startswith("sweep"):
            thread.join()


def test_a_rare_sweep_that_is_prompted_often_runs_when_it_is_due(transactional_db):
    runs = []
    hourly = Sweep("hourly", runs.append, timedelta(hours=1))
    for minutes_ago, expected in ((0, 1), (59, 1), (61, 2)):
        SweepRun.objects.update(finished_at=timezone.now() - timedelta(minutes=minutes_ago))
        runner.run_scheduled(hourly, unless_recent=True)
        assert len(runs) == expected


def test_a_lock_is_held_by_one_at_a_time(transactional_db):
    def try_it(name):
        with exclusive(name, wait=False) as held:
            pass
        connection.close()
        return held

    with ThreadPoolExecutor(1) as other:
        with exclusive("one"):
            assert list(other.map(try_it, ["one", "two"])) == [False, True]
        assert other.submit(try_it, "one").result()


def test_a_database_of_a_newer_release_is_refused(db):
    MigrationRecorder(connection).record_applied("plant", "0999_later")
    with pytest.raises(InputError, match="newer Wrenchbook"):
        prepare_storage()


def test_a_database_of_a_newer_django_axes_is_used(db):
    MigrationRecorder(connection).record_applied("axes", "0999_later")
    prepare_storage()


def test_rebuild_figures_mends_whatever_is_stored(machine, capsys):
    machine.since = timezone.now().date() - timedelta(days=40)
    machine.save()
    call_command("rebuild_figures")
    PeriodSteps.objects.update(table=b"damaged")
    call_command("rebuild_figures", site="brno works")
    assert not PeriodSteps.objects.filter(table=b"damaged").exists()
    months = Period(machine.since, machine.site.today()).months()
    assert PeriodAnalysis.objects.count() == len(months) + len({month.first_day.year for month in months})
    assert site_figures(machine.site, months[0]).tally.hours.calendar >= 23
    assert "Machines rebuilt: 1." in capsys.readouterr().out


def test_serve_names_a_port_that_cannot_be_used(db):
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(CommandError, match="is in use"):
        call_command("serve", port=taken.getsockname()[1])
    with pytest.raises(CommandError, match="from 0 to 65535"):
        call_command("serve", port=70000)


@pytest.mark.parametrize(("platform", "microseconds"), [("win32", 1000), ("linux", 500)])
def test_threads_take_turns_no_faster_than_the_system_can_wait(monkeypatch, platform, microseconds):
    """CPython's condvar.h waits for `microseconds / 1000` whole milliseconds on Windows."""
    chosen = []
    monkeypatch.setattr(server, "sys", SimpleNamespace(platform=platform, setswitchinterval=chosen.append))
    server._ahead_of_sweeps(print)
    assert [int(seconds * 1e6) for seconds in chosen] == [microseconds]


@pytest.mark.services
def test_without_a_worker_only_the_newest_prompts_stay_in_redis(tmp_path, monkeypatch):
    monkeypatch.setattr(beat, "MOST_WAITING_PROMPTS", 5)
    with redis_server(tmp_path) as broker:
        import redis

        url = f"redis://127.0.0.1:{broker.port}/0"
        with Celery(set_as_current=False, fixups=[]) as app, redis.Redis.from_url(url) as stored:
            app.conf.update(tasks.app.conf.changes, broker_url=url)
            scheduler = symbol_by_name(app.conf.beat_scheduler)(app)
            entry = scheduler.schedule["mail"]
            sent = [scheduler.apply_async(entry, scheduler.producer).id for _ in range(12)]
            waiting = [json.loads(message)["headers"]["id"] for message in stored.lrange("wrenchbook", 0, -1)]
    assert waiting == sent[:-6:-1]


def ask(client):
    cache.clear()
    answer = client.get("/health/")
    return answer.status_code, answer.json()


def test_health_shows_the_last_sweep_and_the_backlog(db, client, use_sweeps):
    use_sweeps(Sweep("sound", lambda now: None, backlog=lambda now: 3))
    assert ask(client)[1]["sweeps"]["sound"] == {"state": "late", "last_run": None, "backlog": 3}
    runner.run_all()
    code, answer = ask(client)
    assert (code, answer["status"], answer["broker"], answer["backlog"]) == (200, "ok", "not_used", 3)
    assert answer["last_sweep"]
    SweepRun.objects.update(started_at=timezone.now() - timedelta(hours=1), finished_at=None)
    assert ask(client)[1]["status"] == "degraded"


def test_only_the_status_page_shows_an_errors_text(client, client_as, use_sweeps):
    use_sweeps(Sweep("broken", lambda now: int("machine R5")))
    runner.run_all()
    assert ask(client)[1]["sweeps"]["broken"]["state"] == "failed"
    assert "R5" not in client.get("/health/").text
    assert "machine R5" in client_as("administrator").get("/status/").text


def test_a_lost_broker_degrades_health_and_a_lost_database_fails_it(transactional_db, client, settings, use_sweeps):
    use_sweeps()
    settings.REDIS_URL = f"redis://127.0.0.1:{free_port()}/0"
    code, answer = ask(client)
    assert (code, answer["status"], answer["broker"]) == (200, "degraded", "down")

    def refuse(*_):
        raise OperationalError

    with connection.execute_wrapper(refuse):
        code, answer = ask(client)
    assert (code, answer["status"], answer["database"]) == (503, "down", "down")
