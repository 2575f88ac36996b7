"""The slow steps of an upload, whatever its kind: reading it for the preview, storing it, and undoing it."""

from contextlib import suppress
from typing import Any

from django.db import transaction
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from cmms.core.audit import Actor
from cmms.core.errors import InputError
from cmms.core.progress import Progress
from cmms.core.sheets.files import read_grids
from cmms.core.sheets.grid import Grid
from cmms.exchange.imports.mappings import recall, recall_aliases, remember
from cmms.exchange.imports.meanwhile import until_settled
from cmms.exchange.imports.planning import plan_import, reader_plant
from cmms.exchange.imports.storing import store_plan
from cmms.exchange.imports.undoing import undo_import
from cmms.exchange.kinds import LISTS
from cmms.exchange.lists.columns import find_list
from cmms.exchange.lists.options import ListOptions
from cmms.exchange.lists.running import ListResult, run_list
from cmms.exchange.lists.storing import record_list
from cmms.exchange.logs.findings import Findings
from cmms.exchange.logs.options import ReaderOptions
from cmms.exchange.logs.questions import questions_of
from cmms.exchange.logs.tables.finding import candidate_tables, find_log_tables, widest_row
from cmms.exchange.models import PENDING, ImportState, LogImport
from cmms.jobs.work import Work


def run_step(work: Work) -> None:
    """Do the step that a record is waiting for. What is wrong with the file ends up in its outcome."""
    record = LogImport.objects.filter(state__in=PENDING, **work.arguments).first()
    if record is None:
        return
    actor = Actor(record.asked_by, record.asked_via)
    with translation.override(record.language):
        if record.state == ImportState.UNDOING:
            undo_import(record, actor=actor)
        else:
            _FileStep(record, actor, work.progress).run()


class _FileStep:
    """`about` learns the sheets and headers first, so that the mapping can be adjusted even if reading fails."""

    def __init__(self, record: LogImport, actor: Actor, progress: Progress) -> None:
        self.record, self.actor, self.progress = record, actor, progress
        self.asked = record.outcome
        self.about: dict[str, Any] = {"notice": notice} if (notice := self.asked.get("next_notice")) else {}

    def run(self) -> None:
        record, storing = self.record, self.record.state == ImportState.STORING
        try:
            grids = self._grids()
            step = self._log if record.is_log else self._list
            if until_settled(lambda: step(grids, storing)):
                return
        except InputError as error:
            self.about["error"] = {"message": error.message, "option": error.field or ""}
            if questions := questions_of(error):
                self.about["questions"] = [question.as_json() for question in questions]
        draft = {"state": ImportState.DRAFT, "outcome": self.about, "options": record.options}
        LogImport.objects.filter(pk=record.pk, revision=record.revision).update(**draft)

    def _grids(self) -> list[Grid]:
        try:
            with self.record.file.open("rb") as stream:
                data = stream.read()
        except (OSError, ValueError):
            raise InputError(_("The uploaded file is no longer there. Upload it again.")) from None
        grids = read_grids(data, encoding=self.record.reader_options.encoding)
        self.about["sheets"] = [grid.name for grid in grids if grid.name]
        return grids

    def _options(self, headers: list[str]) -> ReaderOptions:
        record = self.record
        self.about["headers"] = headers
        if self.asked.get("unread"):
            saved = recall(record.site, record.kind, headers)
            if saved:
                self.about["remembered"] = True
            known = type(record.reader_options).from_json(saved | {"aliases": recall_aliases(record.site)})
            record.options = known.merged(record.reader_options).as_json()
        return record.reader_options

    def _log(self, grids: list[Grid], storing: bool) -> bool:
        record = self.record
        options = self._options(_log_headers(grids, record.reader_options))
        with suppress(InputError):
            self.about["columns"] = find_log_tables(grids, options, reader_plant(record.site), Findings())[0].headers
        plan = plan_import(
            record.site, grids, record.name, options, now=timezone.now(), add_machines=record.add_machines
        )
        self.about |= plan.outcome()
        if not (storing and self._may_store()):
            return False
        if not len(plan.records):
            raise InputError(_("The file holds no stop that can be used."))
        store_plan(plan, record, actor=self.actor, progress=self.progress, along=self._close_upload)
        return True

    def _list(self, grids: list[Grid], storing: bool) -> bool:
        record, declared = self.record, LISTS[self.record.kind]
        first_look = declared(record.site, ListOptions(sheet=record.reader_options.sheet))
        options = self._options([header for header in find_list(first_look, grids)[0].headers if header])
        kind = declared(record.site, ListOptions(**options.as_json()), self.actor)

        def keep(result: ListResult) -> bool:
            self.about |= result.outcome()
            if not self._may_store():
                return False
            record_list(result, record)
            self._close_upload()
            return True

        try:
            result = run_list(kind, grids, record.name, keep=keep if storing else None, progress=self.progress)
            self.about |= result.outcome()
        finally:
            self.about |= kind.about
        return record.state == ImportState.DONE

    def _may_store(self) -> bool:
        if self.asked.get("promised") not in (None, self.about["digest"]):
            self.about["notice"] = _(
                "Nothing was stored, since it would not have come out as the preview showed. "
                "This is the preview as it stands now."
            )
            return False
        if self.about["counts"]["invalid"] and not self.record.skip_invalid:
            raise InputError(_("Nothing was stored, since some rows have problems. Correct them, or skip them."))
        return True

    def _close_upload(self) -> None:
        """In the transaction that stores it."""
        record = self.record
        storage, upload = record.file.storage, record.file.name
        remember(record.site, record.kind, self.about["headers"], record.options)
        record.file = ""
        record.save()
        transaction.on_commit(lambda: storage.delete(upload or ""), robust=True)


def _log_headers(grids: list[Grid], options: ReaderOptions) -> list[str]:
    chosen = [grid for grid in grids if grid.name == options.sheet] or grids
    found = (header for grid in chosen for table in candidate_tables(grid, options) for header in table.headers)
    return [header for header in dict.fromkeys(found) if header] or widest_row(chosen)
