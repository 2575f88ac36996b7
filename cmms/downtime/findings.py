"""The findings of the data checks, for Today, the dashboard, their own page and the API.

A sweep stores each machine's findings. A reader takes those that still hold, and itself checks each machine whose
record has changed since, so it shows the same whether or not a sweep runs.
"""

from collections.abc import Callable
from datetime import datetime, timedelta
from itertools import starmap

from django.db import transaction
from django.db.models import Q, QuerySet

from cmms.core.storage import exclusive
from cmms.core.sweeps import ItemErrors
from cmms.downtime.checks import (
    Check,
    DoubtfulEntry,
    RecentLog,
    mistyped_entries,
    mistyped_in,
    open_too_long,
    recent_logs,
    window_start,
)
from cmms.downtime.counts import fresh_counts
from cmms.downtime.from_database import WholeLog, whole_log
from cmms.downtime.log import StopLog
from cmms.downtime.mistyped import LONG
from cmms.downtime.models import CheckedMachine, StopCount, StoredFinding, Unchecked
from cmms.plant.models import Machine, Site
from cmms.plant.spec import PlantSpec
from reliability.clock import instant, to_datetime

__all__ = ["DEFAULT_DAYS", "MOST_DAYS", "USUAL_DAYS", "check_due", "distorting", "due_for_check", "run_checks"]

DEFAULT_DAYS = 30
USUAL_DAYS = (7, DEFAULT_DAYS, 90, 365)
"""Findings are stored for these. For any other, the log is read."""
MOST_DAYS = 366

# A finding that grows with the clock, such as a silence, lags by at most as much as stored figures do.
_LAG = timedelta(minutes=10)
_MARKS_PER_QUERY = 5000
_STORED = [name for name in DoubtfulEntry._fields if name != "zone"]


def run_checks(
    site: Site, now: datetime, *, days: int = DEFAULT_DAYS, machines: QuerySet[Machine] | None = None
) -> list[DoubtfulEntry]:
    """What is doubtful now or in the last `days` days: dates of any age, open stops, then the rest, latest first."""
    machines = site.machines.all() if machines is None else machines
    outside = Q(kind=Check.OUTSIDE_SHIFTS, began__gte=window_start(site, now, days))
    wanted = Q(kind=Check.MISTYPED) | Q(kind=Check.SILENCE, days=days) | outside
    found, unchecked = _stored(machines, now, wanted) if days in USUAL_DAYS else ([], machines)
    if unchecked is not None:
        found += mistyped_entries(unchecked, now)
        for log in recent_logs(site, unchecked, now, days):
            found += [*log.outside_shifts(days, instant(now)), *log.silences(days, instant(now))]

    mistyped = {entry.stop: entry for entry in _mistyped(found, site)}
    # A stop that is still open is listed once, as open, with what speaks against its start.
    forgotten = [
        mistyped.pop(row.stop, row)._replace(kind=row.kind, ended=None, hours=row.hours)
        for row in open_too_long(machines, now)
    ]
    # A stop that was left open long ago can lie before the entries that were read; its machine is not silent.
    down = {row.machine for row in forgotten}
    rest = [row for row in found if row.distorts_until is None and not (row.stop is None and row.machine in down)]
    return [*mistyped.values(), *forgotten, *sorted(rest, key=lambda row: (-row.began, row.code, row.stop or 0))]


def distorting(site: Site, machines: QuerySet[Machine], now: datetime, bounds: tuple[int, int]) -> list[DoubtfulEntry]:
    """The stops with doubtful dates that distort the time within `bounds`."""
    found, unchecked = _stored(machines, now, Q(kind=Check.MISTYPED))
    if unchecked is not None:
        found += mistyped_entries(unchecked, now)
    return [row for row in _mistyped(found, site) if row.began < bounds[1] and (row.distorts_until or 0) > bounds[0]]


