"""Marking stored figures as outdated."""

from collections.abc import Iterable
from datetime import UTC, date, datetime, time, timedelta

from cmms.core.reactions import announce
from cmms.plant.models import Outdated


def mark_outdated(machine_ids: Iterable[int], since: datetime | None = None) -> None:
    """Call inside the transaction of any write that changes these machines' records from `since` on (None: all)."""
    changed = set(machine_ids)
    Outdated.objects.bulk_create([Outdated(machine_id=pk, since=since) for pk in changed], batch_size=500)
    announce("record_changed", changed)


def start_of(day: date | None) -> datetime | None:
    """An instant that is not after the day's beginning in any zone."""
    return None if day is None else datetime.combine(day, time(), UTC) - timedelta(hours=15)
