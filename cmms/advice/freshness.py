"""Whose ranked advice still holds. Light to import, since the sweeps ask it.

Each failure in a type moves the advice of all its machines that borrow, but only a little. So that advice is not
estimated anew at once: it is *behind*, and says so, until its regular renewal or until the type has changed much.
"""

import hashlib
from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.db.models import Case, F, QuerySet, When

from cmms.advice.models import AdviceStamp, RankedAdvice
from cmms.figures.freshness import OLDEST_ADVICE, current_packs, machines_by_type, still_current
from cmms.figures.models import PackedLog
from cmms.plant.models import Machine

# With no new record, only the running life grows, which moves the advice very slowly.
RENEW_AFTER = timedelta(hours=6)
FEW_BEHIND = 25
"""A reader waits for so many machines to be estimated anew, rather than see advice that is behind."""

UNKNOWN = "unknown"
"""A digest that equals no other, not even itself."""
_SMALL_CHANGE, _SMALL_SHARE = 5, 0.05  # in failures and renewals of a type


@dataclass(frozen=True)
class Lenders:
    """All that the machines of a type lend each other. A stamp has these fields too."""

    lenders: str = ""
    lent_events: int = 0
    lent_digest: str = ""
    """Empty for a machine alone of its type."""

    def near(self, earlier: "Lenders") -> bool:
        change = abs(self.lent_events - earlier.lent_events)
        return self.lenders == earlier.lenders and change <= max(_SMALL_CHANGE, _SMALL_SHARE * earlier.lent_events)


def lenders_of(machine_ids: Collection[int], now: datetime) -> dict[int, Lenders]:
    """For those of the machines that have a type."""
    types = [ids for ids in machines_by_type(Machine.objects.all()).values() if any(pk in machine_ids for pk in ids)]
    members = [pk for ids in types for pk in ids]
    digests = dict(current_packs(now).filter(machine__in=members).values_list("machine", "events_digest"))
    packs = PackedLog.objects.filter(machine__in=members).values_list("machine", "machine__code", "events")
    codes, events = {pk: code for pk, code, _count in packs}, {pk: count for pk, _code, count in packs}
    found: dict[int, Lenders] = {}
    for ids in types:
        lenders = Lenders("alone")
        if len(ids) > 1:
            lent = digest([digests[pk] for pk in ids]) if digests.keys() >= set(ids) else UNKNOWN
            lenders = Lenders(digest([(pk, codes.get(pk)) for pk in ids]), sum(events.get(pk, 0) for pk in ids), lent)
        found |= dict.fromkeys(ids, lenders)
    return found


def digest(*values: object) -> str:
    return hashlib.sha256(repr(values).encode()).hexdigest()


class RankingState:
    """Which machines' stored advice may be shown at a moment."""

    def __init__(self, now: datetime, max_age: timedelta = OLDEST_ADVICE) -> None:
        self._in_service = Machine.objects.in_service(now)
        stamps = still_current(AdviceStamp.objects.filter(type=F("machine__type")), now, max_age)
        borrowing = stamps.exclude(lenders="").values_list("machine", "lenders", "lent_events", "lent_digest")
        earlier = {row[0]: Lenders(*row[1:]) for row in borrowing}
        self.lenders = present = lenders_of(earlier, now) if earlier else {}
        """By machine, for the types in which any has borrowed."""
        outdated = {pk for pk, then in earlier.items() if not present.get(pk, Lenders()).near(then)}
        self.behind = {
            pk for pk in earlier.keys() - outdated if present[pk] != earlier[pk] or earlier[pk].lent_digest == UNKNOWN
        }
        """The ids of the machines whose own log, or a life in whose type, has changed since their estimate."""
        self._holding = stamps.exclude(pk__in=outdated).values("machine")

    def awaiting(self) -> QuerySet[Machine]:
        return self._in_service.exclude(pk__in=self._holding)

    def shown(self) -> QuerySet[Machine]:
        return self._in_service.filter(pk__in=self._holding)

    def ranked(self) -> QuerySet[RankedAdvice]:
        rows = RankedAdvice.objects.filter(machine__in=self.shown()).select_related("machine__site")
        if self.behind:
            estimated_at = F("machine__advice_stamp__computed_for")
            rows = rows.annotate(as_of=Case(When(machine__in=self.behind, then=estimated_at)))  # type: ignore[no-redef]
        return rows.order_by("tier", F("worth").desc(nulls_last=True), "machine__code_key", "name", "pk")


def awaiting(now: datetime) -> QuerySet[Machine]:
    """The machines whose advice must be computed before it can be ranked."""
    return RankingState(now).awaiting()


def ranked(now: datetime) -> QuerySet[RankedAdvice]:
    """A machine whose log has changed is left out until its rows have followed. A row that is behind has `as_of`."""
    return RankingState(now).ranked()
