"""The process that does one job. Its order comes as JSON on standard input."""

import ctypes
import json
import os
import signal
import sys
import threading
import time
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any

_NICENESS = 10
_PR_SET_PDEATHSIG = 1


def main() -> None:
    # Ctrl+C reaches the whole group. This process ends with its parent, and the job is then taken up again.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    order = json.loads(sys.stdin.buffer.read())
    sys.path[:] = order["path"]
    _confine(order["seconds"], order["megabytes"])
    threading.Thread(target=_end_with, args=[order["parent"]], daemon=True).start()
    _do(order)
    # Tearing down SciPy and pandas would only keep the waiter waiting.
    os._exit(0)


def _confine(seconds: float, megabytes: int) -> None:
    """The parent watches time and memory on every system. These limits catch what is too sudden for it."""
    if sys.platform == "win32":
        return
    import resource

    os.nice(_NICENESS)
    # Memory that is reserved counts here even if it is never used, hence the margin.
    most = {resource.RLIMIT_DATA: (2 * megabytes + 512) * 2**20, resource.RLIMIT_CPU: int(4 * seconds) + 60}
    for limit, value in (most | {resource.RLIMIT_CORE: 0}).items():
        with suppress(ValueError, OSError):  # a lower limit is in force already
            resource.setrlimit(limit, (value, value))
    if sys.platform == "linux":
        with suppress(OSError, AttributeError):
            ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
            # When the machine runs out of memory, the kernel takes this process and not the server.
            Path("/proc/self/oom_score_adj").write_text("1000")


def _end_with(parent_id: int) -> None:
    import psutil

    with suppress(psutil.Error):
        parent = psutil.Process(parent_id)
        while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.5)
    os._exit(1)


def _do(order: dict[str, Any]) -> None:
    import django
    from django.conf import settings

    os.environ["DJANGO_SETTINGS_MODULE"] = "cmms.config.settings"
    settings.BASE_URL = order["base_url"]
    settings.DATA_DIR, settings.MEDIA_ROOT = Path(order["data_dir"]), Path(order["media_root"])
    settings.DATABASES["default"]["NAME"] = order["database"]
    django.setup()

    from cmms.core.busy import waiting_for_locks
    from cmms.core.storage import exclusive
    from cmms.jobs.models import BackgroundJob, JobState
    from cmms.jobs.work import perform

    # Should the process of an earlier attempt have outlived its parent, this one waits for it.
    with waiting_for_locks(order["seconds"]), exclusive(order["lock"]):
        job = BackgroundJob.objects.get(pk=order["job"], state=JobState.RUNNING, attempts=order["attempt"])
        ending = perform(order["run"], job, datetime.fromisoformat(order["now"]))
        job.folder.outcome.write_text(json.dumps(vars(ending)), encoding="utf-8")


if __name__ == "__main__":
    main()
