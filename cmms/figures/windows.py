"""Records that are exact for some days only, so that a month does not cost the reading of ten years."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta

from django.db.models import OuterRef, Q, QuerySet, Subquery

from cmms.downtime.from_database import MACHINES_PER_QUERY, stored_log
from cmms.downtime.log import StopLog
from cmms.downtime.models import Stop
from cmms.plant.models import Machine
from cmms.plant.spec import MachineSpec, PlantSpec
from cmms.reports.from_database import stored_records
from cmms.reports.periods import Period
from cmms.reports.records import MachineRecord, machine_record
from reliability.clock import instant, midnight, to_datetime

# Longer than most shutdowns, after which a machine's whole log has to be read.
_MARGIN = timedelta(days=17)


def windowed_records(plant: PlantSpec, period: Period, present: datetime) -> Iterator[MachineRecord]:
    """A record of each machine, whose hours, failures, repair times and losses are exact inside the period.

    A failure is never joined across operating time. So the log can be cut wherever the machine ran between the cut and
    the period; where it did not, the record is the whole one. Times between failures and advice need the whole one.
    """
    first_day, beyond = period.first_day - _MARGIN, period.last_day + _MARGIN
    window_start, window_end = (midnight(day, plant.zone) for day in (first_day, beyond))
    start, end = period.bounds(plant.zone)
    for first in range(0, len(plant.machines), MACHINES_PER_QUERY):
        machines = plant.machines[first : first + MACHINES_PER_QUERY]
        stops = reaching_in([machine.id for machine in machines], to_datetime(window_start))
        if window_end <= instant(present):
            stops = stops.filter(start__lt=to_datetime(window_end))
        logs, began = stored_log(stops).by_machine(), first_days(plant, machines)
        for machine in machines:
            since, retired = machine.since or began.get(machine.id), machine.retired
            cut_before = since is not None and since < first_day
            cut_after = window_end <= instant(present)
            cut = replace(
                machine,
                since=first_day if cut_before else since,
                retired=min(retired or beyond, beyond) if cut_after else retired,
            )
            record = machine_record(plant, cut, logs.get(machine.code) or StopLog.of(), present)
            ledger = record.ledger
            in_period = ledger.start < end and ledger.end > start
            loose_start = cut_before and not ledger.operating.within(window_start, start)
            loose_end = cut_after and cut.retired != retired and not ledger.operating.within(end, window_end)
            yield _whole_record(plant, machine, present) if in_period and (loose_start or loose_end) else record


def _whole_record(plant: PlantSpec, machine: MachineSpec, present: datetime) -> MachineRecord:
    return next(stored_records(replace(plant, machines=(machine,)), present))


def reaching_in(ids: Sequence[int | None] | QuerySet[Machine], moment: datetime) -> QuerySet[Stop]:
    """The stops of these machines that had not ended before the moment."""
    # The machines stand in both halves so that each is answered from the index.
    return Stop.objects.filter(Q(machine__in=ids, end__gte=moment) | Q(machine__in=ids, end=None))


def first_days(plant: PlantSpec, machines: Sequence[MachineSpec]) -> dict[int | None, date]:
    """The day of the first stop, for the machines whose record begins with it."""
    first_stop = Stop.objects.filter(machine=OuterRef("pk"), voided=False).order_by("start").values("start")[:1]
    undated = Machine.objects.filter(pk__in=[machine.id for machine in machines if not machine.since])
    starts = undated.order_by().values_list("pk", Subquery(first_stop))
    return {pk: start.astimezone(plant.zone).date() for pk, start in starts if start}
