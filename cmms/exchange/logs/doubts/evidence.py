"""A reading beside the table that it came from."""

from dataclasses import replace
from functools import cache, cached_property

import numpy as np

from cmms.core.sheets.cells import Cells, Labels
from cmms.core.sheets.tables import SheetTable
from cmms.exchange.logs.columns.headers import meanings
from cmms.exchange.logs.columns.mapping import named_columns
from cmms.exchange.logs.doubts.measures import Spans
from cmms.exchange.logs.doubts.profiles import ColumnProfile, profiles_of
from cmms.exchange.logs.options import ReaderOptions
from cmms.exchange.logs.reading import LogReading
from cmms.exchange.logs.tables.finding import LogTable
from cmms.plant.spec import PlantSpec

__all__ = ["Evidence"]


class Evidence:
    """The largest table of the log, with all others that have its headers, and the stops that were read from them."""

    def __init__(
        self, tables: list[LogTable], reading: LogReading, options: ReaderOptions, plant: PlantSpec, now: int
    ) -> None:
        self.main = max(tables, key=lambda log_table: len(log_table.table.rows))
        self.reading, self.options, self.plant = reading, options, plant
        self.named = named_columns(options)
        alike = [one.table for one in tables if one.table.headers == self.main.table.headers]
        self.table = _stacked(alike)
        places, offset = reading.records.places, 0
        index = np.full(len(places), -1)
        for table in alike:
            own = places.sheets.map(table.sheet.__eq__) & np.isin(places.rows, table.rows)
            index[own] = offset + np.searchsorted(table.rows, places.rows[own])
            offset += len(table.rows)
        self._index = index[index >= 0]
        self.records = reading.records.take(index >= 0)
        self.spans = Spans.of(self.records, now)
        self.labels = cache(self._labels)

    @cached_property
    def columns(self) -> list[ColumnProfile]:
        return profiles_of(self.table)

    @cached_property
    def lost(self) -> float:
        """The share of the rows with a date that gave no stop, as problems or as titles, though no option says so."""
        if self.options.where or "skip" in self.options.categories.values():
            problems = self.reading.findings.problem_count
            return problems / max(problems + len(self.reading.records), 1)
        dated = max(
            (self.table.columns[one.at].filled for one in self.columns if one.is_time), key=np.sum, default=None
        )
        return 0.0 if dated is None else 1 - len(self.records) / max(int(dated.sum()), 1)

    def is_foreign(self, column: ColumnProfile) -> bool:
        """By the headers, its cells are in a language whose words for a break the reader would not know."""
        known = sum(one.has_known_header or bool(meanings(one.header)) for one in self.columns)
        return not column.has_known_header and known <= len(self.columns) / 2

    def field(self, name: str) -> ColumnProfile | None:
        return next((column for column in self.columns if column.at == self.main.mapping.get(name)), None)

    def spare(self, *fields: str) -> list[ColumnProfile]:
        """The columns that are not read, or only as one of `fields`, and by which no rows are chosen yet."""
        taken = self.main.used - {self.main.mapping.get(name) for name in fields}
        chosen = {self.table.find(header.removesuffix("!")) for header in self.options.where}
        return [one for one in self.columns if one.at not in taken and one.at not in chosen and not one.is_time]

    def _labels(self, column: ColumnProfile) -> Labels:
        """The column's value for each stop."""
        return Labels.of(self.table.columns[column.at][self._index])


def _stacked(tables: list[SheetTable]) -> SheetTable:
    if len(tables) == 1:
        return tables[0]
    columns = [Cells.joined(parts) for parts in zip(*(table.columns for table in tables), strict=True)]
    return replace(tables[0], columns=columns, rows=np.concatenate([table.rows for table in tables]))
