"""What the reader has to say: its decisions, its doubts, and the rows that it could not use."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

import numpy as np
from django.utils.translation import gettext as _

from cmms.core.sheets.cells import Integers, Labels, Mask
from cmms.core.sheets.words import quote

__all__ = ["MOST_PROBLEMS", "Findings", "Places", "Problem", "ReaderNote", "listed"]

MOST_PROBLEMS = 1000
_MOST_PLACES = 5


@dataclass(frozen=True)
class ReaderNote:
    code: str
    message: str


@dataclass(frozen=True)
class Problem:
    sheet: str
    row: int
    message: str

    @property
    def place(self) -> str:
        """The row as `ReaderOptions.corrections` names it."""
        return f"{self.sheet}!{self.row}" if self.sheet else str(self.row)

    def __str__(self) -> str:
        if self.sheet:
            return _("Sheet %(sheet)s, row %(row)d: %(message)s") % vars(self)
        return _("Row %(row)d: %(message)s") % vars(self)


@dataclass(frozen=True)
class Places:
    """Where each row stands in the file."""

    sheets: Labels
    rows: Integers

    def __len__(self) -> int:
        return len(self.rows)

    def take(self, rows: Mask | Integers) -> "Places":
        return Places(self.sheets.take(rows), self.rows[rows])

    def name(self, rows: Mask) -> str:
        """The first few of these rows, as a spreadsheet refers to them: "4, 9" or "March!4"."""
        chosen = np.flatnonzero(rows)
        several_sheets = len(self.sheets.values) > 1
        names = [f"{self.sheets[at]}!" * several_sheets + str(self.rows[at]) for at in chosen[:_MOST_PLACES]]
        return listed(names, total=len(chosen))


@dataclass
class Findings:
    """Only the first MOST_PROBLEMS problems of each kind are worded; `problem_count` counts them all."""

    decisions: list[str] = field(default_factory=list)
    warnings: list[ReaderNote] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    problem_count: int = 0

    def decide(self, message: str) -> None:
        if message not in self.decisions:
            self.decisions.append(message)

    def warn(self, code: str, message: str) -> None:
        if ReaderNote(code, message) not in self.warnings:
            self.warnings.append(ReaderNote(code, message))

    def warn_of_rows(self, code: str, message: str, places: Places, rows: Mask) -> None:
        if count := int(rows.sum()):
            where = _("Rows (%(count)d): %(rows)s.") % {"count": count, "rows": places.name(rows)}
            self.warn(code, f"{message} {where}")

    def reject(self, places: Places, good: Mask, rows: Mask, cause: Callable[[int], str]) -> None:
        """Strike rows from `good`. A row is listed once, for the first fault found in it."""
        struck = np.flatnonzero(rows & good)
        good[struck] = False
        self.problem_count += len(struck)
        self.problems += [
            Problem(places.sheets[at], int(places.rows[at]), cause(at)) for at in struck[:MOST_PROBLEMS].tolist()
        ]

    def first_problems(self, most: int = MOST_PROBLEMS) -> list[Problem]:
        return sorted(self.problems, key=lambda problem: (problem.sheet, problem.row))[:most]

    def problem_lines(self, most: int) -> list[str]:
        lines = [str(problem) for problem in self.first_problems(most)]
        if self.problem_count > len(lines):
            lines.append(_("Further rows with problems: %(count)d.") % {"count": self.problem_count - len(lines)})
        return lines


def listed(names: Iterable[str], *, total: int | None = None, most: int = 30, quoted: bool = False) -> str:
    everything = list(names)
    shown = [quote(name) if quoted else name for name in everything[:most]]
    return ", ".join(shown) + (", …" if (total or len(everything)) > len(shown) else "")
