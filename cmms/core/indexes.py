"""Telling SQLite which index to read.

It keeps no statistics here, so to it a filter that passes half of a table looks as good as one that passes ten rows.
PostgreSQL knows better, and is told nothing.
"""

from typing import Any, TypeVar

from django.db import connection
from django.db.models import QuerySet
from django.db.models.sql.datastructures import BaseTable

__all__ = ["by_index", "by_key", "is_by_key", "plans_by_itself"]

_NO_INDEX = "NOT INDEXED"

Rows = TypeVar("Rows", bound=QuerySet[Any])


def plans_by_itself() -> bool:
    return connection.vendor != "sqlite"


def by_index(rows: Rows, name: str) -> Rows:
    """A partial index serves only if the query repeats its condition, and that condition has no parameter."""
    return _read_by(rows, f'INDEXED BY "{name}"')


def by_key(rows: Rows) -> Rows:
    """For rows that are named by their keys, or read in the order of their keys."""
    return _read_by(rows, _NO_INDEX) if rows.model._meta.auto_field else rows


def is_by_key(rows: QuerySet[Any]) -> bool:
    return any(getattr(table, "clause", "") == _NO_INDEX for table in rows.query.alias_map.values())


class _TableWithIndex(BaseTable):
    def __init__(self, table_name: str, alias: str | None, clause: str) -> None:
        super().__init__(table_name, alias)
        self.clause = clause

    def as_sqlite(self, compiler: Any, connection: Any) -> Any:
        table, parameters = self.as_sql(compiler, connection)
        return f"{table} {self.clause}", parameters

    def relabeled_clone(self, change_map: Any) -> "_TableWithIndex":
        return _TableWithIndex(self.table_name, change_map.get(self.table_alias, self.table_alias), self.clause)

    @property
    def identity(self) -> Any:
        return BaseTable, self.table_name, self.table_alias


def _read_by(rows: Rows, clause: str) -> Rows:
    rows = rows.all()
    alias = rows.query.get_initial_alias()
    rows.query.alias_map[alias] = _TableWithIndex(rows.model._meta.db_table, alias, clause)
    return rows
