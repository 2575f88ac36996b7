"""Writing stops and their history by the million, since model instances would hold the write lock for minutes."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import datetime, timedelta
from typing import Any

from django.db import connection, models
from django.db.models import F, QuerySet, Value
from django.db.models.functions import Cast

from cmms.core.audit import Actor
from cmms.downtime.models import Stop

_CACHE_KILOBYTES = 300_000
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
    return None if moment is None else str(_EPOCH + timedelta(0, 0, moment))


def insert_stops(names: Sequence[str], rows: Iterable[Sequence[Any]], shared: Mapping[str, object]) -> None:
    """`rows` hold the named columns as the database takes them; every other column is as in `Stop(**shared)`."""
    template = Stop(**shared)
    others = [field for field in Stop._meta.concrete_fields if field.attname not in names and not field.primary_key]
    constants = [field.get_db_prep_save(getattr(template, field.attname), connection) for field in others]
    columns = [*names, *(field.attname for field in others)]
    target, whole_rows = f"{_table(Stop)} ({_listed(columns)})", [(*row, *constants) for row in rows]
    with connection.cursor() as cursor:
        if connection.vendor != "postgresql":
            cursor.executemany(f"INSERT INTO {target} VALUES ({', '.join(['%s'] * len(columns))})", whole_rows)
            return
        # With a statement for each row, PostgreSQL would spend most of its time in planning them.
        with connection.wrap_database_errors, cursor.copy(f"COPY {target} FROM STDIN") as copy:
            for row in whole_rows:
                copy.write_row(row)


def update_stops(names: Sequence[str], rows: Iterable[Sequence[Any]]) -> int:
    """Each row ends with the stop's id. Returns how many were changed: one corrected in the meantime is not."""
    assignments = ", ".join(f"{connection.ops.quote_name(name)} = %s" for name in names)
    with connection.cursor() as cursor:
        cursor.executemany(f"UPDATE {_table(Stop)} SET {assignments} WHERE id = %s AND NOT corrected", list(rows))
        return int(cursor.rowcount)


def delete_stops(stops: QuerySet[Stop]) -> int:
    """For stops to which nothing refers."""
    select, parameters = stops.order_by().values("pk").query.sql_with_params()
    with connection.cursor() as cursor:
        cursor.execute(f"DELETE FROM {_table(Stop)} WHERE id IN ({select})", parameters)
        return int(cursor.rowcount)


def record_history(stops: QuerySet[Stop], change: str, actor: Actor, moment: datetime) -> None:
    """Copy the stops as they are now into their history. `change` is "+", "~" or "-"."""
    history = Stop.history.model
    signature = {
        "history_date": Value(moment),
        "history_type": Value(change),
        "history_change_reason": Value(actor.via),
        "history_user_id": Cast(Value(actor.user.pk if actor.user else None), models.BigIntegerField()),
    }
    columns = [field.attname for field in history._meta.concrete_fields if not field.primary_key]
    selected = stops.order_by().values_list(*(signature.get(name, F(name)) for name in columns))
    select, parameters = selected.query.sql_with_params()
    with connection.cursor() as cursor:
        cursor.execute(f"INSERT INTO {_table(history)} ({_listed(columns)}) {select}", parameters)


def _table(model: type[models.Model]) -> str:
    return connection.ops.quote_name(model._meta.db_table)


def _listed(columns: Iterable[str]) -> str:
    return ", ".join(map(connection.ops.quote_name, columns))
