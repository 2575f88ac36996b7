"""Entries, and missing entries, that would make the figures wrong."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta, tzinfo
from functools import reduce
from operator import or_
from typing import NamedTuple

import numpy as np
from django.db import models
from django.db.models import Count, F, OuterRef, Q, QuerySet, Subquery, Value
from django.db.models.functions import Coalesce
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from cmms.core.indexes import by_index, by_key
from cmms.downtime.from_database import Instant, stored_log
from cmms.downtime.log import CATEGORY_OF_KIND, StopLog
from cmms.downtime.mistyped import FEWEST_SWALLOWED, LONG, NEARLY_A_YEAR, MistypedStop, mistyped_stops
from cmms.downtime.models import Category, Stop
from cmms.downtime.queries import lasting, still_open
from cmms.downtime.starter_reasons import shown_reason
from cmms.plant.from_database import stored_plant
from cmms.plant.models import Machine, Site
from cmms.plant.schedule import machine_schedule
from cmms.plant.spec import MachineSpec, PlantSpec
from reliability.clock import HOUR, instant, local_date, midnight, to_datetime
from reliability.silence import find_silences
from reliability.stops import OPEN, Kind, Stops

__all__ = [
    "LONGEST_OPEN_HOURS",
    "Check",
    "DoubtfulEntry",
    "RecentLog",
    "mistyped_entries",
    "mistyped_in",
    "open_too_long",
    "recent_logs",
    "window_start",
]

LONGEST_OPEN_HOURS = 24

# A machine's rate is judged by the days that are checked and by this many entries before them.
_EARLIER_ENTRIES = 50
_MACHINES_PER_QUERY = 100


class Check(models.TextChoices):
    MISTYPED = "mistyped", _("Doubtful dates")
    OPEN_TOO_LONG = "open_too_long", _("Open for too long")
    OUTSIDE_SHIFTS = "outside_shifts", _("Outside shifts")
    SILENCE = "silence", _("Unusual silence")


class DoubtfulEntry(NamedTuple):
    """Plain values, since a large plant has thousands and a page shows fifty."""

    kind: str
    machine: int
    code: str
    began: int
    ended: int | None
    """None while it lasts."""
    hours: float
    """Clock time for a stop; required time for a silence."""
    stop: int | None = None
    category: str | None = None
    stored_reason: str = ""
    days: int | None = None
    """For a silence: the days by which it was judged."""
    after_shift: str = ""
    """For a silence: the shift of the last entry before it."""
    expected_entries: float | None = None
    distorts_until: int | None = None
    """For doubtful dates; this and the next two are those of `MistypedStop`."""
    swallowed: int = 0
    stray: bool = False
    zone: tzinfo | None = None
    """For the times in `explanation`; by default the active one."""

    @property
    def check(self) -> Check:
        return Check(self.kind)

    @property
    def start(self) -> datetime:
        return to_datetime(self.began)

    @property
    def end(self) -> datetime | None:
        return None if self.ended is None else to_datetime(self.ended)

    @property
    def reason(self) -> str:
        return shown_reason(self.stored_reason)

    @property
    def explanation(self) -> str:
        """What speaks against the stop's dates, if anything does."""
        if self.distorts_until is None:
            return ""
        doubt = MistypedStop(0, self.began, self.distorts_until, self.swallowed, self.stray)
        return doubt.sentence(self.zone or timezone.get_current_timezone())


def window_start(site: Site, now: datetime, days: int) -> int:
    """Checks look back by whole days, so that a finding does not drop out in the middle of one."""
    return midnight(site.today(now) - timedelta(days=days), site.zone)


def open_too_long(machines: QuerySet[Machine], now: datetime) -> list[DoubtfulEntry]:
    """The oldest first."""
    stops = by_key(still_open(Stop.objects.filter(start__lt=now - timedelta(hours=LONGEST_OPEN_HOURS)), now))
    rows = stops.filter(machine__in=machines.order_by().values("pk")).order_by("start", "pk")
    columns = ("machine", "machine__code", Instant("start"), "pk", "category", "reason__name")
    return [
        DoubtfulEntry(
            Check.OPEN_TOO_LONG, machine, code, start, None, (instant(now) - start) / HOUR, pk, category, reason or ""
        )
        for machine, code, start, pk, category, reason in rows.values_list(*columns)
    ]


def mistyped_entries(machines: QuerySet[Machine], now: datetime) -> Iterator[DoubtfulEntry]:
    """The stops with doubtful dates, however old."""
    for machine in _suspects(machines, now):
        yield from mistyped_in(stored_log(Stop.objects.filter(machine=machine)), machine, now)


def mistyped_in(log: StopLog, machine: Machine, now: datetime) -> Iterator[DoubtfulEntry]:
    """From the machine's whole log."""
    for found in mistyped_stops(log, instant(now), has_since=bool(machine.since)):
        entry = _of_stop(Check.MISTYPED, machine.pk, machine.code, log, found.row)
        yield entry._replace(
            hours=(min(int(log.end[found.row]), instant(now)) - found.start) / HOUR,
            distorts_until=found.end,
            swallowed=found.swallowed,
            stray=found.stray,
        )


