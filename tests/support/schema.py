"""A database's schema as plain values, to compare the two ways in which one is made."""

import re
from unittest.mock import patch

from django.apps import apps
from django.db import connection
from django.db.migrations.state import ProjectState

FILLED_BY_DJANGO = {"django_migrations", "django_content_type", "auth_permission"}

_POSTGRESQL = """
SELECT c.relname, concat_ws(' ', a.attname, format_type(a.atttypid, a.atttypmod), 'not null:', a.attnotnull,
        'identity:', a.attidentity, 'generated:', a.attgenerated, a.attcollation::regcollation,
        pg_get_expr(d.adbin, d.adrelid))
    FROM pg_class c JOIN pg_attribute a ON a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped
    LEFT JOIN pg_attrdef d ON (d.adrelid, d.adnum) = (c.oid, a.attnum)
    WHERE c.relnamespace = 'public'::regnamespace AND c.relkind IN ('r', 'v', 'm')
UNION ALL SELECT conrelid::regclass::text, concat('CONSTRAINT ', conname, ' ', pg_get_constraintdef(oid))
    FROM pg_constraint WHERE connamespace = 'public'::regnamespace
UNION ALL SELECT tablename, indexdef FROM pg_indexes WHERE schemaname = 'public'
UNION ALL SELECT tgrelid::regclass::text, pg_get_triggerdef(oid) FROM pg_trigger WHERE NOT tgisinternal
UNION ALL SELECT 'function', proname FROM pg_proc WHERE pronamespace = 'public'::regnamespace
UNION ALL SELECT 'extension', extname FROM pg_extension
"""


def schema():
    """A sorted line for each column, constraint, index, view and trigger, since a migration adds columns at the end."""
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(_POSTGRESQL)
            parts = cursor.fetchall()
        else:
            cursor.execute("SELECT tbl_name, sql FROM sqlite_master WHERE sql IS NOT NULL")
            parts = [(table, part) for table, sql in cursor.fetchall() for part in _sqlite_parts(sql)]
    declared = {each.name for model in apps.get_models() for each in (*model._meta.indexes, *model._meta.constraints)}

    def unless_made_up(found):
        """A name that Django or the database made up stays when its column is renamed, and nothing relies on it."""
        return found[0] if found[2] in declared else found[1]

    named = re.compile(r'\b(INDEX|CONSTRAINT) "?(\w+)"?')
    lines = (f"{table}: {named.sub(unless_made_up, part)}" for table, part in parts)
    # Django's own model and migration disagree on the width of this one key. The product never fills that table.
    return sorted(
        line.replace("auth_group_permissions: id integer", "auth_group_permissions: id bigint") for line in lines
    )


def _sqlite_parts(sql):
    """A table's statement, cut at the commas between its columns and constraints."""
    if not sql.startswith("CREATE TABLE"):
        return [sql]
    parts, depth = [""], 0
    for character in sql[sql.index("(") + 1 : sql.rindex(")")]:
        depth += (character == "(") - (character == ")")
        if character == "," and not depth:
            parts.append("")
        else:
            parts[-1] += character
    return [part.strip() for part in parts]


def quick_migrations():
    """After each step Django rebuilds every related model, which is most of a migration's time.

    This rebuilds only the changed one; a `RunPython` still gets them all anew. The test of upgrading a release's data
    folder does without, so every new migration also runs exactly as it does in a plant.
    """

    def changed_model(state, app_label, model_name, delay=False):
        state.is_delayed = True
        return {(app_label, model_name)}

    return patch.object(ProjectState, "_find_reload_model", changed_model)


def _state():
    from django.db.migrations.recorder import MigrationRecorder

    rows = {}
    with connection.cursor() as cursor:
        for table in set(connection.introspection.table_names()) - FILLED_BY_DJANGO:
            cursor.execute(f"SELECT count(*) FROM {connection.ops.quote_name(table)}")
            rows[table] = cursor.fetchone()[0]
    return {"schema": schema(), "rows": rows, "applied": sorted(MigrationRecorder(connection).applied_migrations())}


def _empty_the_database():
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("DROP SCHEMA public CASCADE; CREATE SCHEMA public")
    else:
        connection.close()
        connection.settings_dict["NAME"].unlink()


def both_ways():
    from django.core.management import call_command

    from cmms.core.storage import prepare_storage

    assert not connection.introspection.table_names(), "this is for an empty database"
    prepare_storage()
    from_models = _state()
    _empty_the_database()
    with quick_migrations():
        call_command("migrate", verbosity=0, skip_checks=True)
    return {"from models": from_models, "migrated": _state()}
