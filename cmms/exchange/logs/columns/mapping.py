"""Which column of a table is which field of the log."""

from collections.abc import Callable

from django.utils.translation import gettext as _

from cmms.core.errors import InputError
from cmms.core.sheets.durations import unit_in
from cmms.core.sheets.tables import SheetTable
from cmms.core.sheets.words import fold, has_digit, quote, truth
from cmms.core.text import did_you_mean
from cmms.exchange.logs.columns.contents import Contents, Holds
from cmms.exchange.logs.columns.cost_headers import cost_merit, names_repairer
from cmms.exchange.logs.columns.header_words import REMEDY
from cmms.exchange.logs.columns.headers import SURE, meanings
from cmms.exchange.logs.columns.time_columns import TIME_FIELDS, map_times
from cmms.exchange.logs.findings import listed
from cmms.exchange.logs.options import FIELD_ALIASES, FIELDS, ReaderOptions
from cmms.exchange.logs.values.category_words import ERPNEXT_REASONS, category_of, is_bare_category
from cmms.plant.spec import PlantSpec

__all__ = ["CAUSE_COLUMNS", "map_columns", "named_columns", "require_column"]

# Above this many different texts, a description is prose and not a list of reasons.
_MOST_REASONS = 40
# The columns that a table gains when it has a column for each cause.
CAUSE_COLUMNS = {"reason": "(cause)", "duration": "(time lost)", "duration_unit": "(unit)"}


def require_column(table: SheetTable, header: str, option: str) -> int:
    column = table.find(header)
    if column is None:
        names = [name for name in table.headers if name]
        message = _("There is no column %(header)s. The columns are %(headers)s.") % {
            "header": quote(header),
            "headers": listed(names, quoted=True),
        }
        raise InputError(message + did_you_mean(header, names), field=option)
    return column


