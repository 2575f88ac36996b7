"""Which parts to order, and the mark that one has been."""

from datetime import date, datetime
from decimal import Decimal

from django.db import transaction
from django.db.models import QuerySet

from cmms.core.audit import Actor
from cmms.core.writes import lock_row
from cmms.parts.models import BELOW_MINIMUM, Part, awaited
from cmms.parts.services import current_part, save_part
from cmms.plant.models import Site

__all__ = ["mark_ordered", "parts_to_order", "unmark_ordered"]


def parts_to_order(site: Site, now: datetime | None = None) -> QuerySet[Part]:
    """The reorder list: below the minimum, and not ordered or long overdue."""
    return site.parts.filter(BELOW_MINIMUM).exclude(awaited(site.today(now)))


def mark_ordered(
    part: Part,
    *,
    actor: Actor,
    ordered_on: date | None = None,
    expected_on: date | None = None,
    ordered_quantity: Decimal | None = None,
) -> Part:
    """By default today, to come after its restocking time. It replaces an earlier mark."""
    return _mark(part, actor, ordered_on or part.site.today(), expected_on, ordered_quantity)


def unmark_ordered(part: Part, *, actor: Actor) -> Part:
    return _mark(part, actor, None, None, None)


@transaction.atomic
def _mark(part: Part, actor: Actor, day: date | None, expected: date | None, quantity: Decimal | None) -> Part:
    lock_row(Site, part.site_id)  # before the part, as `save_part` does
    part = current_part(part)
    part.ordered_on, part.expected_on, part.ordered_quantity = day, expected, quantity
    return save_part(part, actor=actor)
