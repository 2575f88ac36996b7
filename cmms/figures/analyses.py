"""Each month's and year's indicators and intervals. Those of many periods take long, so they follow the hours."""

import math
import time
from collections.abc import Collection, Sequence
from datetime import datetime
from typing import Any

from django.db import transaction
from django.utils import timezone

from cmms.core.sweeps import ItemErrors, pause_for_requests
from cmms.figures.freshness import due_for_analysis, settings_digest, still_valid
from cmms.figures.keys import period_key
from cmms.figures.models import Freshness, PackedLog, PeriodAnalysis
from cmms.figures.packed_logs import current_pack, packed_records, record_of
from cmms.figures.rows import covered_periods
from cmms.plant.from_database import stored_plant
from cmms.plant.models import Site
from cmms.reports.build import period_figures
from cmms.reports.formats.as_json import figures_json
from cmms.reports.options import ReportOptions
from cmms.reports.periods import Period
from cmms.reports.records import MachineRecord
from reliability.clock import to_datetime

__all__ = ["analyse_due", "analysis_rows", "read_analyses"]


def analyse_due(now: datetime, only: Collection[int] | None = None, *, seconds: float = math.inf) -> None:
    """Store the analyses that a refresh has left due, of every machine or of those among `only`.

    Machines with the least to do come first, and after `seconds` the rest is left for the next call.
    """
    due = due_for_analysis(now) if only is None else due_for_analysis(now).filter(pk__in=only)
    deadline = time.monotonic() + seconds
    with ItemErrors() as errors:
        for pk, code in list(due.order_by("-analysis_due_from", "pk").values_list("pk", "machine__code")):
            if time.monotonic() > deadline:
                break
            with errors.catch(f"machine {code}"):
                if pack := current_pack(pk, now):
                    _analyse(pack)


def _analyse(pack: PackedLog) -> None:
    state = pack.machine.freshness
    if (first_key := state.analysis_due_from) is None:
        return  # another runner came first
    record = record_of(pack, state.computed_for)
    if settings_digest(record.plant, record.machine) != state.settings_digest:
        return  # changed just now; its refresh comes first
    rows = analysis_rows(record, covered_periods(record, first_key), site_id=pack.machine.site_id, machine_id=state.pk)
    with transaction.atomic():
        if Freshness.objects.filter(pk=state.pk, turn=state.turn).update(turn=state.turn + 1, analysis_due_from=None):
            PeriodAnalysis.objects.bulk_create(rows, batch_size=200)


def analysis_rows(record: MachineRecord, periods: Sequence[Period], **owners: int) -> list[PeriodAnalysis]:
    rows = []
    for period in periods:
        pause_for_requests()
        content = _statistics(record, period)
        rows.append(PeriodAnalysis(**owners, period=period_key(period), computed_for=record.as_of, content=content))
    return rows


def read_analyses(site: Site, machine_ids: Sequence[int], period: Period) -> dict[int | None, dict[str, Any]]:
    """By machine id: stored where that holds, else computed now. Each states the moment that it was computed for.

    A running period's analysis is from the same day, and has every stop in it.
    """
    now = timezone.now()
    found: dict[int | None, dict[str, Any]] = {}
    if period.is_month or period.is_year:
        today = now.astimezone(site.zone).date()
        needed = min(period.bounds(site.zone)[1], Period(today, today).bounds(site.zone)[0])
        rows = PeriodAnalysis.objects.filter(
            machine__in=still_valid(now).filter(machine__in=machine_ids, computed_for__lte=now).values("machine"),
            period=period_key(period),
            computed_for__gte=to_datetime(needed),
        )
        columns = rows.values_list("machine", "computed_for", "content")
        found = {pk: {"computed_for": computed_for, **content} for pk, computed_for, content in columns}
    if missing := [pk for pk in machine_ids if pk not in found]:
        for record in packed_records(stored_plant(site, site.machines.filter(pk__in=missing)), now):
            found[record.machine.id] = {"computed_for": now, **_statistics(record, period)}
    return found


def _statistics(record: MachineRecord, period: Period) -> dict[str, Any]:
    """The report's JSON without the samples' values and without sentences, which would tie it to a language."""
    content = figures_json(period_figures(record, period, ReportOptions()))
    for sample in ("time_between_failures", "repair_times"):
        del content[sample]["values"]
    return content
