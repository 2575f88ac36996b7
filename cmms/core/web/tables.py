"""A queryset as a table that the query string filters, searches, sorts and pages."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property, reduce
from typing import Any, NamedTuple

from django import forms
from django.core.paginator import Page, Paginator
from django.db.models import F, QuerySet
from django.http import QueryDict
from django.utils.functional import Promise

from cmms.core import formats
from cmms.core.paging import in_stable_order, rows_with_keys
from cmms.core.searching import search
from cmms.core.text import whole_number

__all__ = ["ListColumn", "ListTable"]

_LAST_PAGE = 10**6


@dataclass(frozen=True)
class ListColumn:
    """One column of a list and of its export.

    `name` is an attribute path such as "machine__code", which also sorts; `value` computes the value instead.
    `show` takes the value and `html` the whole row; both change the page only.
    """

    name: str
    label: str | Promise
    _: KW_ONLY
    value: Callable[[Any], object] | None = None
    show: Callable[[Any], object] | None = None
    html: Callable[[Any], object] | None = None
    link: bool | Callable[[Any], str | None] = False
    sort: bool | str = True
    numeric: bool = False
    on_page: bool = True
    exported: bool = True

    @property
    def sort_field(self) -> str | None:
        if isinstance(self.sort, str):
            return self.sort
        return self.name if self.sort and self.value is None else None

    def read(self, row: Any) -> object:
        if self.value:
            return self.value(row)
        *path, last = self.name.split("__")
        owner = reduce(lambda found, step: None if found is None else getattr(found, step), path, row)
        if owner is None:
            return None
        display = getattr(owner, f"get_{last}_display", None)
        return display() if display else getattr(owner, last)

    def text(self, row: Any) -> object:
        if self.html:
            return self.html(row)
        value = self.read(row)
        if self.show:
            return self.show(value)
        return "" if value is None else formats.plain(value)

    def url(self, row: Any) -> str | None:
        if callable(self.link):
            return self.link(row)
        return row.get_absolute_url() if self.link else None


class _Head(NamedTuple):
    label: str | Promise
    numeric: bool
    direction: str
    next_sort: str


class _Cell(NamedTuple):
    label: str | Promise
    style: str
    text: object
    url: str | None


class _Row(NamedTuple):
    cells: list[_Cell]
    style: str


@dataclass
class ListTable:
    queryset: QuerySet[Any]
    columns: Sequence[ListColumn]
    parameters: QueryDict
    _: KW_ONLY
    searchable: Sequence[str] = ()
    filters: forms.BaseForm | None = None
    row_style: Callable[[Any], str] = lambda row: ""
    page_size: int = 50
    counted_ahead: int = 500
    """Rows are counted only so far from the top of the page, since counting them all can take longer than the rest."""

    @property
    def query(self) -> str:
        return self.parameters.get("q", "").strip()

    @property
    def narrowed(self) -> bool:
        return bool(self.query or (self.filters and any(map(self.parameters.get, self.filters.fields))))

    @property
    def sorting(self) -> tuple[str, bool] | None:
        """The field by which the person sorts, and whether from the top down."""
        wanted = self.parameters.get("sort", "")
        fields = (column.sort_field for column in self.columns if column.name == wanted.removeprefix("-"))
        return next(((field, wanted.startswith("-")) for field in fields if field), None)

    @cached_property
    def matches(self) -> QuerySet[Any]:
        found = search(self.queryset, self.searchable, self.query)
        if self.sorting is None:
            return in_stable_order(found)
        field, descending = self.sorting
        return found.order_by(F(field).desc(), "-pk") if descending else found.order_by(F(field).asc(), "pk")

    def counted_rows(self) -> int:
        return max(self.page_size, self.counted_ahead)

    def first_keys(self, count: int) -> Sequence[Any]:
        return list(self.matches.values_list("pk", flat=True)[:count])

    @cached_property
    def page(self) -> "Page[Any]":
        """Its paginator's `more_than` is set where the list goes on beyond what was counted."""
        number = max(1, min(whole_number(self.parameters.get("page")), _LAST_PAGE))
        counted = (number - 1) * self.page_size + self.counted_rows()
        paginator = Paginator(self.first_keys(counted + 1), self.page_size)
        vars(paginator)["more_than"] = counted if paginator.count > counted else None
        page: Page[Any] = paginator.get_page(number)
        page.object_list = rows_with_keys(self.queryset, list(page.object_list))
        return page

    @property
    def heads(self) -> Iterator[_Head]:
        wanted = self.parameters.get("sort", "")
        for column in self._shown:
            direction = {column.name: "ascending", f"-{column.name}": "descending"}.get(wanted, "")
            next_sort = f"-{column.name}" if direction == "ascending" else column.name
            yield _Head(column.label, column.numeric, direction, next_sort if column.sort_field else "")

    @cached_property
    def rows(self) -> list[_Row]:
        return [
            _Row([_Cell(c.label, _style(c), c.text(row), c.url(row)) for c in self._shown], self.row_style(row))
            for row in self.page
        ]

    def export(self) -> tuple[list[object], Iterator[list[object]]]:
        """The header and every matching row, not only this page's."""
        columns = [column for column in self.columns if column.exported]
        rows = ([column.read(row) for column in columns] for row in self.matches.iterator(chunk_size=2000))
        return [column.label for column in columns], rows

    @property
    def _shown(self) -> list[ListColumn]:
        return [column for column in self.columns if column.on_page]


def _style(column: ListColumn) -> str:
    if column.numeric:
        return "num"
    return "code" if column.name.endswith("code") else ""
