"""One file with all data and photos, which loads into SQLite or PostgreSQL in this and every later release.

It is a ZIP archive: `manifest.json`, a file of JSON lines for each table, and the media folder. The manifest names the
migrations that had been applied, so a restore builds exactly those tables, fills them and migrates on from there.
"""

from cmms.operations.backup.restoring import restore_backup
from cmms.operations.backup.upgrading import discard_unfinished_import, keep_ids_of_deleted_rows
from cmms.operations.backup.writing import back_up_before_migrating, write_backup

__all__ = [
    "back_up_before_migrating",
    "discard_unfinished_import",
    "keep_ids_of_deleted_rows",
    "restore_backup",
    "write_backup",
]
