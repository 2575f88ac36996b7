"""Stored stops as columns."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from django.db import models
from django.db.models import F, Func, Max, Min, QuerySet, Value
from django.db.models.functions import Coalesce
from numpy.typing import NDArray

from cmms.core.columns import read_columns
from cmms.downtime.log import KIND_OF_CATEGORY, StopLog
from cmms.downtime.models import Stop
from cmms.plant.from_database import stored_plant
from cmms.plant.models import Machine
from cmms.plant.spec import MachineSpec, PlantSpec
from reliability.clock import Instants, instant
from reliability.stops import OPEN

MACHINES_PER_QUERY = 50
"""Bounds the memory that a large plant's log takes."""


class Instant(Func):
    """A time as microseconds since 1970. Building a datetime for each would take most of a report's time."""

    output_field = models.BigIntegerField()
    template = "CAST(EXTRACT(EPOCH FROM %(expressions)s) * 1000000 AS bigint)"

    def as_sqlite(self, compiler: Any, connection: Any, **context: Any) -> Any:
        # SQLite holds "2025-03-31 08:10:00.123456", and its date functions stop at milliseconds.
        seconds = "CAST(round((julianday(substr(%(expressions)s, 1, 19)) - 2440587.5) * 86400) AS INTEGER)"
        template = f"({seconds} * 1000000 + CAST(substr(%(expressions)s, 21) AS INTEGER))"
        return self.as_sql(compiler, connection, template=template, **context)


class _ForNumpy(Instant):
    """NumPy reads SQLite's text ten times as fast as SQLite does."""

    def as_sqlite(self, compiler: Any, connection: Any, **context: Any) -> Any:
        return self.as_sql(compiler, connection, template="CAST(%(expressions)s AS TEXT)", **context)


def stored_log(stops: QuerySet[Stop]) -> StopLog:
    """The given stops of one site, less the voided ones, in one query."""
    machine, category, *times, reason, component, tool, renews, replaced, estimated, ref = read_columns(
        stops.filter(voided=False),
        "machine__code",
        "category",
        *map(_ForNumpy, ("start", "end", "repair_start")),
        *(Coalesce(F(f"{relation}__name"), Value("")) for relation in ("reason", "component", "tool")),
        Coalesce("renews", "reason__renews", Value(False)),
        Coalesce("tool_replaced", Value(True)),
        "estimated",
        "pk",
    )
    start, end, repair_start = map(_instants, times)
    return StopLog.of(
        machine,
        start,
        end,
        _kinds(category),
        repair_start=np.where(repair_start == OPEN, start, repair_start),
        reason=reason,
        component=component,
        tool=tool,
        renews=renews,
        replaced=replaced,
        estimated=estimated,
        ref=ref,
    )


def stored_times(stops: QuerySet[Stop]) -> StopLog:
    """Only machines, by their ids, times, categories and reasons, which takes half the time of `stored_log`."""
    columns = ("machine", _ForNumpy("start"), _ForNumpy("end"), "category", Coalesce("reason__name", Value("")))
    machine, start, end, category, reason = read_columns(stops.filter(voided=False), *columns)
    return StopLog.of(machine, _instants(start), _instants(end), _kinds(category), reason=reason)


def _instants(column: NDArray[np.object_]) -> Instants:
    """`OPEN` where there is no time."""
    times = column.astype("datetime64[us]")
    return np.where(np.isnat(times), OPEN, times.view(np.int64))


def _kinds(categories: NDArray[np.object_]) -> NDArray[np.int8]:
    return np.fromiter(map(KIND_OF_CATEGORY.__getitem__, categories), np.int8)


def stored_logs(machines: Sequence[MachineSpec]) -> Iterator[tuple[MachineSpec, StopLog]]:
    """Each of these machines of one site, with its whole log."""
    for first in range(0, len(machines), MACHINES_PER_QUERY):
        chosen = machines[first : first + MACHINES_PER_QUERY]
        logs = stored_log(Stop.objects.filter(machine__in=[machine.id for machine in chosen])).by_machine()
        yield from ((machine, logs.get(machine.code) or StopLog.of()) for machine in chosen)


class WholeLog(NamedTuple):
    machine: Machine
    plant: PlantSpec
    """With this machine alone."""
    log: StopLog


def whole_log(machine_id: int) -> WholeLog | None:
    """None if the machine is gone."""
    machine = Machine.objects.filter(pk=machine_id).select_related("site").first()
    if machine is None:
        return None
    return WholeLog(machine, stored_plant(machine.site, [machine]), stored_log(machine.stops.all()))


def stored_span(stops: QuerySet[Stop]) -> tuple[int, int] | None:
    """`StopLog.span` of the stops, without loading them."""
    edges = stops.filter(voided=False).aggregate(first=Min("start"), last_start=Max("start"), last_end=Max("end"))
    if edges["first"] is None:
        return None
    last_end = instant(edges["last_end"] or edges["last_start"])
    return instant(edges["first"]), max(instant(edges["last_start"]), last_end - 1)
