"""The embedded stand-in for Celery beat."""

import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from cmms.core.sweeps import Sweep
from cmms.operations.runner import run_scheduled


@contextmanager
def sweeping(sweeps: Iterable[Sweep]) -> Iterator[None]:
    """Run each sweep again and again in a thread of its own, so that a slow one holds up no other.

    Leaving does not wait for them, since a sweep is safe to interrupt.
    """
    stopped = threading.Event()

    def repeat(sweep: Sweep) -> None:
        while not stopped.is_set():
            run_scheduled(sweep)
            stopped.wait(sweep.every.total_seconds())

    for sweep in sweeps:
        threading.Thread(target=repeat, args=[sweep], name=f"sweep {sweep.name}", daemon=True).start()
    try:
        yield
    finally:
        stopped.set()
