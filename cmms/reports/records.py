"""A machine's whole record: its log laid over its calendar. Every figure is read from one."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime

import numpy as np

from cmms.downtime.log import Flags, StopLog
from cmms.plant.schedule import machine_schedule
from cmms.plant.spec import MachineSpec, PlantSpec
from reliability.clock import DAY, Instants, instant, local_date, midnight
from reliability.ledger import Ledger, build_ledger
from reliability.schedule import Schedule

# Times spread evenly over a day look like wear-out unless the failures lie about this far apart.
_ROUGH_GAP = 10 * DAY
_ROUGH_SHARE = 0.1


@dataclass(frozen=True, eq=False)
class MachineRecord:
    plant: PlantSpec
    machine: MachineSpec
    as_of: datetime
    log: StopLog
    """Row i of the log is stop i of the ledger."""
    schedule: Schedule
    ledger: Ledger

    def future_schedule(self, last_day: date) -> Schedule:
        """The machine's shifts from the present to at least `last_day`."""
        today = self.as_of.astimezone(self.plant.zone).date()
        return machine_schedule(self.plant, self.machine, today, max(today, last_day))

    def times_too_rough(self, start: int, end: int) -> bool:
        """Whether made-up clock times would distort the times between the failures that start in this span."""
        failures = self.ledger.failures
        return too_rough(failures.start, self.log.estimated[failures.first_record], start, end)


def too_rough(failure_starts: Instants, estimated: Flags, start: int, end: int) -> bool:
    """`MachineRecord.times_too_rough` for any series of failures, such as one component's."""
    if not estimated.any():
        return False
    in_span = (failure_starts[1:] >= start) & (failure_starts[1:] < end)
    rough = in_span & (estimated[1:] | estimated[:-1])
    if rough.sum() <= _ROUGH_SHARE * in_span.sum():
        return False
    return bool(np.diff(failure_starts)[rough].mean() < _ROUGH_GAP)


def machine_record(plant: PlantSpec, machine: MachineSpec, log: StopLog, as_of: datetime) -> MachineRecord:
    """`log` holds this machine's stops alone."""
    zone, present = plant.zone, instant(as_of)
    log = log.in_order()
    first_day = machine.since or (local_date(log.start[0], zone) if len(log) else None)
    start = present if first_day is None else midnight(first_day, zone)
    end = max(start, min(present, midnight(machine.retired, zone) if machine.retired else present))
    schedule = machine_schedule(plant, machine, local_date(start, zone), local_date(end, zone))
    ledger = build_ledger(
        log.stops,
        start=start,
        end=end,
        required=schedule.required,
        routine=schedule.routine,
        present=present,
        repair_clock_time=plant.repair_clock_time,
    )
    return MachineRecord(plant, machine, as_of, log, schedule, ledger)


def machine_records(plant: PlantSpec, log: StopLog, as_of: datetime) -> Iterator[MachineRecord]:
    """The record of each of the plant's machines, one at a time."""
    logs, no_stops = log.by_machine(), StopLog.of()
    for machine in plant.machines:
        yield machine_record(plant, machine, logs.pop(machine.code, no_stops), as_of)
