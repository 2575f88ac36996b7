"""Each machine's log packed into one row, which reads some twenty times as fast as its stops.

Advice can need the whole logs of all the machines of a type, up to any day. A packed log holds until the next write.
"""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import lru_cache

import numpy as np

from cmms.core.numbering import numbered
from cmms.downtime.from_database import MACHINES_PER_QUERY, WholeLog, stored_log, stored_logs
from cmms.downtime.log import StopLog
from cmms.downtime.models import Stop
from cmms.figures.freshness import current_packs, settings_digest
from cmms.figures.keys import edition
from cmms.figures.models import PackedLog
from cmms.plant.from_database import stored_plant
from cmms.plant.models import Machine
from cmms.plant.spec import MachineSpec, PlantSpec
from cmms.plant.spec_fields import spec_values
from cmms.reports.records import MachineRecord, machine_record
from reliability.clock import instant
from reliability.intervals import Intervals
from reliability.stops import OPEN, Kind

__all__ = [
    "current_pack",
    "log_changed_since",
    "log_digest",
    "pack_log",
    "packed_record",
    "packed_records",
    "record_of",
    "whole_log_of",
]

_PLANTS_KEPT = 512
_TEXTS = ("reason", "component", "tool")
_MARKS = ("kind", "renews", "replaced", "estimated")
_NUMBERS = ("start", "end", "repair_start", "ref")
_ROW = np.dtype(
    [(name, kind) for names, kind in ((_NUMBERS, "<i8"), (_TEXTS, "<i4"), (_MARKS, "i1")) for name in names]
)


def packed_records(plant: PlantSpec, now: datetime, until: int = OPEN) -> Iterator[MachineRecord]:
    """The same as `stored_records`, in any order. The stops are read where a packed log does not hold.

    The records need to be right only up to the instant `until`.
    """
    for first in range(0, len(plant.machines), MACHINES_PER_QUERY):
        unread = {machine.id: machine for machine in plant.machines[first : first + MACHINES_PER_QUERY]}
        packs = current_packs(now).filter(machine__in=list(unread))
        for pk, names, content in packs.values_list("machine", "names", "content"):
            machine = unread.pop(pk)
            yield machine_record(plant, machine, _unpacked(machine.code, names, content, until), now)
        yield from (machine_record(plant, *pair, now) for pair in stored_logs(list(unread.values())))


def packed_record(machine: Machine, now: datetime) -> MachineRecord:
    return next(packed_records(stored_plant(machine.site, [machine]), now))


def current_pack(machine_id: int, now: datetime) -> PackedLog | None:
    """With its machine and that one's state and site, all as they were at one moment."""
    packs = current_packs(now).filter(pk=machine_id).select_related("machine__site", "machine__freshness")
    return next(iter(packs), None)


def whole_log_of(pack: PackedLog) -> WholeLog:
    """Of a `current_pack`."""
    machine = pack.machine
    rows = (*spec_values(machine).values(), *spec_values(machine.site).values())
    plant = _kept_plant(_Settings(machine.freshness.settings_digest, rows, machine))
    if settings_digest(plant, plant.machines[0]) != machine.freshness.settings_digest:
        _kept_plant.cache_clear()  # it was read just as they changed
        plant = stored_plant(machine.site, [machine])
    return WholeLog(machine, plant, _unpacked(machine.code, pack.names, pack.content, OPEN))


def record_of(pack: PackedLog, now: datetime) -> MachineRecord:
    _machine, plant, log = whole_log_of(pack)
    return machine_record(plant, plant.machines[0], log, now)


@dataclass(frozen=True)
class _Settings:
    """Equal as long as nothing of the machine changes but its stops."""

    digest: str
    rows: tuple[object, ...]
    machine: Machine = field(compare=False)


@lru_cache(maxsize=_PLANTS_KEPT)
def _kept_plant(settings: _Settings) -> PlantSpec:
    """Several sweeps follow each edit, and calendars take a quarter of their time to read."""
    return stored_plant(settings.machine.site, [settings.machine])


def log_changed_since(machine: MachineSpec, revision: int, since: datetime) -> StopLog:
    """The machine's whole log, where no stop that starts before `since` has changed since this revision."""
    stops = Stop.objects.filter(machine=machine.id)
    for names, content in PackedLog.objects.filter(pk=machine.id, revision=revision).values_list("names", "content"):
        earlier = _unpacked(machine.code, names, content, instant(since))
        return earlier.followed_by(stored_log(stops.filter(start__gte=since)))
    return stored_log(stops)


def pack_log(machine_id: int, log: StopLog, operating: Intervals, revision: int, present: datetime) -> None:
    """A refresh calls it, in the transaction that stores this revision."""
    log = log.in_order()
    names, rows = _packed(log)
    events = log.take(np.isin(log.kind, (Kind.REPAIR, Kind.TOOL)) | log.renews)
    # On the operating clock, so that neither time passing nor a new standby stop changes the digest.
    clock = operating.before(events.start)
    digest = log_digest(replace(events, start=clock, end=clock, repair_start=clock))
    values = {"revision": revision, "edition": edition(), "computed_for": present}
    values |= {"events": len(events), "events_digest": digest, "names": names, "content": rows.tobytes()}
    if not PackedLog.objects.filter(pk=machine_id).update(**values):
        PackedLog.objects.create(machine_id=machine_id, **values)


def log_digest(log: StopLog) -> str:
    names, rows = _packed(log)
    return hashlib.sha256(repr(names).encode() + rows.tobytes()).hexdigest()


def _packed(log: StopLog) -> tuple[list[str], np.typing.NDArray[np.void]]:
    rows = np.empty(len(log), _ROW)
    names, places = numbered(np.concatenate([getattr(log, name) for name in _TEXTS]))
    for name, column in zip(_TEXTS, np.split(places, len(_TEXTS)), strict=True):
        rows[name] = column
    for name in (*_NUMBERS, *_MARKS):
        rows[name] = getattr(log, name)
    return names, rows


def _unpacked(code: str, names: list[str], content: bytes | memoryview, until: int) -> StopLog:
    rows, texts = np.frombuffer(content, _ROW), np.array(names, dtype=object)
    rows = rows[: rows["start"].searchsorted(until)]
    columns = {name: texts[rows[name]] for name in _TEXTS} | {name: rows[name] for name in (*_NUMBERS, *_MARKS)}
    return StopLog.of(code, **columns)
