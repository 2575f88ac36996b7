"""Storing all or nothing without holding SQLite's one write lock for long. `downtime.hidden` is the readers' side."""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress

from django.db import DatabaseError, connection, transaction

from cmms.core.storage import exclusive
from cmms.downtime.hidden import HiddenStops
from cmms.downtime.models import Stop

__all__ = ["discard_abandoned", "only_importer", "part_size", "write_whole"]

Write = Callable[[], object]

_LOCK = "log-import"
_PARTS, _SMALLEST_PART, _LARGEST_PART = 12, 2000, 25_000
# A writer that finds SQLite locked tries again after half the time that it has waited, and after this at most.
_LONGEST_RETRY_SECONDS = 0.11


@contextmanager
def only_importer() -> Iterator[None]:
    """Imports and their undoing take turns. The lock ends with its process, so what is hidden then was abandoned."""
    with exclusive(_LOCK):
        _discard_hidden()
        yield


def discard_abandoned() -> None:
    """Delete what an import that was killed has left."""
    if HiddenStops.objects.exists():
        with exclusive(_LOCK, wait=False) as held:
            if held:
                _discard_hidden()


def part_size(stops: int) -> int:
    return min(max(stops // _PARTS + 1, _SMALLEST_PART), _LARGEST_PART)


def write_whole(ids: Sequence[int], parts: Iterable[Write], finish: Write) -> None:
    """Nobody sees anything unless `finish` succeeds. Call it as the `only_importer`.

    The parts may only add stops with these ids, and their history. Each is fetched while the database is free.
    """
    if connection.vendor != "sqlite" or connection.in_atomic_block or len(ids) <= _SMALLEST_PART:
        with transaction.atomic():
            for write in parts:
                write()
            finish()
        return
    hidden, turns = HiddenStops.objects.create(first_stop=ids[0], last_stop=ids[-1]), _Turns()
    try:
        with connection.constraint_checks_disabled():
            for write in parts:
                with turns.take():
                    write()
        with turns.take():
            finish()
            hidden.delete()
    except BaseException:
        with suppress(DatabaseError):  # A sweep will try again.
            _discard_hidden()
        raise


def _discard_hidden() -> None:
    """In plain SQL, which also fits the tables of an earlier release before they are upgraded."""
    turns = _Turns()
    for hidden in HiddenStops.objects.all():
        size = part_size(hidden.last_stop - hidden.first_stop)
        for first in range(hidden.first_stop, hidden.last_stop + 1, size):
            part = [first, min(first + size - 1, hidden.last_stop)]
            # Nothing refers to them, and looking for what does would take most of the time.
            with connection.constraint_checks_disabled(), turns.take(), connection.cursor() as cursor:
                for table in (Stop, Stop.history.model):
                    cursor.execute(f"DELETE FROM {table._meta.db_table} WHERE id BETWEEN %s AND %s", part)
        hidden.delete()


class _Turns:
    """Transactions far enough apart that whoever waited through one gets in before the next."""

    def __init__(self) -> None:
        self._next_at = 0.0

    @contextmanager
    def take(self) -> Iterator[None]:
        time.sleep(max(self._next_at - time.monotonic(), 0))
        with transaction.atomic():
            began = time.monotonic()
            yield
        ended = time.monotonic()
        self._next_at = ended + min((ended - began) / 2, _LONGEST_RETRY_SECONDS)
