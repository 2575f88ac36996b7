"""Where the time of each shift went. Hours need only the stops that touch the shifts, so no whole log is read."""

from collections.abc import Mapping, Sequence
from datetime import datetime

import numpy as np
from numpy.typing import NDArray

from cmms.downtime.from_database import stored_times
from cmms.figures.windows import reaching_in
from cmms.oee.models import StandbyLoss
from cmms.oee.shifts import WorkedShifts
from cmms.plant.spec import PlantSpec
from reliability.clock import instant, midnight, to_datetime
from reliability.intervals import Intervals, first_claims
from reliability.ledger import build_ledger
from reliability.stops import Kind, Stops


def shift_times(
    plant: PlantSpec, machines: Sequence[WorkedShifts], classes: Mapping[str, str], present: datetime
) -> list[NDArray[np.int64]]:
    """For each machine, a row for each of its shifts: required time, operating, breakdowns, set-up and idling.

    `classes` says how the standby of each reason counts. The machines follow one another on one time line, since one
    long ledger takes a tenth of the time of many short ones.
    """
    now = instant(present)
    start = min([now, *(int(one.start.min(initial=now)) for one in machines)])
    end = min(now, max([start, *(int(one.end.max(initial=start)) for one in machines)]))
    offsets = {one.machine.id: place * (end - start) for place, one in enumerate(machines)}

    def in_a_row(sets: Sequence[Intervals]) -> Intervals:
        starts, ends = [], []
        for one, times in zip(machines, sets, strict=True):
            retired = one.machine.retired
            own = times.clip(start, min(end, midnight(retired, plant.zone)) if retired else end)
            starts.append(own.start + offsets[one.machine.id])
            ends.append(own.end + offsets[one.machine.id])
        return Intervals.of(np.concatenate(starts), np.concatenate(ends))

    stops = reaching_in([one.machine.id for one in machines], to_datetime(start)).filter(start__lt=to_datetime(end))
    log = stored_times(stops).in_order()
    moved_by = np.array([offsets[pk] for pk in log.machine], np.int64)
    ledger = build_ledger(
        Stops.of(log.start.clip(start, end) + moved_by, log.end.clip(start, end) + moved_by, log.kind),
        start=start,
        end=start + len(machines) * (end - start),
        required=in_a_row([one.schedule.required for one in machines]),
        routine=in_a_row([one.schedule.routine for one in machines]),
    )

    # An overlap goes to the earlier record, as in the report.
    standby, is_standby = ledger.downtime[Kind.STANDBY], log.kind == Kind.STANDBY
    own_start, own_end = first_claims(ledger.stops.start[is_standby], ledger.stops.end[is_standby])
    loss = np.array([classes.get(reason, StandbyLoss.IDLING) for reason in log.reason[is_standby]], object)
    setup, idling = (
        Intervals.of(own_start[loss == name.value], own_end[loss == name.value]) & standby
        for name in (StandbyLoss.SETUP, StandbyLoss.IDLING)
    )
    parts = ledger.required, ledger.operating, ledger.downtime[Kind.REPAIR], setup | ledger.downtime[Kind.TOOL], idling
    shifts = np.hstack([np.clip([one.start, one.end], start, end) + offsets[one.machine.id] for one in machines])
    times = np.column_stack([part.within(*shifts) for part in parts])
    return np.split(times, np.cumsum([len(one.start) for one in machines[:-1]], dtype=np.intp))
