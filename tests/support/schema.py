"""An SQLite database's tables as plain values. Run as a module, it prepares a database and prints them as JSON."""

import json

import django
from django.db import connection


def schema():
    """Each table's and index's statement as sorted parts, since a migration adds its columns at the end."""
    with connection.cursor() as cursor:
        statements = cursor.execute("SELECT name, sql FROM sqlite_master WHERE sql IS NOT NULL").fetchall()
    parts = {name: sql.replace(" (", ", ", 1).removesuffix(")").split(", ") for name, sql in statements}
    return {name: sorted(each) if each[0].startswith("CREATE TABLE") else each for name, each in parts.items()}


if __name__ == "__main__":
    django.setup()
    from django.db.migrations.executor import MigrationExecutor

    from cmms.core.storage import prepare_storage

    prepare_storage()
    executor = MigrationExecutor(connection)
    print(json.dumps({"schema": schema(), "pending": len(executor.migration_plan(executor.loader.graph.leaf_nodes()))}))
