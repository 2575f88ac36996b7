"""From doubts to questions: each other reading is tried, and asked about only if it changes the figures."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from django.utils.translation import gettext as _

from cmms.core.errors import InputError
from cmms.core.sheets.cells import Integers, Labels
from cmms.core.sheets.grid import Grid
from cmms.core.sheets.limits import OpenQuestionError
from cmms.core.sheets.words import quote
from cmms.exchange.logs.doubts.cells import doubt_cells
from cmms.exchange.logs.doubts.doubt import Choice, Doubt
from cmms.exchange.logs.doubts.evidence import Evidence
from cmms.exchange.logs.doubts.kinds import doubt_kinds, doubt_splits
from cmms.exchange.logs.doubts.machines import doubt_codes, doubt_machines
from cmms.exchange.logs.doubts.measures import effect_of
from cmms.exchange.logs.doubts.profiles import profiles_of
from cmms.exchange.logs.doubts.rows import doubt_rows
from cmms.exchange.logs.doubts.sheets import doubt_sheets, skip_sheets
from cmms.exchange.logs.doubts.times import doubt_times, unknown_times
from cmms.exchange.logs.findings import Findings
from cmms.exchange.logs.options import ReaderOptions
from cmms.exchange.logs.questions import Answer, Effect, Question, questions_of
from cmms.exchange.logs.reading import LogReading, read_tables
from cmms.exchange.logs.tables.finding import LogTable, NoLogError, candidate_tables, chosen_sheets, find_log_tables
from cmms.plant.spec import PlantSpec

__all__ = ["Examination"]

# A larger file is examined in some stretches of its rows, which keep their neighbours.
_WHOLE_ROWS = 60_000
_STRETCHES, _SAMPLE_ROWS = 20, 20_000
_FEW_VALUES = 200
# Where the rows are, and when, comes first: the other doubts are about that reading.
_FIRST = ("sheets", "blanks", "times", "length")
# Where two choices of columns come to the same figures, the likelier is enough.
_BY_COLUMNS = ("times", "machine", "rows")


def _stage(key: str) -> int:
    # Rows that are no stops come with unknown words, so what those mean is asked last.
    return _FIRST.index(key) if key in _FIRST else len(_FIRST) + key.startswith("word")


def _with_rare_values(grid: Grid, rows: Integers) -> Integers:
    """The sample, and its fair share of rows for each value that it misses in a column of few values."""
    added = [rows]
    for column in grid.columns:
        seen = column[rows].groups()[1]
        if len(seen) > _FEW_VALUES:
            continue
        missed = np.flatnonzero(~column.among(set(column[rows[seen]])))
        labels = Labels.of(column[missed])
        for code in range(min(len(labels.values), _FEW_VALUES)):
            own = missed[labels.codes == code]
            added.append(own[: max(3, len(own) * len(rows) // grid.height)])
    return np.unique(np.concatenate(added))


@dataclass(frozen=True)
class Examination:
    grids: list[Grid]
    name: str
    plant: PlantSpec
    now: int
    new_machines: bool
    options: ReaderOptions
    sampled: bool = False

    def read(self, options: ReaderOptions) -> tuple[list[LogTable], LogReading]:
        findings = Findings()
        tables = find_log_tables(self.grids, options, self.plant, findings)
        return tables, read_tables(
            tables, self.name, findings, plant=self.plant, now=self.now, new_machines=self.new_machines, options=options
        )

    def questions_about(self, tables: list[LogTable], reading: LogReading) -> tuple[Question, ...]:
        codes = list(doubt_codes(reading, self.plant))
        if self._sample is self:
            return self._examine(tables, reading, codes)
        try:
            return self._sample._examine(*self._sample._read_on(self._sample.options), codes)
        except InputError:
            return self._examine(tables, reading, codes)

    def ways_past(self, error: InputError) -> tuple[Question, ...]:
        """The questions whose answers get past an error of `read`."""
        sample = self._sample
        if isinstance(error, NoLogError):
            doubts = sample._unknown_times()
        else:
            doubts = [
                Doubt(
                    one.key, one.text, [Choice(answer.label, answer.change) for answer in one.answers], insistent=True
                )
                for one in questions_of(error)
            ]
            if sheet := sample._sheet_behind(error):
                text = _("Sheet %(sheet)s: %(message)s") % {"sheet": quote(sheet), "message": error.message}
                doubt = doubts[0] if doubts else Doubt("sheets", "", [])
                doubts = [replace(doubt, text=text, choices=[*doubt.choices, skip_sheets([sheet])])]
        asked = (sample._question(doubt, None) for doubt in doubts)
        return tuple(question for question, _change in asked if question.answers)

    @cached_property
    def _sample(self) -> "Examination":
        total = sum(grid.height for grid in self.grids)
        if total <= _WHOLE_ROWS or self.sampled or self.options.join:
            return self
        grids = []
        for grid in self.grids:
            length = max(grid.height * _SAMPLE_ROWS // total // _STRETCHES, 15)
            firsts = np.linspace(0, max(grid.height - length, 0), _STRETCHES).astype(np.int64)
            rows = np.union1d(np.arange(250), np.add.outer(firsts, np.arange(length)))
            rows = _with_rare_values(grid, rows[rows < grid.height])
            grids.append(replace(grid, columns=[column[rows] for column in grid.columns]))
        return replace(self, grids=grids, options=replace(self.options, corrections={}), sampled=True)

    def _examine(self, tables: list[LogTable], reading: LogReading, codes: list[Doubt]) -> tuple[Question, ...]:
        evidence = Evidence(tables, reading, self.options, self.plant, self.now)
        present = effect_of(reading.records, self.now, sampled=self.sampled)
        first = self._material(
            [*doubt_sheets(self.grids, tables, reading, self.options), *doubt_cells(evidence), *doubt_times(evidence)],
            present,
        )
        if first and not len(reading.records):
            return tuple(question for question, _change in first)
        doubts = [*doubt_rows(evidence), *doubt_machines(evidence), *doubt_kinds(evidence), *codes]
        asked = first + self._material(doubts, present)
        asked = asked or self._material(doubt_splits(evidence), present)
        asked.sort(key=lambda one: (_stage(one[0].key), -one[1]))
        return tuple(question for question, _change in asked)

    def _material(self, doubts: Iterable[Doubt], present: Effect) -> list[tuple[Question, float]]:
        asked = (
            (doubt, *self._question(doubt, present)) for doubt in doubts if doubt.key not in self.options.confirmed
        )
        return [(question, change) for doubt, question, change in asked if change or doubt.insistent]

    def _question(self, doubt: Doubt, present: Effect | None) -> tuple[Question, float]:
        """The answers that lead to stops and differ, and how far the likeliest other one moves the figures."""
        answers: list[Answer] = []
        changes = []
        for choice in doubt.choices:
            answer = self._answer(doubt.key, choice, present)
            if answer is None:
                continue
            if choice.change is None or choice.as_read:
                answers.append(answer)
                continue
            effect = answer.effect
            change = effect.distance(present) if effect and present else 1.0
            repeated = effect is not None and effect in (other.effect for other in answers)
            idle = not change or (effect is not None and not effect.stops) or (repeated and doubt.key in _BY_COLUMNS)
            if doubt.insistent or not idle:
                answers.append(answer)
                changes.append(change)
        if self.sampled:
            answers = [self._without_false_figures(answer) for answer in answers]
        return Question(doubt.key, doubt.text, tuple(answers)), next(filter(None, changes), 0.0)

    def _without_false_figures(self, answer: Answer) -> Answer:
        """In a sample, an event that holds until the next would last through all the rows that were left out."""
        return replace(answer, effect=None) if (answer.change.layout or self.options.layout) == "events" else answer

    def _answer(self, key: str, choice: Choice, present: Effect | None) -> Answer | None:
        """None if the file cannot be read that way."""
        if choice.change is None:
            return Answer(choice.label, ReaderOptions(confirmed=[key]), present)
        if choice.as_read:
            return Answer(choice.label, choice.change, None if choice.leads_on else present)
        try:
            records = self._read_on(self.options.merged(choice.change))[1].records
        except OpenQuestionError:
            return Answer(choice.label, choice.change)
        except InputError as error:
            return (
                Answer(choice.label, choice.change) if isinstance(error, NoLogError) and choice.change.sheet else None
            )
        return Answer(choice.label, choice.change, effect_of(records, self.now, sampled=self.sampled))

    def _read_on(self, options: ReaderOptions) -> tuple[list[LogTable], LogReading]:
        """Past a doubtful order of dates too, which hardly changes a total and is asked in its turn."""
        try:
            return self.read(options)
        except OpenQuestionError as error:
            if error.field != "date_order":
                raise
            return self.read(replace(options, date_order=next(iter(error.choices))))

    def _unknown_times(self) -> list[Doubt]:
        tables = [
            table for grid in chosen_sheets(self.grids, self.options) for table in candidate_tables(grid, self.options)
        ]
        tables = sorted(tables, key=lambda table: -len(table.rows))[:5]
        found = [(one, table) for table in tables if (one := unknown_times(profiles_of(table), self.options))]
        best = max(found, key=lambda entry: entry[0][0] + np.log10(len(entry[1].rows)), default=None)
        return [best[0][1]] if best else []

    def _sheet_behind(self, error: InputError) -> str:
        """One of the small sheets, if the error goes without it."""
        sheets = [] if self.options.sheet else [one for one in chosen_sheets(self.grids, self.options) if one.height]
        for grid in sorted(sheets, key=lambda one: one.height)[:-1][:12]:
            try:
                self.read(self.options.merged(ReaderOptions(skip_sheets=[grid.name])))
            except InputError as other:
                if other.field == error.field:
                    continue
            return grid.name
        return ""
