"""Running a list through the services. A preview is the same run, rolled back, so it meets every rule."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time
from decimal import Decimal
from hashlib import sha256
from time import sleep
from typing import Any

from django.db import IntegrityError, transaction
from django.utils.translation import gettext as _

from cmms.core import formats
from cmms.core.errors import InputError
from cmms.core.progress import Progress
from cmms.core.sheets.grid import Grid
from cmms.core.sheets.tables import SheetTable
from cmms.core.sheets.words import has_digit, quote
from cmms.core.web.forms import database_refusal
from cmms.exchange.lists.cells import SheetRow, filled_rows, read_rows
from cmms.exchange.lists.columns import column_questions, find_list, place_columns, unplaced
from cmms.exchange.lists.fields import SheetField
from cmms.exchange.lists.journal import Written
from cmms.exchange.lists.kind import ListKind
from cmms.exchange.lists.mistakes import suspect
from cmms.exchange.lists.options import ListOptions
from cmms.exchange.logs.findings import listed
from cmms.exchange.logs.questions import Answer, Question, UnansweredError
from cmms.exchange.models import ImportKind
from cmms.plant.services.sites import save_site

__all__ = ["MOST_ROWS", "ListResult", "run_list"]

MOST_ROWS = 5000
_MOST_KEPT = 200
_ROWS_IN_A_TRIAL = 250
_SECONDS_BETWEEN_TRIALS = 0.15  # SQLite's waiting writers look every tenth of a second.


@dataclass
class ListResult:
    kind: ListKind
    stored: list[tuple[SheetRow, list[Written]]] = field(default_factory=list)
    problem_cells: dict[str, dict[str, str]] = field(default_factory=dict)

    @property
    def questions(self) -> list[Question]:
        return list(self.kind.questions.values())

    def take(self, row: SheetRow, values: dict[str, Any]) -> None:
        """Store the row, or note its problem."""
        kind, first = self.kind, len(self.kind.journal.entries)
        try:
            _store(kind, values)
            self.stored.append((row, kind.journal.entries[first:]))
        except InputError as error:
            del kind.journal.entries[first:]
            header = kind.about["columns"].get(error.field)
            problem = row.problem(f"{header}: {error.message}" if header else error.message)
            kind.findings.problems.append(problem)
            kind.findings.problem_count += 1
            self.problem_cells[problem.place] = row.cells

    def counts(self) -> dict[str, int]:
        fates = Counter(_fate(entries) for _row, entries in self.stored)
        counts = {fate: fates[fate] for fate in ("added", "updated", "unchanged")}
        return counts | {"invalid": self.kind.findings.problem_count}

    def journal(self) -> list[list[dict[str, Any]]]:
        """For each row of the file what it wrote, the row's own thing first."""
        entries = iter(self.kind.journal.as_json())
        return [[next(entries) for _one in written] for _row, written in self.stored]

    def outcome(self) -> dict[str, Any]:
        findings = self.kind.findings
        filled = {name for row, _written in self.stored for name in row.values}
        fields = [one for one in self.kind.get_fields() if one.name in filled]
        changing = [(row, written) for row, written in self.stored if _fate(written) != "unchanged"]
        problems = findings.first_problems(_MOST_KEPT)
        facts = [(row.sheet, row.number, _fate(written), written[0].before) for row, written in changing]
        return self.kind.about | {
            "counts": self.counts(),
            "digest": sha256(str((facts, self.kind.about.get("calendars"))).encode()).hexdigest(),
            "questions": [question.as_json() for question in self.questions],
            "decisions": findings.decisions,
            "warnings": [vars(warning) for warning in findings.warnings],
            "problems": [vars(problem) for problem in problems],
            "problem_cells": {problem.place: self.problem_cells[problem.place] for problem in problems},
            "heads": [one.title for one in fields],
            "sample": [_shown_row(fields, *pair) for pair in sorted(changing, key=_in_file_order)[:_MOST_KEPT]],
        }


def run_list(
    kind: ListKind,
    grids: Sequence[Grid],
    file_name: str,
    *,
    keep: Callable[[ListResult], bool] | None = None,
    progress: Progress = lambda done, total: None,
) -> ListResult:
    """Nothing stays unless `keep`, called inside the transaction, says so. `kind.about` is filled on errors too."""
    rows = kind.ordered([(row, dict(row.values)) for row in _read(kind, grids, file_name)])
    result = ListResult(kind)
    # A long preview lets other writers in between. A clash between two of its parts shows when it is stored.
    size = _ROWS_IN_A_TRIAL if keep is None and kind.site.pk else MOST_ROWS
    for first in range(0, len(rows) or 1, size):
        sleep(_SECONDS_BETWEEN_TRIALS if first else 0)
        with transaction.atomic():
            if not kind.site.pk:
                save_site(kind.site, actor=kind.actor)
            for done, (row, values) in enumerate(rows[first : first + size], first + 1):
                result.take(row, values)
                progress(done, len(rows))
            if first + size >= len(rows):
                kind.finish()
            transaction.set_rollback(not (keep and keep(result)))
    return result


