"""Taking an import back."""

from datetime import datetime
from typing import Any

from django.db import IntegrityError, transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from cmms.core.audit import Actor
from cmms.core.errors import InputError
from cmms.core.sheets.words import quote
from cmms.core.writes import assign
from cmms.downtime.models import Reason, Stop
from cmms.exchange.imports import bulk
from cmms.exchange.imports.hiding import only_importer
from cmms.exchange.imports.names import COLUMNS
from cmms.exchange.imports.usage import delete_derived, unused
from cmms.exchange.lists.undoing import undo_list
from cmms.exchange.models import ImportState, LogImport
from cmms.plant.models import Component, Machine, Tool
from cmms.plant.services.outdating import mark_outdated


def check_undoable(record: LogImport) -> None:
    """A later file may have skipped rows because this one had stored them."""
    if not (record.first_start and record.last_start and record.stored_at):
        return
    for later in record.site.imports.filter(
        state=ImportState.DONE,
        stored_at__gt=record.stored_at,
        first_start__lte=record.last_start,
        last_start__gte=record.first_start,
    ).order_by("-stored_at"):
        counts = later.outcome["counts"]
        if counts["updated"] or (counts["unchanged"] and counts["added"]):
            message = _("The later import of %(name)s builds on this one. Undo that first.")
            raise InputError(message % {"name": quote(later.name)})


def undo_import(record: LogImport, *, actor: Actor) -> LogImport:
    """Remove what it added and restore what it changed, except what has since been corrected or used."""
    with only_importer(), bulk.roomy_cache(), transaction.atomic():
        undone = (_undo_log if record.is_log else undo_list)(record, actor=actor)
        record.outcome, record.state = record.outcome | {"undone": undone}, ImportState.UNDONE
        record.save()
    return record


def _undo_log(record: LogImport, *, actor: Actor) -> dict[str, Any]:
    check_undoable(record)
    assert record.stored_at is not None
    added = Stop.objects.filter(machine__site=record.site, logged_at=record.stored_at).exclude(import_key="")
    mark_outdated(added.values_list("machine_id", flat=True).distinct())
    removed = _remove_unused(added.filter(corrected=False, voided=False), actor)
    restored = _restore(record, record.stored_at, actor)
    _remove_names(record, actor)

    counts = record.outcome["counts"]
    kept = counts["added"] + counts["updated"] - removed - restored
    return {"removed": removed, "restored": restored, "kept": kept}


def _restore(record: LogImport, moment: datetime, actor: Actor) -> int:
    changed = Stop.history.filter(history_date=moment, history_type="~").values("id")
    restored = 0
    for stop in list(Stop.objects.filter(pk__in=changed, machine__site=record.site, corrected=False, voided=False)):
        before = Stop.history.filter(id=stop.pk, history_date__lt=moment).first()
        if before is None:
            continue
        machines = [stop.machine_id, before.machine_id]
        assign(stop, {name: getattr(before, name) for name in COLUMNS})
        try:
            with transaction.atomic():
                actor.save(stop)
        except IntegrityError:
            # It was open, and another stop of its category has been opened since.
            continue
        mark_outdated(machines)
        restored += 1
    return restored


def _remove_names(record: LogImport, actor: Actor) -> None:
    """Names that it added go too, unless someone has used or edited them."""
    models_in_order: tuple[Any, ...] = (Reason, Component, Tool, Machine)
    for model in models_in_order:
        if ids := record.added_names.get(model._meta.model_name):
            added = bulk.with_ids(model, ids)
            edited = model.history.filter(id__in=added.values("pk"), history_type="~").values("id")
            _remove_unused(added.exclude(pk__in=edited), actor)


def _remove_unused(rows: QuerySet[Any], actor: Actor) -> int:
    removable = bulk.with_ids(rows.model, list(unused(rows).order_by().values_list("pk", flat=True)))
    delete_derived(removable)
    bulk.record_history(removable, "-", actor, timezone.now())
    return bulk.delete(removable)
