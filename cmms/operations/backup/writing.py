"""Writing a backup from one snapshot of the database, while others go on writing."""

import json
import os
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import islice
from pathlib import Path
from typing import IO, Any

from django.conf import settings
from django.db import connection, transaction
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Model, QuerySet
from django.utils import timezone

from cmms.core.errors import InputError
from cmms.core.row_ids import last_id
from cmms.downtime.hidden import HiddenStops, IsShown
from cmms.downtime.models import Stop
from cmms.operations.backup import layout

_ROWS_AT_ONCE = 2000
_ROWS_AT_ONCE_WITH_FILES = 10
_UPGRADE_BACKUPS_KEPT = 5


def write_backup(path: Path, *, progress: layout.Progress = lambda done, total: None) -> dict[str, Any]:
    """Returns the manifest. The file appears whole or not at all, and only its owner may read it."""
    _check_target(path)
    handle, draft = tempfile.mkstemp(dir=path.parent, prefix=f".{path.name}.", suffix=".part")
    try:
        with os.fdopen(handle, "wb") as file:
            manifest = _write(file, progress)
            file.flush()
            os.fsync(file.fileno())
        Path(draft).replace(path)
    finally:
        Path(draft).unlink(missing_ok=True)
    return manifest


def _check_target(path: Path) -> None:
    if not path.parent.is_dir():
        raise InputError(f"The folder {path.parent} does not exist.")
    if path.resolve().is_relative_to(Path(settings.MEDIA_ROOT).resolve()):
        raise InputError("A backup cannot lie in the media folder, which it holds.")
    if path.exists() and not (path.is_file() and (not path.stat().st_size or _is_backup(path))):
        raise InputError(f"{path} exists and is not a backup, so it is not overwritten.")


def _is_backup(path: Path) -> bool:
    with suppress(zipfile.BadZipFile), zipfile.ZipFile(path) as archive:
        return archive.comment == layout.PRODUCT.encode()
    return False


def _write(file: IO[bytes], progress: layout.Progress) -> dict[str, Any]:
    manifest: dict[str, Any] = {"product": layout.PRODUCT, "format": layout.FORMAT, "tables": {}, "files": 0}
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=3, strict_timestamps=False) as archive:
        archive.comment = layout.PRODUCT.encode()
        with _snapshot():
            applied = sorted(MigrationRecorder(connection).applied_migrations())
            manifest |= {"created": timezone.now().isoformat(timespec="seconds"), "migrations": applied}
            tables = _kept_rows(layout.tables_at(applied))
            done, total = 0, sum(rows.count() for rows in tables.values())
            for name, rows in sorted(tables.items()):
                table = rows.model
                columns = [field.column for field in layout.stored_fields(table)]
                entry: dict[str, Any] = {"columns": columns, "rows": 0, "last_id": last_id(table)}
                manifest["tables"][name] = entry
                with archive.open(layout.table_entry(name), "w", force_zip64=True) as lines:
                    for count, chunk in _chunks(rows):
                        lines.write(chunk)
                        entry["rows"] += count
                        progress(done := done + count, total)
        # Files come second: each is written before the row that names it, so none that the snapshot names is missed.
        media = Path(settings.MEDIA_ROOT)
        for path in sorted(path for path in media.rglob("*") if path.is_file()):
            with suppress(FileNotFoundError):
                archive.write(path, layout.MEDIA + path.relative_to(media).as_posix(), zipfile.ZIP_STORED)
                manifest["files"] += 1
        archive.writestr(layout.MANIFEST, json.dumps(manifest, indent=1))
    return manifest


@contextmanager
def _snapshot() -> Iterator[None]:
    """A transaction that sees one moment and holds up no writer."""
    if connection.in_atomic_block:  # the caller's own transaction decides what is seen
        yield
        return
    if connection.vendor == "postgresql":
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield
        return
    # Django's own transactions begin by taking SQLite's write lock.
    with connection.cursor() as cursor:
        cursor.execute("BEGIN DEFERRED")
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")


def _kept_rows(tables: dict[str, type[Model]]) -> dict[str, QuerySet[Any]]:
    kept = {name: tables[name]._base_manager.all() for name in tables.keys() - layout.left_out()}
    if HiddenStops._meta.db_table in tables and HiddenStops.objects.exists():
        for table in (Stop, Stop.history.model):
            kept[table._meta.db_table] = kept[table._meta.db_table].filter(IsShown("id"))
    return kept


def _chunks(kept: QuerySet[Any]) -> Iterator[tuple[int, bytes]]:
    fields = layout.stored_fields(kept.model)
    has_files = any(field.get_internal_type() == "BinaryField" for field in fields)
    size = _ROWS_AT_ONCE_WITH_FILES if has_files else _ROWS_AT_ONCE
    encode = json.JSONEncoder(default=layout.encode, separators=(",", ":")).encode
    rows = kept.order_by("pk").values_list(*(field.attname for field in fields)).iterator(size)
    while chunk := list(islice(rows, size)):
        yield len(chunk), "".join([encode(row) + "\n" for row in chunk]).encode("ascii")


def own_folder() -> Path:
    return Path(settings.DATA_DIR, "backups")


def back_up_before_migrating() -> None:
    """Of an embedded database that has a site. On a plant server, its administrator makes this backup."""
    if connection.vendor != "sqlite" or "plant_site" not in connection.introspection.table_names():
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT 1 FROM plant_site LIMIT 1")
        if not cursor.fetchone():
            return
    folder = own_folder()
    folder.mkdir(mode=0o700, exist_ok=True)
    # Named by the state that it holds, so that an upgrade which fails again and again pushes no older backup out.
    applied = MigrationRecorder(connection).migration_qs.latest("applied", "pk")
    path = folder / f"before-upgrade-{applied.applied:%Y%m%d-%H%M%S}-{applied.pk}.zip"
    print(f"Backing up to {path} before the database is upgraded.", file=sys.stderr)
    write_backup(path)
    for old in sorted(folder.glob("before-upgrade-*.zip"))[:-_UPGRADE_BACKUPS_KEPT]:
        old.unlink()