def _read(kind: ListKind, grids: Sequence[Grid], file_name: str) -> list[SheetRow]:
    fields = kind.get_fields()
    kind.about["sheets"] = [grid.name for grid in grids if grid.name]
    tables = find_list(kind, grids)
    kind.about["headers"] = [header for header in tables[0].headers if header]
    placed = [(table, place_columns(kind, table)) for table in tables]
    first, columns = placed[0]
    _note_columns(kind, placed)

    if "kind" not in kind.options.confirmed and (suspicion := suspect(kind, first, file_name)):
        kind.about["looks_like"] = suspicion.kind.value
        kind.questions["kind"] = _kind_question(ImportKind(kind.name), suspicion.kind)
        if suspicion.strong:
            raise UnansweredError([kind.questions["kind"]], field="file")
    asked = list(column_questions(kind, first, columns))
    if lacking := [one for one in fields if one.name in kind.needed and any(one.name not in x for _t, x in placed)]:
        if asked and asked[0].key.startswith("column:"):
            raise UnansweredError([*kind.questions.values(), asked[0]], field="file")
        names = ", ".join(quote(one.title) for one in lacking)
        raise InputError(_("The sheet needs the columns %(names)s.") % {"names": names}, field="file")
    if not all(its for _table, its in placed):
        raise InputError(_("No column is known by its header. Say below which is which."), field="file")
    kind.questions |= {question.key: question for question in asked}

    for table, its in placed:
        kind.place_others(table, its)
    _note_columns(kind, placed)
    fields = kind.get_fields()

    for table in tables:
        _warn_of_stray_cells(kind, table)
    if sum(int(filled_rows(table, its.values()).sum()) for table, its in placed) > MOST_ROWS:
        raise InputError(_("A list may have at most %(limit)d rows. Split it.") % {"limit": MOST_ROWS}, field="file")
    if (encoding := grids[0].encoding) and not encoding.lower().startswith(("utf", "ascii")):
        said = _("Read as %(encoding)s text. If letters look wrong, name another encoding.")
        kind.findings.decide(said % {"encoding": encoding})
    rows = [row for table, its in placed for row in read_rows(table, its, fields, kind.options, kind.site.zone)]
    return _without_headings(kind, rows)


def _note_columns(kind: ListKind, placed: list[tuple[SheetTable, dict[str, int]]]) -> None:
    first, columns = placed[0]
    kind.about["columns"] = {name: first.headers[at] for name, at in columns.items()}
    unused = (table.headers[at] for table, its in placed for at in unplaced(table, its))
    kind.about["unused_columns"] = list(dict.fromkeys(unused))


def _without_headings(kind: ListKind, rows: list[SheetRow]) -> list[SheetRow]:
    """A few words alone on a row, among fuller rows, may be "Hall A" or "Printed on Monday" and no machine."""
    lone = {at: text for at, row in enumerate(rows) if len(row.values) == 1 for text in row.cells.values() if text}
    wordy = {at: text for at, text in lone.items() if " " in text or (len(text) > 4 and not has_digit(text))}
    if not wordy or 2 * len(lone) > len(rows):
        return rows
    text = _("Some rows hold nothing but a few words: %(words)s. Are they headings or notes?")
    answers = {"skip": _("Yes: leave them out"), "keep": _("No: read them like the others")}
    words = listed(wordy.values(), most=5, quoted=True)
    if kind.choose("headings", text % {"words": words}, answers) != "skip":
        return rows
    kind.findings.decide(_("Left out as headings or notes: %(words)s.") % {"words": words})
    return [row for at, row in enumerate(rows) if at not in wordy]


def _warn_of_stray_cells(kind: ListKind, table: SheetTable) -> None:
    stray = table.rows[filled_rows(table, [at for at, header in enumerate(table.headers) if not header])]
    if len(stray):
        message = _("These rows have cells under no header, which are not read and may mean shifted cells: %(rows)s.")
        kind.findings.warn("extra_cells", message % {"rows": listed(map(str, stray[:10]), total=len(stray))})


def _kind_question(uploaded_as: ImportKind, looks_like: ImportKind) -> Question:
    text = _('This file was given as "%(given)s", but its columns look like "%(other)s". Which is it?')
    answer = Answer(_('It is "%(given)s"') % {"given": uploaded_as.label}, ListOptions(confirmed=["kind"]))
    return Question("kind", text % {"given": uploaded_as.label, "other": looks_like.label}, (answer,))


def _store(kind: ListKind, values: dict[str, Any]) -> None:
    for value in values.values():
        if isinstance(value, InputError):
            raise value
    for name in kind.needed:
        if name not in values:
            raise InputError(_("This cell is empty."), field=name)
    try:
        with transaction.atomic():
            kind.store(values)
    except IntegrityError as error:
        raise InputError(database_refusal(error)) from error


def _fate(entries: list[Written]) -> str:
    return "added" if entries[0].is_new else "updated" if any(one.changed for one in entries) else "unchanged"


def _in_file_order(stored: tuple[SheetRow, list[Written]]) -> tuple[str, int]:
    return stored[0].sheet, stored[0].number


def _shown_row(fields: list[SheetField], row: SheetRow, written: list[Written]) -> dict[str, Any]:
    """Each cell as it was understood, with the value that it replaces."""
    before = dict(written[0].before)
    # A mapping's keys are columns named FIELD:KEY.
    for name, old in written[0].before.items():
        if isinstance(old, dict):
            before |= {f"{name}:{key}": was for key, was in old.items() if was != row.values.get(f"{name}:{key}", was)}
    cells = [
        {"text": _shown(one, row.values.get(one.name)), "was": _shown(one, before.get(one.name))} for one in fields
    ]
    return {"sheet": row.sheet, "row": row.number, "fate": _fate(written), "cells": cells}


def _shown(field: SheetField, value: Any) -> str:
    if value is None or field.choices:
        return str(field.choices.get(value, ""))
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if isinstance(value, datetime):
        return formats.moment(value, value.tzinfo)
    if isinstance(value, date | time):
        return formats.day(value) if isinstance(value, date) else formats.clock(value)
    # A year is a whole number too, and takes no separator.
    return formats.number(value) if isinstance(value, float | Decimal) else str(value)[:100]
