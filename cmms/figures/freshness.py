"""Which machines' stored figures still hold."""

import hashlib
from collections import defaultdict
from datetime import datetime, timedelta
from typing import TypeVar

from django.db.models import F, Q, QuerySet

from cmms.core.text import match_key
from cmms.figures.keys import edition
from cmms.figures.models import Freshness, PackedLog, RevisionStamp
from cmms.plant.models import Machine
from cmms.plant.spec import MachineSpec, PlantSpec

__all__ = [
    "CLOCK_SLACK",
    "OLDEST_ADVICE",
    "STORED_AHEAD",
    "current_packs",
    "due_for_analysis",
    "due_for_refresh",
    "machines_by_type",
    "settings_digest",
    "still_current",
    "still_valid",
]

STORED_AHEAD = timedelta(days=2)
"""Stored figures reach this far beyond their computation. They are renewed daily, so one sweep may be missed."""
CLOCK_SLACK = timedelta(minutes=10)
"""By which the present of another runner may be ahead."""
OLDEST_ADVICE = timedelta(hours=24)

Stamp = TypeVar("Stamp", bound=RevisionStamp)


def still_valid(present: datetime) -> QuerySet[Freshness]:
    """The machines in whose record nothing but time has changed between their computation and `present`."""
    return Freshness.objects.filter(_unchanged(present))


def still_current(stamps: QuerySet[Stamp], now: datetime, max_age: timedelta = OLDEST_ADVICE) -> QuerySet[Stamp]:
    return _of_present_revision(stamps, now).filter(computed_for__range=(now - max_age, now + CLOCK_SLACK))


def current_packs(now: datetime) -> QuerySet[PackedLog]:
    return _of_present_revision(PackedLog.objects.all(), now)


def _of_present_revision(stamps: QuerySet[Stamp], now: datetime) -> QuerySet[Stamp]:
    state = "machine__freshness__"
    return stamps.filter(_unchanged(now, state), revision=F(f"{state}revision"), edition=edition())


def _unchanged(present: datetime, state: str = "") -> Q:
    """For rows that have a `machine`. `state` is the way from them to its `Freshness`."""
    no_change = Q((f"{state}next_change", None)) | Q((f"{state}next_change__gt", present))
    # Only a test of the joined column shows PostgreSQL that most machines pass. It would otherwise plan for one row.
    return Q(no_change, (f"{state}edition", edition()), machine__outdated__machine=None)


def machines_by_type(machines: QuerySet[Machine]) -> dict[tuple[int, str], list[int]]:
    """Ids in order, by the site's id and the type however it is spelt. Machines without a type are of none."""
    types = defaultdict(list)
    for pk, site_id, name in machines.order_by("pk").values_list("pk", "site", "type"):
        if key := match_key(name):
            types[site_id, key].append(pk)
    return types


def due_for_refresh(present: datetime) -> QuerySet[Machine]:
    """Figures computed for a much later present are due too: a clock was wrong, or `--as-of` was tried out."""
    current = still_valid(present).filter(renew_at__gt=present, computed_for__lte=present + CLOCK_SLACK)
    return Machine.objects.exclude(pk__in=current.values("machine"))


def due_for_analysis(present: datetime) -> QuerySet[Freshness]:
    return still_valid(present).exclude(analysis_due_from=None)


def settings_digest(plant: PlantSpec, machine: MachineSpec) -> str:
    """Tells an analysis that the machine's settings have changed since its hours were stored."""
    return hashlib.sha256(repr(plant.figure_settings(machine)).encode()).hexdigest()
