"""The counters from which tables number their rows."""

from collections.abc import Sequence

from django.db import connection, models, transaction

__all__ = ["last_id", "reserve_ids", "set_last_id"]


def last_id(table: type[models.Model]) -> int:
    """The highest id ever given out. Were a deleted row's id given again, the new row would inherit its history."""
    key, name = table._meta.pk, table._meta.db_table
    if not isinstance(key, models.AutoField):
        return 0
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s))", [name, key.column])
        else:
            cursor.execute("SELECT max(seq) FROM sqlite_sequence WHERE name = %s", [name])
        given = cursor.fetchone()[0]
    return max(given or 0, table._base_manager.aggregate(last=models.Max("pk"))["last"] or 0)


def set_last_id(table: type[models.Model], last: int) -> None:
    key, name = table._meta.pk, table._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SELECT setval(pg_get_serial_sequence(%s, %s), %s)", [name, key.column, last])
        else:
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [name])
            cursor.execute("INSERT INTO sqlite_sequence (name, seq) VALUES (%s, %s)", [name, last])


def reserve_ids(table: type[models.Model], count: int) -> Sequence[int]:
    """Rising ids that no other row will get. On SQLite they have no gaps."""
    if not count:
        return ()
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            draw = "SELECT nextval((SELECT pg_get_serial_sequence(%s, %s)::regclass)) FROM generate_series(1, %s)"
            cursor.execute(draw, [table._meta.db_table, table._meta.pk.column, count])
            return sorted(pk for (pk,) in cursor.fetchall())
    with transaction.atomic():
        last = last_id(table)
        set_last_id(table, last + count)
    return range(last + 1, last + count + 1)
