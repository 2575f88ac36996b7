"""Bringing stored hours, counts and losses up to date, recomputing only what a change can have reached."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

import numpy as np
from django.db import IntegrityError, transaction

from cmms.core.sweeps import ItemErrors
from cmms.downtime.from_database import stored_log
from cmms.downtime.log import StopLog
from cmms.downtime.models import Stop
from cmms.figures.analyses import analysis_rows
from cmms.figures.freshness import CLOCK_SLACK, STORED_AHEAD, due_for_refresh, settings_digest
from cmms.figures.keys import ALL_PERIODS, edition, month_key
from cmms.figures.models import Freshness, PeriodAnalysis, PeriodSteps
from cmms.figures.packed_logs import log_changed_since, pack_log
from cmms.figures.rows import covered_periods, period_rows
from cmms.plant.from_database import stored_plant
from cmms.plant.models import Outdated
from cmms.plant.spec import MachineSpec, PlantSpec
from cmms.reports.records import MachineRecord, machine_record
from reliability.clock import DAY, instant, local_date, midnight, to_datetime
from reliability.stops import OPEN

__all__ = ["refresh_due"]

_BATCH = 25
_MARKS_PER_QUERY = 5000
# The analyses of so few months take less time than reading the machine again for them.
_ANALYSED_AT_ONCE = 400 * DAY


@dataclass(frozen=True)
class _Job:
    """A machine's state and marks, as they were before its log and calendars were read."""

    machine_id: int
    state: Freshness | None
    marks: list[Outdated]
    present: datetime

    @property
    def from_nothing(self) -> bool:
        return not self.state or self.state.edition != edition() or any(mark.since is None for mark in self.marks)

    @property
    def changed_at(self) -> datetime | None:
        """The earliest instant at which the record differs from the stored one by more than time having passed."""
        moments = [mark.since for mark in self.marks if mark.since]
        if self.state and self.state.next_change and self.state.next_change <= self.present:
            moments.append(self.state.next_change - timedelta(microseconds=1))
        if self.state and self.state.computed_for > self.present:
            moments.append(self.present)
        return min(moments, default=None)

    @property
    def revision(self) -> int:
        """The one that this job stores."""
        return self.state.revision + (self.from_nothing or self.changed_at is not None) if self.state else 0


def refresh_due(now: datetime, only: Collection[int] | None = None) -> None:
    """Refresh every machine that needs it, or those among `only`."""
    due = due_for_refresh(now) if only is None else due_for_refresh(now).filter(pk__in=only)
    by_site = defaultdict(list)
    for pk, site_id in due.order_by("pk").values_list("pk", "site"):
        by_site[site_id].append(pk)
    with ItemErrors() as errors:
        for site_id, ids in by_site.items():
            for first in range(0, len(ids), _BATCH):
                with errors.catch(f"site {site_id}"):
                    _refresh_batch(ids[first : first + _BATCH], now, errors)


def _refresh_batch(ids: list[int], now: datetime, errors: ItemErrors) -> None:
    # Marks are read before the data, so a write that slips in between leaves its mark standing.
    marks = defaultdict(list)
    for mark in Outdated.objects.filter(machine__in=ids):
        marks[mark.machine_id].append(mark)
    # Asks again what is due, since another runner may have come first.
    rows = list(due_for_refresh(now).filter(pk__in=ids).select_related("site", "freshness"))
    if not rows:
        return
    plant = stored_plant(rows[0].site, rows)
    for row, machine in zip(rows, plant.machines, strict=True):
        state: Freshness | None = getattr(row, "freshness", None)
        # A runner that started a little earlier must not turn the figures back.
        present = state.computed_for if state and now < state.computed_for <= now + CLOCK_SLACK else now
        with errors.catch(f"machine {machine.code}"):
            _store(row.site_id, plant, machine, _Job(row.pk, state, marks[row.pk], present))


def _store(site_id: int, plant: PlantSpec, machine: MachineSpec, job: _Job) -> None:
    log, present = _log(machine, job), instant(job.present)
    record = machine_record(plant, machine, _as_known(log, present), job.present + STORED_AHEAD)
    first_key = _first_changed(record, job)
    owners = {"site_id": site_id, "machine_id": job.machine_id}
    rows = list(period_rows(record, present, first_key, **owners))
    due_before = job.state.analysis_due_from if job.state else None
    due_from, analyses = first_key if due_before is None else min(first_key, due_before), None
    if due_from >= month_key(local_date(present - _ANALYSED_AT_ONCE, plant.zone)):
        so_far = machine_record(plant, machine, log, job.present)
        analyses = analysis_rows(so_far, covered_periods(so_far, due_from), **owners)
    values = {
        "edition": edition(),
        "computed_for": job.present,
        "next_change": _next_change(log, present),
        "renew_at": to_datetime(midnight(local_date(present, plant.zone) + timedelta(days=1), plant.zone)),
        "settings_digest": settings_digest(plant, machine),
        "analysis_due_from": due_from if analyses is None else None,
    }
    with transaction.atomic():
        if not _take_turn(job, values):
            return
        for table in (PeriodSteps, PeriodAnalysis):
            table.objects.filter(machine=job.machine_id, period__gte=first_key).delete()
        PeriodSteps.objects.bulk_create(rows)
        PeriodAnalysis.objects.bulk_create(analyses or ())
        if not job.state or job.revision != job.state.revision:
            pack_log(job.machine_id, log, record.ledger.operating, job.revision, job.present)
        for first in range(0, len(job.marks), _MARKS_PER_QUERY):
            Outdated.objects.filter(pk__in=[mark.pk for mark in job.marks[first : first + _MARKS_PER_QUERY]]).delete()


def _log(machine: MachineSpec, job: _Job) -> StopLog:
    """After an edit, only the stops that it can have touched are read."""
    if job.state and not job.from_nothing and job.changed_at:
        return log_changed_since(machine, job.state.revision, job.changed_at)
    return stored_log(Stop.objects.filter(machine=job.machine_id))


def _as_known(log: StopLog, present: int) -> StopLog:
    """A stop counts from the instant after its start, and is open until its end has come."""
    begun = log.take(log.start < present)
    return replace(begun, end=np.where(begun.end > present, OPEN, begun.end))


def _next_change(log: StopLog, present: int) -> datetime | None:
    """When `_as_known` will differ."""
    edges = np.concatenate([log.start + 1, log.end])
    coming = edges[(edges > present) & (edges < OPEN)]
    return to_datetime(coming.min()) if coming.size else None


def _first_changed(record: MachineRecord, job: _Job) -> int:
    """The key of the first month that must be stored anew."""
    if job.state is None or job.from_nothing:
        return ALL_PERIODS
    first = instant(job.state.computed_for)
    if job.changed_at:
        # A failure's repair time belongs to the month in which it starts, and it can have started as far back as the
        # machine last ran.
        operating = record.ledger.operating
        ran = int(operating.before(instant(job.changed_at)))
        last_ran = operating.reached(ran) if ran else None
        if last_ran is None:
            return ALL_PERIODS
        first = min(first, last_ran)
    return month_key(local_date(first, record.plant.zone))


def _take_turn(job: _Job, values: dict[str, object]) -> bool:
    if job.state is None:
        try:
            with transaction.atomic():
                Freshness.objects.create(machine_id=job.machine_id, **values)
        except IntegrityError:
            return False
        return True
    unchanged = Freshness.objects.filter(pk=job.state.pk, turn=job.state.turn)
    return bool(unchanged.update(turn=job.state.turn + 1, revision=job.revision, **values))
