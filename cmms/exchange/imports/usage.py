"""Whether anyone has built on a row, in which case no undo may take it away."""

from collections.abc import Collection, Iterator
from typing import Any

from django.db import models
from django.db.models import Exists, OuterRef, QuerySet

# What the product makes by itself, and nobody has entered: these, and all that backups leave out.
_DERIVED = {"plant.Outdated", "alerts.Alert", "alerts.AlertNotice"}


def unused(rows: QuerySet[Any], *, own: Collection[str] = ()) -> QuerySet[Any]:
    """Those to which no row of any app refers, apart from history, caches and the models named in `own`."""
    for referrer, field, is_derived in _references(rows.model):
        if referrer._meta.label not in own and not is_derived:
            rows = rows.exclude(Exists(referrer._base_manager.filter(**{field: OuterRef("pk")})))
    return rows


def delete_derived(rows: QuerySet[Any]) -> None:
    for referrer, field, is_derived in _references(rows.model):
        if is_derived:
            referrer._base_manager.filter(**{f"{field}__in": rows}).delete()


def _references(model: type[models.Model]) -> Iterator[tuple[Any, str, bool]]:
    for relation in model._meta.get_fields(include_hidden=True):
        if isinstance(relation, models.ManyToOneRel) and relation.on_delete is not models.DO_NOTHING:
            referrer: Any = relation.related_model
            is_derived = referrer._meta.label in _DERIVED or not getattr(referrer, "backed_up", True)
            yield referrer, relation.field.name, is_derived and relation.on_delete is models.CASCADE


def is_unused(row: models.Model, *, own: Collection[str] = ()) -> bool:
    return unused(type(row)._base_manager.filter(pk=row.pk), own=own).exists()
