"""The steps that people take with an uploaded log. Each is asked for here, and done by `finish_if_small` or a sweep."""

from pathlib import PurePosixPath
from typing import Any

from django.core.files import File
from django.db import transaction
from django.utils import translation
from django.utils.crypto import get_random_string
from django.utils.translation import gettext as _

from cmms.core.audit import Actor
from cmms.core.errors import InputError
from cmms.core.sheets.limits import check_size
from cmms.core.storage import exclusive
from cmms.exchange.logs.options import ReaderOptions
from cmms.exchange.models import ImportState, LogImport
from cmms.plant.models import Site

__all__ = ["accept_import", "adjust_import", "discard_import", "finish_if_small", "request_undo", "start_import"]

JOB_LOCK = "imports"
_SMALL_FILE_BYTES = 300_000
_FEW_STOPS = 5000


@transaction.atomic
def start_import(
    site: Site, upload: "File[Any]", *, actor: Actor, options: ReaderOptions | None = None, add_machines: bool = False
) -> LogImport:
    """Without options, those are used with which a file of the same headers was last accepted."""
    check_size(upload.size)
    record = LogImport(site=site, name=PurePosixPath(upload.name or "log").name[-255:], add_machines=add_machines)
    record.options, record.created_by_id = options.as_json() if options else {}, actor.user.pk if actor.user else None
    record.file.save(get_random_string(24), upload)
    return _ask(record, ImportState.DRAFT, ImportState.READING, actor)


@transaction.atomic
def adjust_import(record: LogImport, options: ReaderOptions, *, add_machines: bool, actor: Actor) -> LogImport:
    return _ask(
        record, ImportState.DRAFT, ImportState.READING, actor, options=options.as_json(), add_machines=add_machines
    )


@transaction.atomic
def accept_import(record: LogImport, *, actor: Actor, skip_invalid: bool = False) -> LogImport:
    if record.state == ImportState.DRAFT:
        if "counts" not in record.outcome:
            raise InputError(_("The file cannot be read yet, so there is nothing to accept."))
        if record.outcome["counts"]["invalid"] and not skip_invalid:
            message = _("Nothing was stored, since some rows have problems. Correct them, or skip them.")
            raise InputError(message, field="skip_invalid")
    return _ask(record, ImportState.DRAFT, ImportState.STORING, actor, skip_invalid=skip_invalid)


@transaction.atomic
def request_undo(record: LogImport, *, actor: Actor) -> LogImport:
    from cmms.exchange.imports.undoing import check_undoable

    check_undoable(record)
    outcome = {key: value for key, value in record.outcome.items() if key != "error"}
    return _ask(record, ImportState.DONE, ImportState.UNDOING, actor, outcome=outcome)


@transaction.atomic
def discard_import(record: LogImport) -> None:
    if not LogImport.objects.filter(pk=record.pk, state=ImportState.DRAFT).delete()[0]:
        raise InputError(_("Only an import that has not been accepted can be discarded."))
    if record.file:
        transaction.on_commit(lambda: record.file.delete(save=False), robust=True)


def _ask(record: LogImport, expected: ImportState, step: ImportState, actor: Actor, **values: Any) -> LogImport:
    asked = {"asked_by": actor.user, "asked_via": actor.via, "language": translation.get_language() or "en"}
    claimed = LogImport.objects.filter(pk=record.pk, state=expected).update(state=step, attempts=0, **asked, **values)
    record.refresh_from_db()
    if not claimed:
        raise InputError(
            _("That cannot be done now. The import's state is: %(state)s.") % {"state": record.get_state_display()}
        )
    return record


def finish_if_small(record: LogImport) -> LogImport:
    """Do the step asked for at once, if it is quick and no job is running. Call it outside a transaction."""
    if record.is_pending and _is_small(record):
        from cmms.exchange.imports.jobs import carry_out

        with exclusive(JOB_LOCK, wait=False) as held:
            record.refresh_from_db()
            if held and record.is_pending:
                carry_out(record)
    return record


def _is_small(record: LogImport) -> bool:
    if record.state == ImportState.UNDOING:
        return bool(record.outcome["counts"]["added"] + 10 * record.outcome["counts"]["updated"] <= _FEW_STOPS)
    name = record.file.name
    return not name or not record.file.storage.exists(name) or record.file.size <= _SMALL_FILE_BYTES
