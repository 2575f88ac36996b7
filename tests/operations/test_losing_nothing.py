"""Real processes, killed and cut off. The server's commands are those of the systemd units in deploy/."""

import email
import http.client
import json
import signal
import socket
import time
import urllib.error
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from cmms.figures.steps import StepSums
from cmms.figures.sums import TALLIES
from cmms.figures.tally import COLUMNS
from tests.support.services import MailServer, free_port, redis_server, wait_for

pytestmark = pytest.mark.services

CLIENTS, STOPS_EACH = 20, 6
THIS_MONTH = datetime.now(ZoneInfo("Europe/Prague")).date().replace(day=1)
LAST_MONTH = (THIS_MONTH - timedelta(days=1)).replace(day=1)


def stop_number(number, first_day):
    """Ten minutes, an hour after the stop before."""
    start = datetime.combine(first_day, datetime.min.time(), UTC) + timedelta(hours=number)
    times = {"start": start.isoformat(), "end": (start + timedelta(minutes=10)).isoformat()}
    return {"machine": 1, "category": "repair", "key": f"stop {number}", **times}


def test_twenty_clients_lose_and_double_nothing_when_the_server_is_killed(plant):
    port, acknowledged, cut_off = free_port(), {}, set()
    plant.sql("DELETE FROM summaries_subscription")
    server = plant.web(port) if plant.database_url else plant.process("cmms", "serve", "--port", port, port=port)

    def client(first):
        for number in range(first, CLIENTS * STOPS_EACH, CLIENTS):
            deadline = time.monotonic() + 180
            while number not in acknowledged:
                try:
                    acknowledged[number] = plant.ask(port, "/api/v1/stops/", stop_number(number, LAST_MONTH))["id"]
                except urllib.error.HTTPError:
                    raise
                except (OSError, http.client.HTTPException):
                    assert time.monotonic() < deadline
                    cut_off.add(number)
                    time.sleep(0.3)

    with server, ThreadPoolExecutor(CLIENTS) as pool:
        clients = pool.map(client, range(CLIENTS))
        wait_for(lambda: len(acknowledged) >= 2 * CLIENTS, "the first stops")
        server.kill()
        before_the_kill = set(acknowledged.values())
        assert before_the_kill <= {pk for (pk,) in plant.sql("SELECT id FROM downtime_stop")}
        backup = plant.process("cmms", "backup", plant.folder / "meanwhile.zip")
        server.start()
        with backup:
            list(clients)
            assert backup.running.wait() == 0, plant.logs()
        figures = plant.ask(port, f"/api/v1/figures/?period={LAST_MONTH:%Y-%m}")["results"][0]["figures"]

    assert cut_off
    assert sorted(acknowledged.values()) == [pk for (pk,) in plant.sql("SELECT id FROM downtime_stop ORDER BY id")][1:]
    assert (figures["failures"], figures["hours"]["repair"]) == (120, pytest.approx(20))
    assert "locked" not in plant.logs()
    assert "Traceback" not in plant.logs()
    with zipfile.ZipFile(plant.folder / "meanwhile.zip") as archive:
        rows = {name: table["rows"] for name, table in json.loads(archive.read("manifest.json"))["tables"].items()}
    # A logged stop and its receipt are one transaction; the seeded stop has none.
    assert rows["downtime_stop"] - 1 == rows["downtime_receipt"] >= len(before_the_kill)


