"""A few of the plant's machines rebuilt by one Celery worker and by two, with a Redis of their own."""

import subprocess
import sys
import time
from contextlib import ExitStack

import django

from tests.benchmarks.plant.bench import FEW_MACHINES, show


def compare(bench):
    from tests.support.services import Process, redis_server, wait_for

    database, machines = bench.databases[-1], FEW_MACHINES
    plant, seconds = bench.plant(database, machines), {}
    for count in (1, 2):
        with ExitStack() as stack:
            redis = stack.enter_context(redis_server(bench.folder))
            environment = plant | {"REDIS_URL": f"redis://127.0.0.1:{redis.port}"}
            logs = [bench.folder / f"worker-{count}-{number}.log" for number in range(count)]
            for log in logs:
                log.unlink(missing_ok=True)
                command = [sys.executable, "-m", "celery", "--app", "cmms.config.celery", "worker", "--loglevel=INFO"]
                command += ["--concurrency=1", f"--hostname={log.stem}"]
                stack.enter_context(Process(command, log, env=environment))
            for log in logs:
                wait_for(lambda log=log: " ready." in log.read_text(), "a worker")
            seconds[count] = float(subprocess.check_output([sys.executable, "-m", __name__], env=environment))
            tasks = [log.read_text().count(" succeeded in ") for log in logs]
        show(
            f"{database}, {machines} machines, workers: {count}", f"{seconds[count]:8.1f} s clock; tasks done: {tasks}"
        )
    show("one worker against two", f"{seconds[1] / seconds[2]:8.2f}")
    bench.expect(seconds[2] < seconds[1], "two workers quicker than one")


def _rebuild_by_workers():
    """`cmms rebuild_figures` would lend a hand itself, so this only offers the tasks and waits."""
    django.setup()
    from django.utils import timezone

    from cmms.advice.freshness import awaiting
    from cmms.operations import rebuild
    from cmms.plant.models import Machine
    from tests.support.services import wait_for

    began = time.perf_counter()
    rebuild.start_rebuild(list(Machine.objects.values_list("pk", flat=True)))
    # The ranking is the last thing stored of a machine.
    wait_for(lambda: time.sleep(0.4) or not awaiting(timezone.now()).exists(), "the rebuild", seconds=3600)
    print(time.perf_counter() - began)


if __name__ == "__main__":
    _rebuild_by_workers()
