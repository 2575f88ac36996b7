"""What is in a backup, and how values are written in it."""

import base64
from collections.abc import Callable, Collection
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.apps import apps
from django.db import DEFAULT_DB_ALIAS, connections, models
from django.db.migrations.loader import MigrationLoader

FORMAT = 1
PRODUCT = "Wrenchbook"
MANIFEST = "manifest.json"
MEDIA = "media/"

Progress = Callable[[int, int], object]
"""Gets the rows done so far, and their total."""
Migrations = set[tuple[str, str]]

_MICROSECOND = timedelta(microseconds=1)
_DECODERS: dict[str, Callable[[Any], object]] = {
    "BinaryField": base64.b64decode,
    "DateField": date.fromisoformat,
    "DateTimeField": datetime.fromisoformat,
    "DecimalField": Decimal,
    "DurationField": lambda microseconds: microseconds * _MICROSECOND,
    "TimeField": time.fromisoformat,
    "UUIDField": UUID,
}


def table_entry(name: str) -> str:
    return f"tables/{name}.jsonl"


def tables_at(migrations: Collection[tuple[str, str]]) -> dict[str, type[models.Model]]:
    """The tables as they are after these migrations, whatever today's models say."""
    loader = MigrationLoader(None)
    if any(key not in loader.graph.nodes for key in migrations):  # some have since been squashed
        loader = MigrationLoader(None, replace_migrations=False)
    nodes = [key for key in migrations if key in loader.graph.nodes]
    found = loader.project_state(nodes).apps.get_models(include_auto_created=True) if nodes else []
    return {model._meta.db_table: model for model in found if model._meta.managed and not model._meta.proxy}


def left_out() -> set[str]:
    """Caches, which are rebuilt, and sign-ins, which must not travel."""
    caches = {model._meta.db_table for model in apps.get_models() if not getattr(model, "backed_up", True)}
    return caches | {"django_session", "axes_accessattempt", "axes_accessattemptexpiration"}


def stored_fields(table: type[models.Model]) -> list[Any]:
    return [field for field in table._meta.local_concrete_fields if not field.generated]


def encode(value: object) -> object:
    """For what JSON has no type of its own."""
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        return value // _MICROSECOND
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode("ascii")
    if isinstance(value, Decimal | UUID):
        return str(value)
    raise TypeError(f"A backup cannot hold a {type(value).__name__}.")


def decoder(field: Any) -> Callable[[Any], object] | None:
    """From a value in the file, other than null, to one for the database. None where they are the same."""
    while field.is_relation:
        field = field.target_field
    kind, database = field.get_internal_type(), connections[DEFAULT_DB_ALIAS]
    if decode := _DECODERS.get(kind):
        return lambda value: field.get_db_prep_save(decode(value), database)
    if kind in ("JSONField", "GenericIPAddressField"):
        return lambda value: field.get_db_prep_save(value, database)
    return None
