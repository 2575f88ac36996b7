"""What was found, and what helped, the other times."""

from collections import Counter, defaultdict
from dataclasses import dataclass

from cmms.core.text import match_key
from cmms.downtime.models import Stop
from cmms.work.models import OrderKind, OrderStatus, WorkOrder

_LATEST_ORDERS = 500
_MOST_CAUSES, _MOST_REMEDIES = 5, 3


@dataclass(frozen=True)
class KnownCause:
    cause: str
    """Empty for repairs that recorded only a remedy."""
    times: int
    remedies: tuple[str, ...]
    """The most frequent first."""


def known_causes(stop: Stop) -> list[KnownCause]:
    """From finished repairs with this stop's reason on machines of its type, the most frequent first."""
    if stop.reason_id is None:
        return []
    machines = list(stop.machine.site.machines.of_type(stop.machine.type).values_list("pk", flat=True))
    orders = WorkOrder.objects.filter(
        machine__in=machines or [stop.machine_id],
        kind=OrderKind.CORRECTIVE,
        status=OrderStatus.DONE,
        stop__reason=stop.reason_id,
        stop__voided=False,
    )
    latest = orders.exclude(stop=stop).exclude(cause="", remedy="").order_by("-closed_at")[:_LATEST_ORDERS]
    spelling: dict[str, str] = {}
    remedies: dict[str, Counter[str]] = defaultdict(Counter)
    for cause, remedy in latest.values_list("cause", "remedy"):
        cause, remedy = (spelling.setdefault(match_key(text), text.strip()) for text in (cause, remedy))
        remedies[cause][remedy] += 1
    causes = [
        KnownCause(
            cause, found.total(), tuple(remedy for remedy, _times in found.most_common() if remedy)[:_MOST_REMEDIES]
        )
        for cause, found in remedies.items()
    ]
    return sorted(causes, key=lambda known: -known.times)[:_MOST_CAUSES]
