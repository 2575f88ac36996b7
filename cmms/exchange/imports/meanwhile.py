"""Whether the log has changed, in a way that matters to a plan, since the plan was made."""

from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from datetime import datetime
from typing import NamedTuple, TypeVar

from django.db import connection, transaction
from django.db.models import Max
from django.utils.translation import gettext as _

from cmms.core.errors import InputError
from cmms.downtime.models import Stop
from cmms.exchange.imports.rows import Values, stored_values
from cmms.exchange.models import ImportKind, ImportState
from cmms.plant.models import Site
from reliability.clock import SECOND

__all__ = ["LogChangedError", "LogMark", "check_unchanged", "mark_log", "until_settled"]

_Result = TypeVar("_Result")
_ATTEMPTS = 3


class LogChangedError(InputError):
    def __init__(self) -> None:
        super().__init__(_("The log changed while the file was being compared with it. Nothing was stored; try again."))


class LogMark(NamedTuple):
    last_change: int
    """The id of the latest row in the history of stops."""
    imports: frozenset[int]


def until_settled(plan_and_store: Callable[[], _Result]) -> _Result:
    """Plan anew if the log changes under the plan, a few times at most."""
    for _attempt in range(_ATTEMPTS - 1):
        with suppress(LogChangedError):
            return plan_and_store()
    return plan_and_store()


def mark_log(site: Site) -> LogMark:
    """Call before reading the log."""
    if connection.vendor == "sqlite":
        return _mark(site)
    # A change that is still under way may have a lower id than one that is done.
    with transaction.atomic():
        _lock_machines(site)
        return _mark(site)


def check_unchanged(
    site: Site, mark: LogMark, written: Sequence[Values], changed: Collection[int], *, moment: datetime, via: str
) -> None:
    """Refuse if a stop logged or edited since the mark bears on what is to be written. Call in the last transaction.

    Any other such stop comes out as if it had been logged just after the import.
    """
    _lock_machines(site)
    if _stored_imports(site) != mark.imports:
        raise LogChangedError
    changes = Stop.history.filter(history_id__gt=mark.last_change, machine__in=site.machines.values("pk"))
    by_others = changes.exclude(history_type="+", history_date=moment, history_change_reason=via)
    stops = list(stored_values(Stop.objects.filter(pk__in=by_others.values("id"))))
    if not stops:
        return
    slots = {stop.values.slot for stop in stops}
    seconds = {second for _machine, _category, second in slots}
    if any(stop.pk in changed for stop in stops) or any(
        row.start // SECOND in seconds and row.slot in slots for row in written
    ):
        raise LogChangedError
    still_down = [row for row in written if row.end is None]
    if any(_overtakes(stop.values, row) for stop in stops if not stop.voided for row in still_down):
        raise LogChangedError


def _overtakes(stop: Values, open_row: Values) -> bool:
    """A blank end means "still down" only on a machine's latest stop, and its only open one of that category."""
    also_open = stop.end is None and stop.category == open_row.category
    return stop.machine == open_row.machine and (stop.start > open_row.start or also_open)


def _mark(site: Site) -> LogMark:
    return LogMark(Stop.history.aggregate(last=Max("history_id"))["last"] or 0, _stored_imports(site))


def _stored_imports(site: Site) -> frozenset[int]:
    if not site.pk:
        return frozenset()
    stored = site.imports.filter(kind=ImportKind.LOG, state__in=[ImportState.DONE, ImportState.UNDOING])
    return frozenset(stored.values_list("pk", flat=True))


def _lock_machines(site: Site) -> None:
    """Whoever logs or edits a stop holds its machine. On SQLite the transaction itself keeps them out."""
    if site.pk:
        list(site.machines.order_by("pk").select_for_update(no_key=True).values_list("pk"))
