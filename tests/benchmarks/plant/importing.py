"""One process logs stops while another imports 100,000 rows into SQLite, by the command and as an upload."""

import re
import select
import shutil
import subprocess
import sys
import time
from datetime import timedelta
from pathlib import Path

import django

from tests.benchmarks.plant.bench import cmms, show

MOST_SHARE, ROWS, _MACHINES = 1 / 5, 100_000, 50
_PAUSE_SECONDS, _MOST_SECONDS = 0.02, 600


def while_logging(bench):
    log, plant_file = bench.files(_MACHINES)
    # Half a minute later, so that each row is new and falls between stored ones: the worst for the indexes.
    between = bench.folder / "between.csv"
    between.write_text(re.sub(r" \d\d:\d\d", r"\g<0>:30", log.read_text(encoding="utf-8")), encoding="utf-8")
    environment = bench.environment("importing")
    folder = Path(environment["CMMS_DATA_DIR"])
    show("", f"{'import':>9}{'longest wait':>14}{'share':>7}{'logged':>8}")
    for way in ("command", "upload"):
        shutil.rmtree(folder, ignore_errors=True)
        cmms(environment, "load_plant", plant_file)
        _measure(bench, environment, way, log, "an empty log")
        _measure(bench, environment, way, between, f"{ROWS:,} stops")
    if "sqlite" in bench.databases and bench.machines > _MACHINES:
        shutil.rmtree(folder)
        shutil.copytree(bench.plant("sqlite", bench.machines)["CMMS_DATA_DIR"], folder)
        _measure(bench, environment, "command", between, "the large plant")
    shutil.rmtree(folder)


def _measure(bench, environment, way, log, into):
    def part(*arguments):
        return [sys.executable, "-m", __name__, *map(str, arguments)]

    if way == "upload":
        subprocess.check_call(part("upload", log), env=environment)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(part("log"), env=environment, **pipes) as logger:
        assert logger.stdout.readline() == "ready\n"
        if way == "upload":
            seconds = float(subprocess.check_output(part("accept"), env=environment))
        else:
            seconds = cmms(environment, "import_log", log).clock
        longest, logged, added = map(float, logger.communicate()[0].split())
    name = f"{way}, into {into}"
    show(name, f"{seconds:7.1f} s{longest:12.2f} s{longest / seconds:7.2f}{logged:8.0f}")
    bench.expect(added == ROWS + logged, f"{name}: every row and every logged stop is stored once")
    bench.expect(longest <= MOST_SHARE * seconds, f"{name}: a stop waits at most a fifth of the import's time")


def _log():
    """Until its input ends. Prints the longest time for one stop, their number, and by how many the log has grown."""
    from django.utils import timezone

    from cmms.core.audit import Actor
    from cmms.downtime.models import Stop
    from cmms.downtime.services.stops import log_stop
    from cmms.plant.models import Machine

    def log_one():
        now, began = timezone.now(), time.perf_counter()
        stop = Stop(machine=machine, category="standby", start=now - timedelta(minutes=1), end=now)
        assert log_stop(stop, actor=Actor(via="bench")).created
        return time.perf_counter() - began

    machine = Machine.objects.earliest("pk")
    log_one()  # A server has loaded its modules long before.
    before, waits = Stop.objects.count(), []
    print("ready", flush=True)
    deadline = time.monotonic() + _MOST_SECONDS
    while time.monotonic() < deadline and not select.select([sys.stdin], [], [], _PAUSE_SECONDS)[0]:
        waits.append(log_one())
    print(max(waits), len(waits), Stop.objects.count() - before)


def _upload(path):
    from django.core.files import File

    from cmms.core.audit import Actor
    from cmms.exchange.services import start_import
    from cmms.plant.models import Site

    with Path(path).open("rb") as file:
        start_import(Site.objects.get(), File(file), actor=Actor())
    _run_job()


def _accept():
    """Prints the time from accepting the preview to the end of the job, as for the page and the API."""
    from cmms.core.audit import Actor
    from cmms.exchange.models import LogImport
    from cmms.exchange.services import accept_import

    record, began = LogImport.objects.get(state="draft"), time.perf_counter()
    accept_import(record, actor=Actor(), revision=record.revision)
    _run_job()
    print(time.perf_counter() - began)


def _run_job():
    from django.utils import timezone

    from cmms.exchange.jobs import IMPORT_STEP
    from cmms.jobs.running import work_off

    assert [job.state for job in work_off(IMPORT_STEP, timezone.now(), wait=True)] == ["done"]


if __name__ == "__main__":
    django.setup()
    {"log": _log, "upload": _upload, "accept": _accept}[sys.argv[1]](*sys.argv[2:])
