"""How many stops pass a filter, without going through them. The data checks count each machine that they read."""

from collections.abc import Collection

from django.db.models import Count, Q, QuerySet, Sum

from cmms.core.indexes import by_index
from cmms.core.word_index import FEW
from cmms.downtime.models import CheckedMachine, Stop, StopCount, Unchecked
from cmms.plant.models import Machine

__all__ = ["count_stops", "fresh_counts"]

_KINDS = ("machine_id", "category", "reason_id", "component_id", "tool_id", "voided")


def fresh_counts(machine_ids: Collection[int]) -> list[StopCount]:
    return [StopCount(**row) for row in _of_machines(machine_ids).values(*_KINDS).annotate(count=Count("pk"))]


def count_stops(*conditions: Q) -> int | None:
    """For conditions on the fields that `StopCount` shares with a stop. None while many stops are not counted."""
    counted = Q(pk__in=CheckedMachine.objects.values("machine")) & ~Q(pk__in=Unchecked.objects.values("machine"))
    changed = list(Machine.objects.exclude(counted).order_by().values_list("pk", flat=True))
    if _of_machines(changed)[3 * FEW :].exists():
        return None
    stored = StopCount.objects.filter(*conditions).exclude(machine__in=changed).aggregate(all=Sum("count", default=0))
    return int(stored["all"]) + _of_machines(changed).filter(*conditions).count()


def _of_machines(machine_ids: Collection[int]) -> QuerySet[Stop]:
    return by_index(Stop.objects.filter(machine__in=machine_ids), "stop_by_machine")
