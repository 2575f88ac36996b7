"""Ways into the log that stay quick when it holds a million stops."""

from datetime import datetime, timedelta

from django.db.models import Q, QuerySet

from cmms.core.indexes import by_index
from cmms.core.searching import search
from cmms.downtime.expressions import ENDLESS, Length
from cmms.downtime.models import Reason, Stop
from cmms.downtime.services.stop_rules import CLOCK_SKEW
from cmms.downtime.starter_reasons import starter_names_with
from cmms.plant.models import Machine

SEARCHED = ["note", "reason__name", "component__name", "tool__name", "machine__code"]

_RARE_LENGTH = timedelta(days=14)


def of_machines(machines: QuerySet[Machine]) -> Q:
    """No condition at all where these are all machines, as they are for most people in most plants."""
    keys = machines.order_by().values("pk")
    return Q(machine__in=keys) if machines.query.is_empty() or Machine.objects.exclude(pk__in=keys).exists() else Q()


def still_open(stops: QuerySet[Stop], now: datetime) -> QuerySet[Stop]:
    """Those that have begun and not ended. An imported stop can have an end that is yet to come."""
    soon = now + CLOCK_SKEW
    every = Stop.objects.values("pk")
    unended = every.filter(end=None).union(every.filter(end__gt=soon), all=True)
    return stops.filter(pk__in=unended, voided=False, start__lte=soon)


def lasting(length: timedelta) -> QuerySet[Stop]:
    """Those that last at least about so long, and those without an end."""
    stops = Stop.objects.alias(seconds=Length()).filter(seconds__gte=length.total_seconds() - 1, seconds__lte=ENDLESS)
    return by_index(stops, "stop_by_length")


def reaching(moment: datetime) -> Q:
    """Starts at `moment` or later, or lasts beyond it. The earliest such start bounds the search."""
    soon_over = by_index(Stop.objects.filter(end__gt=moment, end__lte=moment + _RARE_LENGTH), "stop_by_end")
    long = lasting(_RARE_LENGTH).filter(Q(end__gt=moment) | Q(end=None))
    first, second = (stops.filter(start__lt=moment).values_list("pk", "start") for stops in (soon_over, long))
    across = dict(first.union(second, all=True))
    return Q(Q(start__gte=moment) | Q(pk__in=across), start__gte=min(across.values(), default=moment))


def containing(stops: QuerySet[Stop], query: str) -> QuerySet[Stop]:
    """`search` over `SEARCHED`, and over the names that the reader sees for the starter set of reasons."""

    def as_shown(word: str) -> list[Q]:
        reasons = list(Reason.objects.filter(name__in=starter_names_with(word)).values_list("pk", flat=True))
        return [Q(reason__in=reasons)] if reasons else []

    return search(stops, SEARCHED, query, also=as_shown)
