"""A page of work orders in any order, without sorting them all.

Where a filter or a search passes few orders, it has named their keys, and those are sorted. Otherwise many match, so
the index of the order is followed until the page is full.
"""

from collections.abc import Iterable, Sequence
from typing import Any

from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.db.models.functions import Lower

from cmms.accounts.models import User
from cmms.core.indexes import by_index, by_key, is_by_key
from cmms.core.paging import KeyedRows
from cmms.core.web.tables import ListTable
from cmms.core.word_index import FEW
from cmms.work.models import WorkOrder

__all__ = ["OrderRows", "OrderTable", "along", "named_if_few"]

_ASSIGNEE = "assignee__username"
_INDEXES = {
    "closed_at": "order_by_closing",
    "created_at": "order_by_raising",
    **{field: f"order_by_{field}" for field in ("due", "kind", "priority", "status", "title")},
}


def named_if_few(orders: QuerySet[WorkOrder], conditions: Iterable[Q]) -> QuerySet[WorkOrder]:
    """All of the `orders` meet each of the conditions, and each has an index."""
    for condition in conditions:
        keys = WorkOrder.objects.filter(condition).order_by().values("pk")
        if not keys[FEW:].exists():
            return by_key(orders.filter(pk__in=keys))
    return orders


def along(orders: QuerySet[WorkOrder], field: str) -> QuerySet[WorkOrder]:
    """Read by this field's index, unless they are few."""
    return orders if is_by_key(orders) else by_index(orders, _INDEXES[field])


class OrderRows(KeyedRows):
    def __init__(self, orders: QuerySet[WorkOrder]) -> None:
        super().__init__(orders)
        first, *rest = self.rows.query.order_by
        self._field, self._down = _sorting(first)
        by_key_next = "-pk" if self._down else "pk"
        if self._field == "kind":
            self.rows = self.rows.order_by(Lower("kind").desc() if self._down else Lower("kind"), *rest)
        elif self._field == "status":
            self.rows = self.rows.order_by(first, "-due" if self._down else "due", by_key_next)
        elif self._field == _ASSIGNEE:
            # The two databases disagree on where nothing stands.
            person = F(_ASSIGNEE).desc(nulls_last=True) if self._down else F(_ASSIGNEE).asc(nulls_first=True)
            self.rows = self.rows.order_by(person, by_key_next)

    def keys(self, part: slice) -> Sequence[int]:
        if self._field == _ASSIGNEE and not is_by_key(self.rows):
            return self._person_by_person(part.stop)[part]
        rows = along(self.rows, self._field) if self._field in _INDEXES else self.rows
        return list(rows.values_list("pk", flat=True)[part])

    def _person_by_person(self, count: int) -> list[int]:
        busy = User.objects.filter(Exists(WorkOrder.objects.filter(assignee=OuterRef("pk"))))
        people = [None, *busy.order_by("username").values_list("pk", flat=True)]
        rows, found = self.rows.order_by("-pk" if self._down else "pk").values_list("pk", flat=True), list[int]()
        for person in reversed(people) if self._down else people:
            found += rows.filter(assignee=person)[: count - len(found)]
            if len(found) == count:
                break
        return found


class OrderTable(ListTable):
    def first_keys(self, count: int) -> Sequence[int]:
        return OrderRows(self.matches).keys(slice(count))


def _sorting(key: Any) -> tuple[str, bool]:
    """The field, and whether from the top down."""
    return (
        (key.removeprefix("-"), key.startswith("-")) if isinstance(key, str) else (key.expression.name, key.descending)
    )
