"""Each machine's log packed into one row, which reads some twenty times as fast as its stops.

Advice can need the whole logs of all the machines of a type, up to any day. A packed log holds until the next write.
"""

import hashlib
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime

import numpy as np

from cmms.core.numbering import numbered
from cmms.downtime.log import StopLog
from cmms.figures.freshness import current_packs
from cmms.figures.keys import edition
from cmms.figures.models import PackedLog
from cmms.plant.from_database import stored_plant
from cmms.plant.models import Machine
from cmms.plant.spec import PlantSpec
from cmms.reports.from_database import stored_records
from cmms.reports.records import MachineRecord, machine_record
from reliability.intervals import Intervals
from reliability.stops import OPEN, Kind

__all__ = ["log_digest", "pack_log", "packed_record", "packed_records"]

_MACHINES_PER_QUERY = 50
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
    for first in range(0, len(plant.machines), _MACHINES_PER_QUERY):
        unread = {machine.id: machine for machine in plant.machines[first : first + _MACHINES_PER_QUERY]}
        packs = current_packs(now).filter(machine__in=list(unread))
        for pk, names, content in packs.values_list("machine", "names", "content"):
            machine = unread.pop(pk)
            yield machine_record(plant, machine, _unpacked(machine.code, names, content, until), now)
        yield from stored_records(replace(plant, machines=tuple(unread.values())), now)


def packed_record(machine: Machine, now: datetime) -> MachineRecord:
    return next(packed_records(stored_plant(machine.site, [machine]), now))


def pack_log(machine_id: int, log: StopLog, operating: Intervals, revision: int, present: datetime) -> None:
    """A refresh calls it, in the transaction that stores this revision."""
    packs = PackedLog.objects.filter(pk=machine_id)
    if packs.filter(revision=revision, edition=edition()).exists():
        return
    log = log.in_order()
    names, rows = _packed(log)
    events = log.take(np.isin(log.kind, (Kind.REPAIR, Kind.TOOL)) | log.renews)
    # On the operating clock, so that neither time passing nor a new standby stop changes the digest.
    clock = operating.before(events.start)
    digest = log_digest(replace(events, start=clock, end=clock, repair_start=clock))
    values = {"revision": revision, "edition": edition(), "computed_for": present}
    values |= {"events": len(events), "events_digest": digest, "names": names, "content": rows.tobytes()}
    if not packs.update(**values):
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
