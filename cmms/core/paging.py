"""Reading one page of a long list: its keys first, so that only the page's own rows are joined and built."""

from collections.abc import Sequence
from typing import Any

from django.db.models import QuerySet
from django.db.models.query import ModelIterable

from cmms.core.indexes import by_key

__all__ = ["KeyedRows", "in_stable_order", "rows_with_keys"]


def in_stable_order(rows: QuerySet[Any]) -> QuerySet[Any]:
    """The key comes last, or rows that tie could show on two pages or on none."""
    order = rows.query.order_by or rows.model._meta.ordering or ()
    return rows.order_by(*order, "-pk" if order and str(order[0]).startswith("-") else "pk")


def rows_with_keys(rows: QuerySet[Any], keys: Sequence[Any]) -> list[Any]:
    """In the order of the keys, less any that has ceased to match meanwhile."""
    found = {row.pk: row for row in by_key(rows.order_by().filter(pk__in=keys))}
    return [found[key] for key in keys if key in found]


class KeyedRows:
    """A queryset as a paginator wants it, with an exact count."""

    def __init__(self, rows: QuerySet[Any]) -> None:
        self.rows = in_stable_order(rows)

    def count(self) -> int:
        return self.rows.count()

    def keys(self, part: slice) -> Sequence[Any]:
        return list(self.rows.values_list("pk", flat=True)[part])

    def __len__(self) -> int:
        return self.count()

    def __getitem__(self, part: slice) -> list[Any]:
        if self.rows._iterable_class is not ModelIterable:
            return list(self.rows[part])
        return rows_with_keys(self.rows, self.keys(part))
