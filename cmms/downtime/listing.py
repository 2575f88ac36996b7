"""A page of the log under any filter and in any order, without reading or sorting the whole log.

If one filter passes only few stops, those are read and sorted. Otherwise many match, so the index of the order is
followed until the page is full.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.db.models.functions import Lower
from django.db.models.lookups import Exact

from cmms.core.indexes import by_index, by_key, is_by_key, plans_by_itself
from cmms.core.paging import KeyedRows
from cmms.core.word_index import FEW
from cmms.downtime.counts import count_stops
from cmms.downtime.expressions import Length
from cmms.downtime.models import Category, Reason, Stop
from cmms.plant.models import Machine

__all__ = ["IndexedFilter", "LogRows", "LogSelection", "of_category", "sorted_log"]

# Filters that each pass many stops can pass few together. So following an order is given up after this much.
_MOST_STOPS_TRIED = 10 * FEW
_MOST_GROUPS_TRIED = 10


@dataclass(frozen=True)
class IndexedFilter:
    """A condition on the first column of an index whose second is the start."""

    index: str
    condition: Q
    one_value: bool = True
    """Then the index gives its stops in order of time."""


def of_category(category: str) -> IndexedFilter:
    return IndexedFilter("stop_by_category", Q(Exact(Lower("category"), category)))


@dataclass(frozen=True)
class LogSelection:
    """Which stops are wanted, in the parts that decide how they are best read."""

    filters: Sequence[IndexedFilter]
    """The one that is likely to pass fewest comes first."""
    time: Q
    without_cause: Q
    state: Q
    """Whether they are still open."""
    voided: bool | None
    machines: QuerySet[Machine]
    category: str
    """These two repeat what is among the filters."""

    @property
    def conditions(self) -> list[Q]:
        """All but `as_voided`."""
        return [*(one.condition for one in self.filters), self.time, self.without_cause, self.state]

    @property
    def as_voided(self) -> Q:
        return Q() if self.voided is None else Q(voided=self.voided)


def sorted_log(stops: QuerySet[Stop], field: str, *, descending: bool) -> QuerySet[Stop]:
    """By `start`, `length`, `category`, `machine` or `reason`, and then by time."""
    first: dict[str, list[Any]] = {
        "start": [],
        "length": [Length()],
        "category": [F("category")],
        "machine": [F("machine__code_key")],
        "reason": [F("reason__name_key"), F("reason_id")],
    }
    # The two databases disagree on where nothing stands.
    nothing = {"nulls_last" if descending else "nulls_first": True} if field == "reason" else {}
    order = [key.desc(**nothing) if descending else key.asc(**nothing) for key in first[field]]
    return stops.order_by(*order, *_by_time(descending))


def _by_time(descending: bool) -> tuple[str, str]:
    return ("-start", "-pk") if descending else ("start", "pk")


class LogRows(KeyedRows):
    """`stops` meet the selection's `conditions`, may have been searched, and are sorted by `field` first."""

    def __init__(
        self, stops: QuerySet[Stop], selection: LogSelection, field: str, *, descending: bool, searched: bool
    ) -> None:
        super().__init__(stops.filter(selection.as_voided))
        self._with_voided, self._selection, self._searched = stops, selection, searched
        self._field, self._descending = field, descending

    def count(self) -> int:
        chosen = self._selection
        if self._few is not None:
            return self._few.count()
        by_kind = not (self._searched or chosen.time or chosen.state)
        if by_kind and (stored := count_stops(*chosen.conditions, chosen.as_voided)) is not None:
            return stored
        # An index can count its stops without reading them, but it does not say which are voided.
        stops = self._with_voided
        voided = by_index(stops.filter(voided=True), "stop_voided").count() if chosen.voided is False else 0
        index_alone = len(chosen.filters) == 1 and not (self._searched or chosen.without_cause)
        return (by_index(stops, chosen.filters[0].index) if index_alone else self._narrowed(stops)).count() - voided

    def keys(self, part: slice) -> Sequence[int]:
        if self._few is not None:
            return _keys(self._few, part)
        if self._exclude_each_other:
            return []
        if self._field == "start":
            index = next((one.index for one in self._selection.filters if one.one_value), "stop_by_start")
            return _keys(by_index(self.rows, index), part)
        if self._field in ("id", "end"):
            return _keys(by_key(self.rows) if self._field == "id" else by_index(self.rows, "stop_by_end"), part)
        if self._field == "length" and plans_by_itself():
            return _keys(self.rows, part)
        first = self._by_length(part.stop) if self._field == "length" else self._group_by_group(part.stop)
        return first[part] if len(first) == part.stop else _keys(self._narrowed(self.rows), part)

    @property
    def are_few(self) -> bool:
        return self._few is not None

    @cached_property
    def _few(self) -> QuerySet[Stop] | None:
        if is_by_key(self.rows):
            return self.rows
        chosen = self._selection
        for one in chosen.filters or [IndexedFilter("stop_by_start", Q())]:
            if not by_index(Stop.objects.filter(one.condition, chosen.time), one.index)[FEW:].exists():
                return by_index(self.rows, one.index)
        return None

    @property
    def _exclude_each_other(self) -> bool:
        """Whether no stop passes all filters, as for breakdowns without a component where each has one."""
        chosen = self._selection
        kinds = [one.condition for one in chosen.filters]
        return bool(len(kinds) > 1 or chosen.without_cause) and count_stops(*kinds, chosen.without_cause) == 0

    def _narrowed(self, stops: QuerySet[Stop]) -> QuerySet[Stop]:
        """For reading all that match. Going through many machines one by one is slower than through the table."""
        chosen = self._selection
        for one in chosen.filters:
            if one.one_value or one.index != "stop_by_machine":
                return by_index(stops, one.index)
        if chosen.time:
            return by_index(stops, "stop_by_start")
        return by_key(stops) if chosen.filters else stops

    def _by_length(self, count: int) -> list[int]:
        every = by_index(Stop.objects.values_list(Length(), flat=True), "stop_by_length")
        beyond = count + _MOST_STOPS_TRIED
        stops = by_index(self.rows, "stop_by_length").alias(seconds=Length())
        for limit in every.order_by(Length().desc() if self._descending else Length().asc())[beyond : beyond + 1]:
            stops = stops.filter(**{"seconds__gte" if self._descending else "seconds__lte": limit})
        return _keys(stops, slice(count))

    def _group_by_group(self, count: int) -> list[int]:
        found: list[int] = []
        for group in self._groups():
            stops = by_index(self.rows.filter(group.condition), group.index).order_by(*_by_time(self._descending))
            found += _keys(stops, slice(count - len(found)))
            if len(found) == count:
                break
        return found

    def _groups(self) -> Iterator[IndexedFilter]:
        """The first values of the sorted field, leaving out those that cannot occur."""
        chosen, down = self._selection, "-" * self._descending
        if self._field == "category":
            categories = [chosen.category] if chosen.category else Category.values
            yield from map(of_category, sorted(categories, reverse=self._descending))
            return
        groups: QuerySet[Any]
        if self._field == "machine":
            groups = chosen.machines.order_by(f"{down}code_key")
        else:
            groups = Reason.objects.filter(site__in=chosen.machines.order_by().values("site"))
            groups = groups.filter(category=chosen.category) if chosen.category else groups
            groups = groups.order_by(f"{down}name_key", f"{down}pk")
            if not down:
                yield IndexedFilter("stop_by_reason", Q(reason=None))
        index = f"stop_by_{self._field}"
        own = [one.condition for one in chosen.filters if one.index == index]
        used = by_index(Stop.objects.filter(*own, chosen.time, **{self._field: OuterRef("pk")}), index)
        keys = list(groups.filter(Exists(used)).values_list("pk", flat=True)[:_MOST_GROUPS_TRIED])
        yield from (IndexedFilter(index, Q(**{self._field: pk})) for pk in keys)
        if self._field == "reason" and down and len(keys) < _MOST_GROUPS_TRIED:
            yield IndexedFilter(index, Q(reason=None))


def _keys(stops: QuerySet[Stop], part: slice) -> list[int]:
    return list(stops.values_list("pk", flat=True)[part])