def _mistyped(found: list[DoubtfulEntry], site: Site) -> list[DoubtfulEntry]:
    """The longest first."""
    mistyped = (row._replace(zone=site.zone) for row in found if row.distorts_until is not None)
    return sorted(mistyped, key=lambda row: (-row.hours, row.stop))


def _stored(
    machines: QuerySet[Machine], now: datetime, wanted: Q
) -> tuple[list[DoubtfulEntry], QuerySet[Machine] | None]:
    """The findings that still hold, and any machines that have to be checked afresh."""
    unchecked = set(_lacking(machines, holds_from__lte=now, holds_until__gt=now).values_list("pk", flat=True))
    rows = StoredFinding.objects.filter(wanted, machine__in=machines.order_by().values("pk"))
    columns = ("machine__code" if name == "code" else name for name in _STORED)
    holding = [row for row in starmap(DoubtfulEntry, rows.values_list(*columns)) if row.machine not in unchecked]
    return holding, Machine.objects.filter(pk__in=unchecked) if unchecked else None


def _lacking(machines: QuerySet[Machine], **state: datetime) -> QuerySet[Machine]:
    checked = CheckedMachine.objects.filter(**state).values("machine")
    return machines.order_by().filter(~Q(pk__in=checked) | Q(pk__in=Unchecked.objects.values("machine")))


def due_for_check(now: datetime) -> QuerySet[Machine]:
    return _lacking(Machine.objects.all(), holds_from__lte=now, due_at__gt=now)


def check_due(now: datetime, read: Callable[[int], WholeLog | None] = whole_log) -> None:
    with exclusive("data checks", wait=False) as held, ItemErrors() as errors:
        for pk, code in list(due_for_check(now).values_list("pk", "code")) if held else ():
            with errors.catch(f"machine {code}"):
                # Marks are read before the data, so a write that slips in between leaves its mark standing.
                marks = list(Unchecked.objects.filter(machine=pk).values_list("pk", flat=True))
                if whole := read(pk):
                    _store(pk, marks, *_check(*whole, now))


def _check(
    machine: Machine, plant: PlantSpec, log: StopLog, now: datetime
) -> tuple[CheckedMachine, list[DoubtfulEntry]]:
    site, present = machine.site, instant(now)
    until = tomorrow = window_start(site, now, -1)
    found = list(mistyped_in(log, machine, now))
    growing = bool(((log.start < tomorrow - LONG) & (log.end > present)).any())
    if len(log):
        recent = RecentLog(plant, plant.machines[0], log, site.today(now), max(USUAL_DAYS))
        silences = [silence for days in USUAL_DAYS for silence in recent.silences(days, present)]
        found += [*recent.outside_shifts(max(USUAL_DAYS), present), *silences]
        until = min(tomorrow, recent.next_change(present))
        # Without an entry, only the last gap grows. So if no gap is doubted at either end of a time, none is within it.
        growing = growing or bool(silences) or any(any(recent.silences(days, until - 1)) for days in USUAL_DAYS)
    end, today = to_datetime(until), to_datetime(window_start(site, now, 0))
    due_at, end = (min(now + _LAG / 2, end), min(now + _LAG, end)) if growing else (end, end)
    return CheckedMachine(machine.pk, holds_from=max(now - _LAG, today), holds_until=end, due_at=due_at), found


def _store(pk: int, marks: list[int], state: CheckedMachine, found: list[DoubtfulEntry]) -> None:
    counts = fresh_counts([pk])
    with transaction.atomic():
        state.save()
        for model in (StoredFinding, StopCount):
            model.objects.filter(machine=pk).delete()
        StopCount.objects.bulk_create(counts)
        StoredFinding.objects.bulk_create(map(_as_row, found))
        for first in range(0, len(marks), _MARKS_PER_QUERY):
            Unchecked.objects.filter(pk__in=marks[first : first + _MARKS_PER_QUERY]).delete()


def _as_row(entry: DoubtfulEntry) -> StoredFinding:
    values = {name: getattr(entry, name) for name in _STORED if name not in ("machine", "code")}
    return StoredFinding(machine_id=entry.machine, **values)
