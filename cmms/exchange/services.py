"""The steps that people take with an upload. Each is asked for here, and done by a job."""

from collections.abc import Iterable
from pathlib import PurePosixPath
from typing import Any

from django.core.files import File
from django.db import transaction
from django.db.models import F
from django.http import HttpRequest
from django.utils import translation
from django.utils.crypto import get_random_string
from django.utils.translation import gettext as _

from cmms.core.audit import Actor
from cmms.core.errors import InputError
from cmms.core.sheets.limits import check_size
from cmms.downtime.models import Reason
from cmms.downtime.services.reasons import save_reason
from cmms.exchange.jobs import IMPORT_STEP, LIST_AT_ONCE, step_arguments
from cmms.exchange.logs.options import ReaderOptions
from cmms.exchange.models import ImportKind, ImportState, LogImport
from cmms.jobs.models import BackgroundJob
from cmms.jobs.queue import enqueue, open_job
from cmms.jobs.waiting import run_and_wait, wait_for
from cmms.plant.models import Site

__all__ = [
    "accept_import",
    "adjust_import",
    "change_kind",
    "discard_import",
    "import_at_once",
    "job_of",
    "offer_reasons",
    "reasons_to_offer",
    "request_undo",
    "stale_message",
    "start_import",
    "wait_if_small",
]

_SMALL_FILE_BYTES = 300_000
_FEW_ROWS = 5000
_MOST_REASONS = 40


@transaction.atomic
def start_import(
    site: Site, upload: "File[Any]", *, actor: Actor, kind: str = ImportKind.LOG, options: ReaderOptions | None = None
) -> LogImport:
    """The options are added to those with which a file of the same headers was last accepted."""
    check_size(upload.size)
    record = LogImport(site=site, kind=kind, name=_file_name(upload), outcome={"unread": True})
    record.options, record.created_by_id = options.as_json() if options else {}, actor.user.pk if actor.user else None
    record.save()
    _ask(record, ImportState.DRAFT, ImportState.READING, actor)
    record.file.save(get_random_string(24), upload)
    return record


@transaction.atomic
def adjust_import(
    record: LogImport,
    options: ReaderOptions,
    *,
    add_machines: bool,
    actor: Actor,
    revision: int | None = None,
    notice: str = "",
) -> LogImport:
    """Read the file again. `notice` stands above the new preview."""
    outcome = record.outcome | {"next_notice": notice}
    values = {"options": options.as_json(), "add_machines": add_machines, "outcome": outcome}
    return _ask(record, ImportState.DRAFT, ImportState.READING, actor, revision, **values)


@transaction.atomic
def change_kind(record: LogImport, kind: str, *, actor: Actor, revision: int | None = None) -> LogImport:
    values = {"kind": kind, "options": {}, "outcome": {"unread": True}}
    return _ask(record, ImportState.DRAFT, ImportState.READING, actor, revision, **values)


@transaction.atomic
def accept_import(
    record: LogImport, *, actor: Actor, skip_invalid: bool = False, revision: int | None = None
) -> LogImport:
    """With the `revision` of a preview, nothing is stored unless it comes out as that preview showed."""
    if record.state == ImportState.DRAFT:
        if "counts" not in record.outcome:
            raise InputError(_("The file cannot be read yet, so there is nothing to accept."))
        if record.outcome["counts"]["invalid"] and not skip_invalid:
            message = _("Nothing was stored, since some rows have problems. Correct them, or skip them.")
            raise InputError(message, field="skip_invalid")
    outcome = record.outcome | {"promised": None if revision is None else record.outcome.get("digest")}
    return _ask(
        record, ImportState.DRAFT, ImportState.STORING, actor, revision, skip_invalid=skip_invalid, outcome=outcome
    )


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


def _ask(
    record: LogImport, expected: ImportState, step: ImportState, actor: Actor, seen: int | None = None, **values: Any
) -> LogImport:
    asked = {"asked_by": actor.user, "asked_via": actor.via, "language": translation.get_language() or "en"}
    as_seen = LogImport.objects.filter(pk=record.pk, state=expected, revision=record.revision if seen is None else seen)
    claimed = as_seen.update(state=step, revision=F("revision") + 1, **asked, **values)
    record.refresh_from_db()
    if not claimed and record.state == expected:
        raise InputError(stale_message(), field="revision")
    if not claimed:
        raise InputError(
            _("That cannot be done now. The import's state is: %(state)s.") % {"state": record.get_state_display()}
        )
    enqueue(IMPORT_STEP, record.site_id, step_arguments(record), actor=actor)
    return record


def stale_message() -> str:
    return _(
        "This import was changed in another window, so nothing that you chose here was applied or stored. "
        "Look at it again."
    )


def job_of(record: LogImport) -> BackgroundJob | None:
    return open_job(IMPORT_STEP, record.site_id, step_arguments(record)) if record.is_pending else None


def wait_if_small(record: LogImport, seconds: float, request: HttpRequest | None = None) -> LogImport:
    """Have the pending step begun, and wait for it if it should be quick. Call it outside a transaction."""
    if job := job_of(record):
        wait_for(job, seconds if _is_small(record) else 0, request)
    if record.is_pending:
        record.refresh_from_db()
    return record


def _is_small(record: LogImport) -> bool:
    if record.state == ImportState.UNDOING:
        return bool(record.outcome["counts"]["added"] + 10 * record.outcome["counts"]["updated"] <= _FEW_ROWS)
    name = record.file.name
    return not name or not record.file.storage.exists(name) or record.file.size <= _SMALL_FILE_BYTES


def import_at_once(
    site: Site, kind: str, upload: "File[Any]", options: ReaderOptions, *, actor: Actor, request: HttpRequest
) -> dict[str, Any]:
    """Store a list with no preview, all or nothing, and return the outcome. It can be undone like any other."""
    check_size(upload.size)
    arguments = {"kind": kind, "name": _file_name(upload), "options": options.as_json()}
    job = run_and_wait(LIST_AT_ONCE, site.pk, arguments, actor=actor, upload=upload, request=request)
    return dict(job.result or {})


def _file_name(upload: "File[Any]") -> str:
    return PurePosixPath(upload.name or "log").name[-255:]


def reasons_to_offer(record: LogImport) -> dict[Reason, int | None]:
    """The commonest of the reasons that a stored log added, and that operators are not offered yet, with its rows."""
    added = record.added_names.get("reason", []) if record.state == ImportState.DONE else []
    # Earlier releases did not count them.
    uses = dict(record.outcome.get("new_reasons") or ((pk, None) for pk in added[:_MOST_REASONS])) if added else {}
    reasons = Reason.objects.filter(site=record.site_id, offered=False, pk__in=uses)
    commonest = sorted(reasons, key=lambda reason: (-(uses[reason.pk] or 0), reason.name_key))
    return {reason: uses[reason.pk] for reason in commonest[:_MOST_REASONS]}


@transaction.atomic
def offer_reasons(reasons: Iterable[Reason], *, actor: Actor) -> None:
    for reason in reasons:
        reason.offered = True
        save_reason(reason, actor=actor)
