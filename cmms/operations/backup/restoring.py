"""Loading a backup into an empty database."""

import json
import shutil
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from django.apps import apps
from django.conf import settings
from django.db import DataError, IntegrityError, connection, transaction
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Model

from cmms.core.errors import InputError
from cmms.core.row_ids import set_last_id
from cmms.core.storage import SCHEMA_LOCK, check_encoding, create_tables, exclusive, migrate
from cmms.operations.backup import layout
from cmms.operations.backup.reading import Backup, damaged, open_backup

_ROWS_AT_ONCE = 500
# Filled by migrating, so they are no sign of anybody's data.
_BOOKKEEPING = {"django_migrations", "django_content_type", "auth_permission"}


def restore_backup(path: Path, *, progress: layout.Progress = lambda done, total: None) -> Backup:
    """All rows arrive in one transaction, so a restore that fails or is killed leaves the database empty."""
    with open_backup(path) as backup:
        settings.DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
        with exclusive(SCHEMA_LOCK):
            check_encoding()
            _refuse_to_overwrite(backup)
            _build_tables(backup)
            try:
                with transaction.atomic():
                    _load(backup, progress)
                    connection.check_constraints()
                    _unpack_files(backup)
            except (DataError, IntegrityError, KeyError, ValueError, TypeError, ArithmeticError) as error:
                raise damaged(path, str(error)) from error
            migrate()
    return backup


def _refuse_to_overwrite(backup: Backup) -> None:
    own = {model._meta.db_table for model in apps.get_models(include_auto_created=True)} | backup.models.keys()
    with connection.cursor() as cursor:
        for name in sorted(set(connection.introspection.table_names()) - _BOOKKEEPING - layout.left_out()):
            cursor.execute(f"SELECT 1 FROM {connection.ops.quote_name(name)} LIMIT 1")
            if cursor.fetchone() or name not in own:
                raise InputError(
                    f"The database is not empty (table {name}), and a restore never overwrites data."
                    " Restore into a new CMMS_DATA_DIR or an empty database."
                )
    for name in backup.files:
        target = Path(settings.MEDIA_ROOT, name)
        if target.exists() and target.read_bytes() != backup.archive.read(layout.MEDIA + name):
            raise InputError(f"{target} exists with other content, and a restore never overwrites data.")


def _build_tables(backup: Backup) -> None:
    """Exactly the backup's tables. Those of an empty database that is at another release are dropped first."""
    if set(MigrationRecorder(connection).applied_migrations()) == backup.migrations:
        return
    cascade = " CASCADE" if connection.vendor == "postgresql" else ""
    with connection.schema_editor() as editor:
        for name in connection.introspection.table_names():
            editor.execute(f"DROP TABLE {editor.quote_name(name)}{cascade}")
    create_tables(backup.models.values(), sorted(backup.migrations))


def _load(backup: Backup, progress: layout.Progress) -> None:
    tables, quote, done = backup.models, connection.ops.quote_name, 0
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":  # with the default 2 MB, index pages are written out again and again
            cursor.execute("PRAGMA cache_size=-200000")
        for name in tables:
            cursor.execute(f"DELETE FROM {quote(name)}")
        for name in _parents_first(tables, backup):
            columns = backup.tables[name]["columns"]
            values = ", ".join(["%s"] * len(columns))
            insert = f"INSERT INTO {quote(name)} ({', '.join(map(quote, columns))}) VALUES ({values})"
            rows = _rows(backup, name, tables[name])
            while chunk := list(islice(rows, _ROWS_AT_ONCE)):
                cursor.executemany(insert, chunk)
                progress(done := done + len(chunk), backup.rows)
            if last_id := backup.tables[name]["last_id"]:
                set_last_id(tables[name], int(last_id))


def _parents_first(tables: dict[str, type[Model]], backup: Backup) -> list[str]:
    """Foreign keys are checked at the end, but SQLite searches for orphans at each insert while there are any."""
    seen: set[str] = set()

    def visit(name: str) -> Iterator[str]:
        if name in backup.tables and name not in seen:
            seen.add(name)
            for field in layout.stored_fields(tables[name]):
                yield from visit(field.related_model._meta.db_table) if field.is_relation else ()
            yield name

    return [name for listed in backup.tables for name in visit(listed)]


def _rows(backup: Backup, name: str, table: type[Model]) -> Iterator[list[Any]]:
    fields = {field.column: field for field in layout.stored_fields(table)}
    columns = backup.tables[name]["columns"]
    decoders = [(place, decode) for place, column in enumerate(columns) if (decode := layout.decoder(fields[column]))]
    with backup.archive.open(layout.table_entry(name)) as lines:
        for line in lines:
            row = json.loads(line)
            if not isinstance(row, list) or len(row) != len(columns):
                raise ValueError(f"a row of {name} has the wrong length")
            for place, decode in decoders:
                if row[place] is not None:
                    row[place] = decode(row[place])
            yield row


def _unpack_files(backup: Backup) -> None:
    for name in backup.files:
        target = Path(settings.MEDIA_ROOT, name)
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = target.with_name(".restoring")
        with backup.archive.open(layout.MEDIA + name) as source, draft.open("wb") as copy:
            shutil.copyfileobj(source, copy)
        draft.replace(target)
