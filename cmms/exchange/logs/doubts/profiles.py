"""A table's columns as witnesses: what each holds in the same sample of rows, and what its header suggests."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cmms.core.sheets.cells import Cells, Labels
from cmms.core.sheets.dates import DATE_ORDERS, to_days
from cmms.core.sheets.durations import parse_durations
from cmms.core.sheets.moments import ABSENT, Moments, parse_moments
from cmms.core.sheets.numbers import Floats
from cmms.core.sheets.tables import SheetTable
from cmms.core.sheets.words import quote, split_words, truth
from cmms.exchange.logs.columns.contents import Holds, what_times
from cmms.exchange.logs.columns.header_words import OTHER
from cmms.exchange.logs.columns.headers import SURE, header_words, is_known, meanings
from cmms.exchange.logs.columns.hints import hints
from reliability.clock import MINUTE

__all__ = ["MINUTES_A_DAY", "ColumnProfile", "profiles_of"]

MINUTES_A_DAY = 1440
_SAMPLE_ROWS, _STRETCH = 1200, 100
_WIDEST = 120


@dataclass(frozen=True, eq=False)
class ColumnProfile:
    at: int
    name: str
    """What an option calls the column."""
    header: str
    cells: Cells

    def __str__(self) -> str:
        return quote(self.header or self.name)

    @cached_property
    def counts(self) -> Counter[str]:
        return Counter(text for text in self.cells if text)

    @property
    def filled(self) -> float:
        return self.counts.total() / len(self.cells)

    @property
    def variety(self) -> float:
        return len(self.counts) / max(self.counts.total(), 1)

    def examples(self, most: int = 3) -> str:
        """The header with its commonest values, by which its owner knows the column."""
        values = [quote(text, 24)[1:-1] for text, _count in self.counts.most_common(most)]
        return f"{self} ({', '.join(values + ['…'] * (len(self.counts) > most))})"

    def means(self, role: str) -> float:
        """From 0 to about 1, by the words of the header that the reader knows."""
        return meanings(self.header).get(role, 0) / 100

    def hints(self, *topics: str) -> bool:
        return any(hints(self.header, topic) for topic in topics)

    @cached_property
    def words(self) -> set[str]:
        return set(header_words(self.header[:80]))

    @property
    def has_known_header(self) -> bool:
        return bool(self.words) and all(map(is_known, self.words))

    @property
    def is_aside(self) -> bool:
        """The header says that the column is about something else: an operator, a cost, a planned date."""
        # A word of another language may fall into known ones by chance.
        words = set(split_words(self.header)) if self.hints("machine") else self.words
        return self.hints("bystander", "quantity") or not words.isdisjoint(OTHER)

    @cached_property
    def is_flag(self) -> bool:
        return bool(self.counts) and all(truth(text) is not None for text in self.counts)

    @cached_property
    def _moments(self) -> Moments:
        moments = parse_moments(self.cells)
        timed = max(self.means("start"), self.means("end")) >= SURE / 100 or self.hints("start", "end")
        if moments.unreadable.mean() > 0.3 and (timed or self.means("time") > 0.59):
            return parse_moments(self.cells, bare_clocks=True)
        return moments

    @cached_property
    def holds(self) -> Holds:
        return what_times(self._moments)

    @property
    def is_time(self) -> bool:
        """Not if it only holds numbers that could be dates, as those of work orders can."""
        return self.holds in (Holds.DATES, Holds.CLOCKS, Holds.MOMENTS) and not self.is_number

    def day_readings(self) -> dict[str, Floats]:
        """The dates in minutes since 1970, in each order of day, month and year."""
        days = {order: to_days(self._moments, order) for order in DATE_ORDERS}
        return {order: np.where(day == ABSENT, np.nan, day * float(MINUTES_A_DAY)) for order, day in days.items()}

    @cached_property
    def clock(self) -> Floats:
        return np.where(self._moments.has_clock, self._moments.clock / MINUTE, np.nan)

    @cached_property
    def _lengths(self) -> tuple[Floats, Floats]:
        marks = [mark for mark in ".," if any(mark in text for text in self.counts)]
        written = parse_durations(self.cells, decimal=marks[0] if marks else ".")
        return written.bare, written.seconds / 60

    @property
    def numbers(self) -> Floats:
        return self._lengths[0]

    @property
    def lengths(self) -> Floats:
        """Plain numbers as they are, and lengths with a unit in minutes."""
        return np.asarray(np.fmax(*self._lengths))

    @cached_property
    def is_number(self) -> bool:
        return bool(np.isfinite(self.numbers).sum() > 0.8 * self.counts.total())

    @property
    def is_measure(self) -> bool:
        """Numbers that name nothing: with fractions, or too many and too unlike each other to be codes."""
        if not self.is_number:
            return False
        numbers = self.numbers[np.isfinite(self.numbers)]
        widths = {len(text) for text in self.counts}
        return bool((numbers % 1).any()) or (self.variety > 0.5 and len(numbers) > 20 and len(widths) > 1)

    def measures(self, minutes: Floats, share: float = 0.8) -> bool:
        """Whether the column states these lengths in more than this share of the rows, in any unit."""
        both = np.isfinite(self.lengths) & (minutes > 0)
        stated, measured = self.lengths[both], minutes[both]
        return bool(both.sum() > 1) and any(
            np.isclose(stated * unit, measured, rtol=0.03, atol=1).mean() > share
            for unit in (1 / 60, 1, 60, MINUTES_A_DAY)
        )

    def is_within(self, least: int, most: int) -> bool:
        return bool(((self.numbers >= least) & (self.numbers <= most) & (self.numbers % 1 == 0)).mean() > 0.9)


def profiles_of(table: SheetTable) -> list[ColumnProfile]:
    """The filled columns, in rows from all along the table that are more than a title or a running number."""
    places = [at for at in range(len(table.columns)) if at < _WIDEST or at in table.parts]
    columns = [table.columns[at] for at in places]
    filled = np.sum([column.filled for column in columns], axis=0)
    rows = np.flatnonzero(filled >= min(len(columns), max(2, np.max(filled, initial=0) // 3)))
    if len(rows) > _SAMPLE_ROWS:
        # In stretches, so that rows keep their neighbours; and not every tenth row of ten machines in turn.
        firsts = np.linspace(0, len(rows) - _STRETCH, _SAMPLE_ROWS // _STRETCH).astype(np.int64)
        rows = rows[np.unique(np.add.outer(firsts, np.arange(_STRETCH)))]
    found = (
        ColumnProfile(at, table.option_name(at), table.headers[at], Labels.of(table.columns[at][rows]).cells())
        for at in (places if len(rows) else ())
    )
    return [profile for profile in found if profile.counts]
