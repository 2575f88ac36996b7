"""What an upgrade must put right before and after its migrations."""

from contextlib import suppress

from django.apps.registry import Apps
from django.db import connection
from django.db.models import AutoField, Max

from cmms.core.row_ids import last_id, set_last_id
from cmms.downtime.hidden import HiddenStops
from cmms.exchange.imports.hiding import discard_abandoned


def discard_unfinished_import() -> None:
    """Its stops may refer to machines that were never added, which a migration would take for damage."""
    if HiddenStops._meta.db_table in connection.introspection.table_names():
        discard_abandoned()


def keep_ids_of_deleted_rows(models: Apps) -> None:
    """SQLite alters a table by copying its rows, and so forgets the ids of the newest rows that were deleted.

    The next new row would get such an id and inherit its history. That history still knows the id.
    """
    if connection.vendor != "sqlite":
        return
    for model in models.get_models():
        if isinstance(key := model._meta.pk, AutoField):
            with suppress(LookupError):
                history = models.get_model(model._meta.app_label, f"historical{model._meta.model_name}")
                known = history._base_manager.aggregate(last=Max(key.name))["last"] or 0
                if known > last_id(model):
                    set_last_id(model, known)
