"""Marking stored figures as outdated."""

from collections.abc import Iterable
from datetime import UTC, date, datetime, time, timedelta

from django.db.models import Q

from cmms.plant.models import Calendar, Machine, Outdated


def mark_outdated(machine_ids: Iterable[int], since: datetime | None = None) -> None:
    """Call inside the transaction of any write that changes these machines' records from `since` on (None: all)."""
    Outdated.objects.bulk_create([Outdated(machine_id=pk, since=since) for pk in set(machine_ids)], batch_size=500)


def start_of(day: date | None) -> datetime | None:
    """An instant that is not after the day's beginning in any zone."""
    return None if day is None else datetime.combine(day, time(), UTC) - timedelta(hours=15)


def mark_calendar_outdated(calendar: Calendar, since: datetime | None = None) -> None:
    followers = Machine.objects.filter(Q(calendar=calendar) | Q(calendar_changes__calendar=calendar))
    mark_outdated(followers.values_list("pk", flat=True), since)
