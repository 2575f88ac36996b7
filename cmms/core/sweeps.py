"""Background work. Each app lists its own as `SWEEPS` in its sweeps.py.

Due work is always rows in the database. A sweep finds and does it, and is safe to repeat, to interrupt and to run
several times at once, so it does not matter whether a timer, Celery or `cmms run_jobs` calls it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from importlib import import_module
from importlib.util import find_spec

from django.conf import settings


@dataclass(frozen=True)
class Sweep:
    name: str
    run: Callable[[datetime], None]
    """Takes the present. One item that fails must not hold up the rest."""
    every: timedelta = timedelta(minutes=1)
    backlog: Callable[[datetime], int] | None = None
    """How many items are due and not yet done."""


def all_sweeps() -> list[Sweep]:
    """Lower apps first, since upper ones build on their results."""
    modules = [f"{app}.sweeps" for app in settings.PRODUCT_APPS if app != "cmms.core"]
    return [sweep for module in modules if find_spec(module) for sweep in import_module(module).SWEEPS]
