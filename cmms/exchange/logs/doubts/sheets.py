"""Which of a workbook's sheets are the log?"""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from cmms.core.sheets.cells import Labels
from cmms.core.sheets.grid import Grid
from cmms.core.sheets.tables import SheetTable
from cmms.core.sheets.words import fold, quote
from cmms.exchange.logs.columns.contents import Holds
from cmms.exchange.logs.columns.hints import hints
from cmms.exchange.logs.doubts.doubt import Choice, Doubt
from cmms.exchange.logs.doubts.profiles import profiles_of
from cmms.exchange.logs.doubts.time_readings import time_readings
from cmms.exchange.logs.findings import listed
from cmms.exchange.logs.options import ReaderOptions
from cmms.exchange.logs.reading import LogReading
from cmms.exchange.logs.tables.finding import LogTable, candidate_tables, chosen_sheets
from cmms.exchange.logs.tables.joining import below

__all__ = ["doubt_sheets", "skip_sheets"]

_MOST_OFFERED = 3
_MOST_KEYS = 30


def skip_sheets(names: list[str]) -> Choice:
    label = _("Leave out the sheet %(sheets)s") % {"sheets": listed(names, most=5, quoted=True)}
    return Choice(label, ReaderOptions(skip_sheets=names))


def doubt_sheets(
    grids: list[Grid], tables: list[LogTable], reading: LogReading, options: ReaderOptions
) -> Iterator[Doubt]:
    visible = chosen_sheets(grids, options)
    if options.sheet or len(visible) < 2:
        return
    by_size = sorted(tables, key=lambda one: -len(one.table.rows))
    read = list(dict.fromkeys(one.table.sheet for one in by_size))
    forms: dict[frozenset[str], list[LogTable]] = {}
    for one in by_size:
        forms.setdefault(frozenset(map(fold, one.headers.values())), []).append(one)

    def merit(sheet: str, headers: list[str]) -> float:
        texts = [sheet, *headers]
        stops = sum(hints(text, "stopped") or hints(text, "repair") for text in texts)
        return min(stops, 2) - min(sum(hints(text, "batch") or hints(text, "quantity") for text in texts), 2)

    merits = {one.table.sheet: merit(one.table.sheet, one.table.headers) for one in tables}
    scored = []
    copied = any(note.code == "copied_rows" for note in reading.findings.warnings)
    for form in forms.values() if len(forms) > 1 else ():
        names = list(dict.fromkeys(one.table.sheet for one in form))
        if others := [name for name in read if name not in names]:
            label = _("Only %(sheets)s") % {"sheets": listed(names, most=5, quoted=True)}
            change = ReaderOptions(sheet=names[0]) if len(names) == 1 else ReaderOptions(skip_sheets=others)
            scored.append((merits[names[0]] - 0.1, Choice(label, change)))
    if copied:
        scored += [(merits[name] + 0.1, _only(name)) for name in read[:2]]
    for grid in [grid for grid in visible if grid.name not in read and grid.height > 2][:10]:
        for table in candidate_tables(grid, ReaderOptions())[:1]:
            best = time_readings(profiles_of(table), ReaderOptions())[:1]
            if best and best[0].score > 4.5:
                scored.append(
                    (
                        merit(grid.name, table.headers) - 0.2 + 0.3 * (len(table.rows) > 3 * len(reading.records)),
                        _only(grid.name),
                    )
                )
        likelihood = merit(grid.name, [cell for index in range(3) for cell in grid.row(index)])
        if likelihood > min(merits.values()):
            scored += [(likelihood, choice) for choice in _joined(grid, by_size[0].table)]
    if scored:
        scored.sort(key=lambda entry: -entry[0])
        kept = (min(merits.values()), Choice(listed(read, most=5, quoted=True)))
        choices = [choice for _merit, choice in sorted([kept, *scored[:_MOST_OFFERED]], key=lambda entry: -entry[0])]
        yield Doubt("sheets", _("Several sheets have rows with times. Which hold the stops?"), choices)


def _joined(grid: Grid, dated: SheetTable) -> Iterator[Choice]:
    """A sheet without dates, whose rows name those of the dated table in a column that both have."""
    for at, header in enumerate(dated.headers[:_MOST_KEYS]):
        keys = set(Labels.of(dated.columns[at]).values) - {""}
        if len(keys) < 0.9 * len(dated.rows) or not (found := below(grid, header)):
            continue
        table, key = found
        named = Labels.of(table.sample(key)).map(keys.__contains__)
        if (
            len(named)
            and named.mean() > 0.8
            and not any(one.is_time and one.holds != Holds.CLOCKS for one in profiles_of(table))
        ):
            label = _("%(sheet)s, with the date of each %(header)s from %(other)s")
            label %= {"sheet": quote(grid.name), "header": quote(header), "other": quote(dated.sheet)}
            yield Choice(label, ReaderOptions(sheet=grid.name, join=header))
            return


def _only(sheet: str) -> Choice:
    return Choice(_("Only %(sheets)s") % {"sheets": quote(sheet)}, ReaderOptions(sheet=sheet))