def _suspects(machines: QuerySet[Machine], now: datetime) -> QuerySet[Machine]:
    """The few machines on which the rule can find something, so that no other's log is read."""
    stops = by_index(Stop.objects.filter(voided=False), "stop_by_machine")
    failures = stops.filter(machine=OuterRef("machine"), category__in=(Category.REPAIR, Category.TOOL))
    inside = failures.filter(start__gt=OuterRef("start"), start__lt=OuterRef("until")).values("machine")
    long = (
        lasting(timedelta(microseconds=LONG))
        .filter(voided=False, machine__in=machines.order_by().values("pk"))
        .annotate(until=Coalesce("end", Value(now)))
        .annotate(inside=Subquery(inside.annotate(count=Count("pk")).values("count")))
        .values_list("machine", "start", "until", "inside")
    )
    suspects = {
        pk
        for pk, start, until, count in long
        if instant(until) - instant(start) > NEARLY_A_YEAR or (count or 0) >= FEWEST_SWALLOWED
    }
    starts = stops.filter(machine=OuterRef("pk")).order_by("start").values_list(Instant("start"))
    gaps = machines.filter(since=None).alias(first=Subquery(starts[:1]), second=Subquery(starts[1:2]))
    stray = gaps.filter(second__gt=F("first") + NEARLY_A_YEAR)
    return Machine.objects.filter(pk__in=suspects.union(stray.order_by().values_list("pk", flat=True)))


def recent_logs(site: Site, machines: QuerySet[Machine], now: datetime, days: int) -> Iterator["RecentLog"]:
    """Of those machines that have any entry: enough to look back by `days`, or fewer."""
    since = to_datetime(window_start(site, now, days))
    earlier = Stop.objects.filter(machine=OuterRef("pk"), start__lt=since, voided=False).order_by("-start")
    rows = list(machines.annotate(reach=Subquery(earlier.values("start")[_EARLIER_ENTRIES - 1 : _EARLIER_ENTRIES])))
    plant = stored_plant(site, rows)
    for first in range(0, len(rows), _MACHINES_PER_QUERY):
        chosen = slice(first, first + _MACHINES_PER_QUERY)
        spans = (Q(machine=row, start__gte=row.reach) if row.reach else Q(machine=row) for row in rows[chosen])
        logs = stored_log(Stop.objects.filter(reduce(or_, spans))).by_machine()
        for machine in plant.machines[chosen]:
            if log := logs.get(machine.code):
                yield RecentLog(plant, machine, log, site.today(now), days)


class RecentLog:
    """The checks that hold a machine's entries against its shifts. Each takes a moment of `today`, and up to `days`."""

    def __init__(self, plant: PlantSpec, machine: MachineSpec, log: StopLog, today: date, days: int) -> None:
        assert machine.id is not None
        self.machine, self._code, self._today, self._zone = machine.id, machine.code, today, plant.zone
        self.log = log = log.take(log.start >= _reach(log, self._since(days)))
        first = int(log.start.min())
        self._begins = max(first, midnight(machine.since, plant.zone)) if machine.since else first
        self._ends = midnight(machine.retired, plant.zone) if machine.retired else OPEN
        self._schedule = machine_schedule(plant, machine, min(local_date(self._begins, plant.zone), today), today)

    def outside_shifts(self, days: int, now: int) -> Iterator[DoubtfulEntry]:
        log, required = self.log, self._schedule.required
        in_record = (log.start >= max(self._since(days), self._begins)) & (log.start < min(now, self._ends))
        touches_a_shift = (required.within(log.start, log.end) > 0) | required.contains(log.start)
        # Maintenance is put outside shifts on purpose, and an open stop will reach the next shift.
        for row in np.flatnonzero(in_record & ~touches_a_shift & (log.kind != Kind.MAINTENANCE) & (log.end != OPEN)):
            yield _of_stop(Check.OUTSIDE_SHIFTS, self.machine, self._code, log, int(row))

    def silences(self, days: int, now: int) -> Iterator[DoubtfulEntry]:
        log, schedule, since, ends = self.log, self._schedule, self._since(days), min(now, self._ends)
        first = _reach(log, since)
        begins = max(first, self._begins)
        if ends <= max(since, begins):
            return
        stops = Stops.of(log.start[log.start >= first], log.end[log.start >= first])
        for silence in find_silences(stops, schedule.required.clip(begins, ends), since=since, now=ends):
            begun = schedule.shift_name[schedule.shift_start < silence.start]
            yield DoubtfulEntry(
                Check.SILENCE,
                self.machine,
                self._code,
                silence.start,
                None if silence.end == now else silence.end,
                silence.hours,
                days=days,
                after_shift=str(begun[-1]) if len(begun) else "",
                expected_entries=silence.expected,
            )

    def next_change(self, now: int) -> int:
        """When an entry that lies in the future begins or ends."""
        edges = np.concatenate([self.log.start, self.log.start + 1, self.log.end])
        return int(edges[edges > now].min(initial=OPEN))

    def _since(self, days: int) -> int:
        return midnight(self._today - timedelta(days=days), self._zone)


def _reach(log: StopLog, since: int) -> int:
    """The start of the first entry by which the time from `since` on is judged."""
    earlier = np.sort(log.start[log.start < since])[-_EARLIER_ENTRIES:]
    return int(earlier[0] if len(earlier) else log.start.min())


def _of_stop(check: Check, machine: int, code: str, log: StopLog, row: int) -> DoubtfulEntry:
    start, end, category = int(log.start[row]), int(log.end[row]), CATEGORY_OF_KIND[Kind(log.kind[row])]
    stop = (int(log.ref[row]), category, str(log.reason[row]))
    return DoubtfulEntry(check, machine, code, start, None if end == OPEN else end, (end - start) / HOUR, *stop)
