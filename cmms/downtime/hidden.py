"""Stops that are in the table and not yet in the log.

SQLite has one writer at a time, so a large import writes in short transactions, and its last one shows them all.
"""

from typing import TypeVar

from django.db import connection, models

_Stop = TypeVar("_Stop", bound=models.Model)


class HiddenStops(models.Model):
    """The ids of an unfinished import's stops. These may refer to machines and names that do not exist yet."""

    backed_up = False

    first_stop = models.BigIntegerField()
    last_stop = models.BigIntegerField()

    def __str__(self) -> str:
        return f"{self.first_stop}-{self.last_stop}"


class IsShown(models.Func):
    """Takes a stop's id, which every index holds. The outer test is made once, so this costs little at other times."""

    output_field = models.BooleanField()
    template = (
        "CASE WHEN EXISTS (SELECT 1 FROM downtime_hiddenstops) THEN NOT EXISTS"
        " (SELECT 1 FROM downtime_hiddenstops AS hidden WHERE %(expressions)s BETWEEN first_stop AND last_stop)"
        " ELSE 1 END"
    )


class ShownStops(models.Manager[_Stop]):
    """Plain SQL, and a join from another model to its stops, go past this."""

    def get_queryset(self) -> models.QuerySet[_Stop]:
        stops = super().get_queryset()
        return stops.filter(IsShown("pk")) if connection.vendor == "sqlite" else stops