def test_stops_figures_and_summaries_survive_a_killed_worker_a_lost_redis_and_a_dead_mail_server(plant):
    port, redis, smtp = free_port(), redis_server(plant.folder), MailServer()
    plant.environment |= {
        "REDIS_URL": f"redis://127.0.0.1:{redis.port}/0",
        "EMAIL_URL": f"smtp://127.0.0.1:{smtp.port}",
    }
    worker = plant.unit("worker", {"6": "2"})
    beat = plant.unit("beat", {"cmms.config.celery": "tests.support.hasty_beat"})
    stops = iter(range(100))

    def log_a_stop():
        # Sooner than the mail server's and the broker's own time limits.
        assert plant.ask(port, "/api/v1/stops/", stop_number(next(stops), LAST_MONTH), timeout=25)["id"]

    def mail():
        return next(iter(plant.ask(port, "/api/v1/mail/")["results"]), {})

    def stored_failures_and_repair():
        month = f"series = 'tallies' AND period = {LAST_MONTH:%Y%m}"
        rows = plant.sql(f'SELECT names, "table" FROM figures_periodsteps WHERE {month}')
        (sums,) = TALLIES.in_hours(StepSums.unpacked(rows, len(COLUMNS))[0].values.sum(axis=0, keepdims=True))
        return sums[COLUMNS.index("failures")], sums[COLUMNS.index("repair")]

    with ExitStack() as running:
        running.callback(smtp.stop)
        for process in (redis, plant.web(port), worker, beat):
            running.enter_context(process)
        plant.ask(port, "/health/")

        issuing = "SELECT 1 FROM summaries_subscription WHERE next_month IS NOT NULL"
        wait_for(lambda: plant.sql(issuing), "the worker to begin the summary")
        worker.kill()
        assert plant.sql("SELECT count(*) FROM summaries_summary") == [(0,)]
        log_a_stop()

        redis.signal(signal.SIGSTOP)
        log_a_stop()
        redis.kill()
        log_a_stop()
        wait_for(lambda: plant.ask(port, "/health/")["broker"] == "down", "health to notice")
        redis.start()
        beat.kill()
        beat.start()
        worker.start()
        assert "refused" in wait_for(lambda: mail().get("error"), "a failed attempt to send")
        log_a_stop()

        with socket.create_connection(("127.0.0.1", redis.port)) as broker:
            broker.sendall(b"FLUSHALL\r\n")
            assert broker.recv(5) == b"+OK\r\n"
        smtp.hanging.set()
        smtp.start()
        plant.ask(port, f"/api/v1/mail/{mail()['id']}/retry/", {})
        wait_for(smtp.stalled.is_set, "the worker to be in the middle of sending")
        log_a_stop()
        worker.kill()
        smtp.hanging.clear()

        # Redis goes once more, now under a running beat, which must find it again by itself.
        redis.kill()
        redis.start()
        worker.start()
        wait_for(lambda: mail()["sent_at"], "the summary to be sent")
        wait_for(lambda: stored_failures_and_repair() == (5, pytest.approx(50 / 60)), "the stored figures to follow")

    plant.cmms("run_jobs")
    (message,) = smtp.messages
    assert message["Subject"].endswith("0.5 h lost, 3 failures")
    assert next(message.iter_attachments()).get_content().startswith(b"%PDF-")
    assert "Traceback" not in (plant.folder / "gunicorn.log").read_text()


def test_three_runners_at_once_send_each_missed_month_once(plant):
    plant.environment["EMAIL_URL"] = f"filemail://{plant.folder / 'mail'}"
    # Months before the machine's record, whose PDFs have no charts to draw.
    plant.sql("UPDATE summaries_subscription SET first_month = '2020-01-01', next_month = '2020-01-01'")
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(lambda _: plant.cmms("run_jobs", "--as-of", "2020-04-02 12:00"), range(3)))
    mails = [email.message_from_bytes(path.read_bytes()) for path in sorted((plant.folder / "mail").iterdir())]
    assert [mail["X-Wrenchbook-Period"] for mail in mails] == ["2020-01", "2020-02", "2020-03"]
    assert plant.sql("SELECT count(*) FROM summaries_summary") == [(3,)]


def test_serve_sets_up_an_empty_folder_while_another_command_does_too(empty):
    del empty.environment["CMMS_BACKUPS_KEPT"]
    with empty.process("cmms", "serve", "--port", 0) as server:
        empty.cmms("upgrade")
        wait_for(lambda: "first administrator" in empty.logs() or server.running.poll() is not None, "the link")
        port = int(empty.logs().partition("Wrenchbook is at http://127.0.0.1:")[2].partition("/")[0])
        assert f"first administrator: http://127.0.0.1:{port}/" in empty.logs()
        wait_for(lambda: empty.ask(port, "/health/")["status"] == "ok", "every sweep to have run")
        assert empty.ask(port, "/health/")["backup"] == "waiting"
        server.signal(signal.SIGTERM)
        assert server.running.wait() == 0
    assert empty.sql("SELECT app, name FROM django_migrations GROUP BY app, name HAVING count(*) > 1") == []


def test_the_deploy_check_is_clean_with_the_settings_in_deploy(empty, request):
    lines = (request.config.rootpath / "deploy/systemd/wrenchbook.env").read_text().splitlines()
    settings = dict(line.split("=", 1) for line in lines if line and not line.startswith("#"))
    empty.environment |= settings | {"CMMS_DATA_DIR": empty.environment["CMMS_DATA_DIR"]}
    assert "no issues (0 silenced)" in empty.cmms("check", "--deploy", "--fail-level", "WARNING")
