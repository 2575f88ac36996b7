"""Stored stops as columns."""

from typing import Any

from django.db import models
from django.db.models import F, Func, Max, Min, QuerySet, Value
from django.db.models.functions import Coalesce

from cmms.downtime.log import KIND_OF_CATEGORY, StopLog
from cmms.downtime.models import Stop
from reliability.clock import instant
from reliability.stops import OPEN


class Instant(Func):
    """A time as microseconds since 1970. Building a datetime for each would take most of a report's time."""

    output_field = models.BigIntegerField()
    template = "CAST(EXTRACT(EPOCH FROM %(expressions)s) * 1000000 AS bigint)"

    def as_sqlite(self, compiler: Any, connection: Any, **context: Any) -> Any:
        # SQLite holds "2025-03-31 08:10:00.123456", and its date functions stop at milliseconds.
        seconds = "CAST(round((julianday(substr(%(expressions)s, 1, 19)) - 2440587.5) * 86400) AS INTEGER)"
        template = f"({seconds} * 1000000 + CAST(substr(%(expressions)s, 21) AS INTEGER))"
        return self.as_sql(compiler, connection, template=template, **context)


def stored_log(stops: QuerySet[Stop]) -> StopLog:
    """The given stops of one site, less the voided ones, in one query."""
    rows = stops.filter(voided=False).values_list(
        "machine__code",
        "category",
        Instant("start"),
        Coalesce(Instant("end"), Value(OPEN)),
        Coalesce(Instant("repair_start"), Instant("start")),
        *(Coalesce(F(f"{relation}__name"), Value("")) for relation in ("reason", "component", "tool")),
        Coalesce("renews", "reason__renews", Value(False)),
        Coalesce("tool_replaced", Value(True)),
        "estimated",
        "pk",
    )
    columns = list(zip(*rows, strict=True))
    if not columns:
        return StopLog.of()
    machine, category, start, end, repair_start, reason, component, tool, renews, replaced, estimated, ref = columns
    return StopLog.of(
        machine,
        start,
        end,
        [KIND_OF_CATEGORY[name] for name in category],
        repair_start=repair_start,
        reason=reason,
        component=component,
        tool=tool,
        renews=renews,
        replaced=replaced,
        estimated=estimated,
        ref=ref,
    )


def stored_span(stops: QuerySet[Stop]) -> tuple[int, int] | None:
    """`StopLog.span` of the stops, without loading them."""
    edges = stops.filter(voided=False).aggregate(first=Min("start"), last_start=Max("start"), last_end=Max("end"))
    if edges["first"] is None:
        return None
    last_end = instant(edges["last_end"] or edges["last_start"])
    return instant(edges["first"]), max(instant(edges["last_start"]), last_end - 1)
