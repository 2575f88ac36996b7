"""Writing rows and their history by the million, since model instances would hold the write lock for minutes."""

import json
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime, timedelta
from functools import lru_cache
from itertools import chain
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connection, connections, models
from django.db.models import F, QuerySet, Value
from django.db.models.expressions import RawSQL
from django.db.models.functions import Cast

from cmms.core.audit import Actor
from cmms.downtime.models import Stop
from reliability.clock import DAY

_CACHE_KILOBYTES = 300_000
_ROWS_IN_A_STATEMENT = 500
_EPOCH = datetime(1970, 1, 1)


@contextmanager
def roomy_cache() -> Iterator[None]:
    """With SQLite's 2 MB, nearly every row would write a page of each index to disk and read another back."""
    if connection.vendor != "sqlite":
        yield
        return
    with connection.cursor() as cursor:
        usual = int(cursor.execute("PRAGMA cache_size").fetchone()[0])
        cursor.execute(f"PRAGMA cache_size = -{_CACHE_KILOBYTES}")
        try:
            yield
        finally:
            connection.connection.execute(f"PRAGMA cache_size = {usual}")


def time_text(moment: int | None) -> str | None:
    """An instant as SQLite stores it, and as PostgreSQL reads it on Django's connections, which are in UTC."""
    return None if moment is None else _day_text(moment // DAY) + _clock_text(moment % DAY)


@lru_cache(maxsize=1024)
def _day_text(day: int) -> str:
    return f"{(_EPOCH + timedelta(day)).date()} "


@lru_cache(maxsize=2048)
def _clock_text(microseconds: int) -> str:
    return str((_EPOCH + timedelta(microseconds=microseconds)).time())


def columns_of(model: type[models.Model]) -> list[str]:
    return [field.attname for field in _written_fields(model)]


def column_values(row: models.Model) -> list[Any]:
    """The `columns_of` an unsaved row, as the database takes them."""
    database = connections[DEFAULT_DB_ALIAS]
    return [field.get_db_prep_save(field.pre_save(row, True), database) for field in _written_fields(type(row))]


def with_ids(model: type[models.Model], ids: list[int]) -> QuerySet[Any]:
    """Any number of rows, hidden ones too, with the ids as one parameter."""
    if connection.vendor == "postgresql":
        return model._base_manager.filter(pk__in=RawSQL("SELECT unnest(%s::bigint[])", [ids]))
    return model._base_manager.filter(pk__in=RawSQL("SELECT value FROM json_each(%s)", [json.dumps(ids)]))


def insert(model: type[models.Model], columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    """With a statement for each row, either database would spend much of its time in setting them up."""
    target = f"{_table(model)} ({_listed(columns)})"
    with connection.cursor() as cursor, connection.wrap_database_errors:
        if connection.vendor == "postgresql":
            with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
            return
        database, one_row = connection.connection, f"({', '.join('?' * len(columns))})"
        size = min(database.getlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER) // len(columns), _ROWS_IN_A_STATEMENT)
        for first in range(0, len(rows), size):
            batch = rows[first : first + size]
            statement = f"INSERT INTO {target} VALUES {', '.join([one_row] * len(batch))}"
            database.execute(statement, list(chain.from_iterable(batch)))


def update_stops(names: Sequence[str], rows: Iterable[Sequence[Any]]) -> int:
    """Each row ends with the stop's id. Returns how many were changed: one corrected in the meantime is not."""
    assignments = ", ".join(f"{connection.ops.quote_name(name)} = %s" for name in names)
    with connection.cursor() as cursor:
        cursor.executemany(f"UPDATE {_table(Stop)} SET {assignments} WHERE id = %s AND NOT corrected", list(rows))
        return int(cursor.rowcount)


def delete(rows: QuerySet[Any]) -> int:
    """For rows to which nothing refers."""
    select, parameters = rows.order_by().values("pk").query.sql_with_params()
    with connection.cursor() as cursor:
        cursor.execute(f"DELETE FROM {_table(rows.model)} WHERE id IN ({select})", parameters)
        return int(cursor.rowcount)


def record_history(rows: QuerySet[Any], change: str, actor: Actor, moment: datetime) -> None:
    """Copy the rows as they are now into their history. `change` is "+", "~" or "-"."""
    history = rows.model.history.model
    signature = {
        "history_date": Value(moment),
        "history_type": Value(change),
        "history_change_reason": Value(actor.via),
        "history_user_id": Cast(Value(actor.user.pk if actor.user else None), models.BigIntegerField()),
    }
    columns = [name for name in columns_of(history) if name != "history_id"]
    selected = rows.order_by().values_list(*(signature.get(name, F(name)) for name in columns))
    select, parameters = selected.query.sql_with_params()
    with connection.cursor() as cursor:
        cursor.execute(f"INSERT INTO {_table(history)} ({_listed(columns)}) {select}", parameters)


def _written_fields(model: type[models.Model]) -> list[Any]:
    return [field for field in model._meta.concrete_fields if not field.generated]


def _table(model: type[models.Model]) -> str:
    return connection.ops.quote_name(model._meta.db_table)


def _listed(columns: Iterable[str]) -> str:
    return ", ".join(map(connection.ops.quote_name, columns))
