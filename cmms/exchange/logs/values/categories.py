"""Each row's category and reason."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _

from cmms.core.sheets.cells import Integers, Labels, Mask
from cmms.core.sheets.words import fold, quote
from cmms.exchange.logs.findings import Findings, listed
from cmms.exchange.logs.options import KINDS, ReaderOptions
from cmms.exchange.logs.tables.source import Source
from cmms.exchange.logs.values.category_words import category_of, is_bare_category
from cmms.exchange.logs.values.names import unified
from cmms.plant.spec import PlantSpec

__all__ = ["SKIP", "Categories", "explain_categories", "read_categories"]

# A row's kind is its place in KINDS, which for a stop is also its reliability.stops.Kind.
SKIP = KINDS.index("skip")
_UNKNOWN = -1
_MOST_WORDS = 200


@dataclass(frozen=True)
class Categories:
    kind: Integers
    written_kind: Integers
    """What the file's own words say, so that a row keeps its identity when an option maps its word."""
    reason: Labels
    displaced_word: Labels
    """An unknown category word that could not become the reason, since the row has one."""
    words: Labels
    unknown: Mask
    defaulted: Mask
    """Nothing said what the row is, so it is a repair."""


def read_categories(source: Source, options: ReaderOptions, plant: PlantSpec) -> Categories:
    """The option decides first, then the plant's own reasons, then the known words. Anything else is a repair."""
    words, reasons = unified(source.labels("category")), source.labels("reason")
    told = {_key(word): kind for word, kind in options.categories.items()}
    names = Counter(_key(reason.name) for reason in plant.reasons)
    plants = {_key(reason.name): reason.category for reason in plant.reasons if names[_key(reason.name)] == 1}

    def number(kind: str | None) -> int:
        return KINDS.index(kind) if kind else _UNKNOWN

    def by_word(word: str) -> int:
        key = _key(word)
        return number(told.get(key) or (None if is_bare_category(word) else plants.get(key)) or category_of(word))

    kind = words.map(by_word, np.int64)
    has_word = words.map(bool)
    if told or plants:
        by_reason = reasons.map(lambda name: number(told.get(_key(name)) or plants.get(_key(name))), np.int64)
        kind = np.where((kind == _UNKNOWN) & ~has_word, by_reason, kind)
    if of_reasons := told.keys() - set(map(_key, words.values)):
        chosen = reasons.map(lambda name: _key(name) in of_reasons) & (kind != SKIP)
        kind = np.where(chosen, reasons.map(lambda name: number(told.get(_key(name))), np.int64), kind)
    telling = words.map(lambda word: bool(word) and not is_bare_category(word))
    has_reason = reasons.map(bool)
    unknown = (kind == _UNKNOWN) & has_word
    return Categories(
        np.maximum(kind, 0),
        np.maximum(words.map(lambda word: number(category_of(word)), np.int64), 0),
        reasons.replaced(telling & ~has_reason, words),
        Labels.blank(len(source)).replaced(unknown & has_reason, words),
        words,
        unknown,
        kind == _UNKNOWN,
    )


def _key(word: str) -> str:
    return fold(word) or word.strip()


def explain_categories(read: Categories, good: Mask, options: ReaderOptions, findings: Findings) -> None:
    if unknown := read.words.take(good & read.unknown).counts():
        entries = [f"{quote(word)} ({count})" for word, count in unknown.items()]
        message = _("Unknown category words count as repairs, with the word kept as the reason or note: %(words)s.")
        findings.warn("unknown_category", message % {"words": listed(entries, most=_MOST_WORDS)})
    known = good & ~read.unknown & read.words.map(bool)
    pairs = [
        f"{quote(word)} = {name}"
        for kind, name in enumerate(KINDS)
        for word in read.words.take(known & (read.kind == kind)).values
        if word != name
    ]
    if pairs:
        findings.decide(_("Categories: %(pairs)s.") % {"pairs": listed(pairs)})
    defaulted = good & read.defaulted & ~read.unknown
    if defaulted.any():
        findings.decide(_("Stops without a category count as repairs (%(count)d).") % {"count": defaulted.sum()})
    if options.categories:
        present = set(map(_key, read.words.values + read.reason.values))
        if unused := [word for word in options.categories if _key(word) not in present]:
            findings.decide(_("No row has the category %(words)s.") % {"words": listed(unused, quoted=True)})