def map_columns(table: SheetTable, options: ReaderOptions, plant: PlantSpec) -> dict[str, int]:
    """Field to column: as the user named them, and the rest as headers and contents suggest."""
    named = {
        field: require_column(table, header, "columns") if header else None
        for field, header in named_columns(options).items()
    }
    contents = Contents(table)
    mapping = map_times(table, contents, named)
    mapping |= {field: column for field, column in named.items() if column is not None and field not in TIME_FIELDS}

    def choose(field: str, merit: Callable[[int, float], float], meaning: str = "") -> None:
        if field in named or field in mapping:
            return
        scores = {
            column: merit(column, score)
            for column, header in enumerate(table.headers)
            if (score := meanings(header).get(meaning or field)) and column not in mapping.values()
        }
        if any(scores.values()):
            mapping[field] = max(scores, key=scores.__getitem__)

    def filled(column: int, score: float) -> float:
        return score if contents.texts(column) else score / 10

    def mostly(fits: Callable[[str], object]) -> Callable[[int, float], float]:
        return lambda column, score: score * (not contents.texts(column) or contents.share(column, fits) > 0.5)

    def machines(column: int, score: float) -> float:
        if score < SURE and len(contents.texts(column)) > 10 and contents.variety(column) == 1:
            return 0
        return filled(column, score) + 100 * contents.share(column, plant.machine) if score > 40 else 0

    def varies(column: int) -> bool:
        codes = list(table.columns[mapping["machine"]][:500]) if "machine" in mapping else [""] * 500
        pairs = {(code, word) for code, word in zip(codes, table.columns[column][:500], strict=False) if word}
        return len(pairs) > len({code for code, _word in pairs})

    def categories(column: int, score: float) -> float:
        mapped = set(map(fold, options.categories))
        known = contents.share(column, lambda word: category_of(word) or fold(word) in mapped)
        told = contents.share(column, lambda word: fold(word) in mapped)
        abbreviated = "cat" in table.headers[column].lower() and "categ" not in table.headers[column].lower()
        if score < 69 or abbreviated:
            believed = bool(told) or known > 0.4
        else:
            # A bare "Type" may be the machine's, but then it never changes for one machine.
            believed = bool(told or known) or score >= SURE or (score <= 70 and varies(column))
        return filled(column, score) + 50 * known if believed else 0

    def reasons_that_are_categories(column: int, score: float) -> float:
        from_erpnext = contents.share(column, lambda word: fold(word) in ERPNEXT_REASONS) > 0.8
        return score * (from_erpnext or contents.share(column, is_bare_category) > 0.5)

    def words(column: int, score: float) -> float:
        return score * (score > 40 and contents.share(column, _is_prose) > 0.5)

    def lengths(column: int, score: float) -> float:
        texts = contents.texts(column)
        if len(texts) > 10 and set(texts) == {"0", "1"} and not unit_in(table.headers[column]):
            return 0  # A flag that the machine is down.
        if contents.has_durations(column):
            return filled(column, score) * (score > 40)
        # Under a plain header it is kept all the same, so that its rows are listed and not passed over.
        garbled = contents.times(column) == Holds.OTHER and contents.share(column, has_digit) > 0.5
        return 1 if score > 94 and garbled else 0

    choose("duration", lengths)
    if "duration" in mapping:
        choose("duration_unit", mostly(unit_in))
    choose("machine", machines)
    choose("category", categories)
    choose("category", reasons_that_are_categories, "reason")
    # A reason's text says more than the code beside it.
    choose("reason", lambda column, score: filled(column, score) + 40 * contents.share(column, _is_prose))
    if "reason" not in mapping:
        choose("reason", lambda at, score: words(at, score) * (len(set(contents.texts(at))) <= _MOST_REASONS), "text")
    if options.categories and "category" not in mapping and "category" not in named:
        mapping |= _column_with_words(table, contents, mapping, set(map(fold, options.categories)))
    for field in ("note", "component", "tool", "shift"):
        choose(field, filled)
    choose("note", words, "text")
    remedies = [at for at, header in enumerate(table.headers) if fold(header) in REMEDY and at not in mapping.values()]
    if remedies and "note" not in named and words(remedies[0], SURE):
        mapping.setdefault("note", remedies[0])
    for field in ("renews", "replaced", "estimated"):
        choose(field, mostly(lambda text: truth(text) is not None))
    choose("id", lambda column, score: score * (contents.variety(column) > 0.7))
    # Rows that are states are merged into stops, which would lose the costs of all but the first.
    by_header = {} if options.layout in ("events", "samples") else {"cost": cost_merit, "repaired_by": names_repairer}
    for field, fits in by_header.items():
        merits = {at: fits(header) for at, header in enumerate(table.headers) if at not in mapping.values()}
        if field not in named and any(merits.values()):
            mapping[field] = max(merits, key=merits.__getitem__)
    return {field: mapping[field] for field in FIELDS if field in mapping}


def _column_with_words(
    table: SheetTable, contents: Contents, mapping: dict[str, int], words: set[str]
) -> dict[str, int]:
    """Words that the user maps show which column is the category, whatever its header, unless they are reasons."""
    found = [at for at in range(len(table.headers)) if contents.share(at, lambda word: fold(word) in words)]
    free = [at for at in found if at not in mapping.values()]
    return {"category": free[0]} if len(free) == 1 and mapping.get("reason") not in found else {}


def _is_prose(text: str) -> bool:
    return sum(map(str.isalpha, text)) > 1 and truth(text) is None


def named_columns(options: ReaderOptions) -> dict[str, str]:
    named = dict(options.columns)
    for whole, time, date in (("start", "start_time", "date"), ("end", "end_time", "end_date")):
        if whole in named and time in named:
            named.setdefault(date, named.pop(whole))
    implied = {}
    if options.causes:
        implied = CAUSE_COLUMNS | {"end": "", "end_date": ""}
    elif options.layout in ("events", "samples"):
        implied = {"end": "", "end_date": "", "duration": ""}
    return {FIELD_ALIASES.get(field, field): header for field, header in named.items()} | implied
