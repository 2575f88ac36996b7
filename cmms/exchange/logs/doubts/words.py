"""What do the log's own words mean? Unknown ones count as failures, and may be breaks, waits or changeovers."""

from collections.abc import Iterator

import numpy as np
from django.utils.translation import gettext as _

from cmms.core.sheets.cells import Integers, Mask
from cmms.core.sheets.words import fold, quote
from cmms.exchange.logs.doubts.doubt import Choice, Doubt
from cmms.exchange.logs.doubts.evidence import Evidence
from cmms.exchange.logs.doubts.meanings import is_foreign, says_only_failure, sounds_like
from cmms.exchange.logs.doubts.profiles import MINUTES_A_DAY
from cmms.exchange.logs.findings import listed
from cmms.exchange.logs.options import KINDS, ReaderOptions
from cmms.exchange.logs.reading import LogReading
from cmms.exchange.logs.values.category_words import says_only_unplanned
from reliability.stops import Kind

__all__ = ["doubt_words", "in_words", "warn_of_unknown_reasons"]

# More different reasons than this are descriptions, and no list to choose from.
_MOST_LISTED = 60
_MOST_SPELLED_OUT = 12
_MOST_JUDGED = 500
_ONE_BY_ONE = "each-word"
_FEWEST_REGULAR = 5
# Languages share words such as "alarm", so a few that are understood do not show that the rest are failures.
_SHARED_WORDS = 0.25


def _kind_words() -> dict[str, str]:
    return {
        "repair": _("a failure"),
        "maintenance": _("maintenance"),
        "tool": _("a tool failure"),
        "standby": _("a break, changeover or wait"),
        "skip": _("no stop at all"),
    }


def in_words(kinds: dict[str, str]) -> str:
    words = _kind_words()
    return "; ".join(
        f"{listed(names, most=5, quoted=True)} = {words[kind]}"
        for kind in KINDS
        if (names := [name for name in kinds if kinds[name] == kind])
    )


def doubt_words(evidence: Evidence) -> Iterator[Doubt]:
    """Category words that are not known, and reasons that may not be the failures which they count as."""
    records, options = evidence.records, evidence.options
    told = set(map(fold, options.categories))
    vague, written = records.kind_defaulted, []
    if category := evidence.field("category"):
        labels = evidence.labels(category)
        vague = vague | ((records.kind == Kind.REPAIR) & labels.map(says_only_unplanned))
        written = [word for word in labels.values if not says_only_unplanned(word)]
    listing = [name for name in records.reason.take(vague).counts() if name]
    reasons = [name for name in listing if fold(name) not in told]
    unknown = [word for word in evidence.reading.category_words if fold(word) not in told]
    words = list(dict.fromkeys([*unknown, *reasons]))
    guesses = {word: kind for word in words[:_MOST_JUDGED] if (kind := sounds_like(word)) and kind != "repair"}
    unclear = [word for word in unknown if not sounds_like(word)]
    failure_is_named = any(map(says_only_failure, written if unknown else listing[:_MOST_LISTED]))
    if len(listing) <= _MOST_LISTED and not unknown:
        silent = [name for name in reasons if not sounds_like(name)]
        guesses |= dict.fromkeys(_regular(evidence, vague, silent), "standby")
        foreign = len(listing) > 1 and sum(map(is_foreign, silent)) > len(listing) / 4
        foreign |= len(listing) > 1 and (column := evidence.field("reason")) is not None and evidence.is_foreign(column)
        if failure_is_named or foreign or guesses or _ONE_BY_ONE in options.confirmed:
            unclear = [name for name in silent if name not in guesses]
    doubted = [*guesses, *unclear]
    if _ONE_BY_ONE in options.confirmed or len(doubted) == 1:
        guess = "standby" if failure_is_named else "repair"
        asked = [word for word in doubted if f"word:{word}" not in options.confirmed]
        yield from (_one_word(word, guesses.get(word, guess)) for word in asked[:4])
    elif doubted:
        yield _all_words(guesses, unclear, failure_is_named)


def warn_of_unknown_reasons(reading: LogReading, options: ReaderOptions) -> None:
    """Under headers that it knows, the reader cannot tell a list of parts from one of breaks in another language."""
    keys = [*options.confirmed, *(question.key for question in reading.questions)]
    if reading.category_words or any(key.startswith(("word", "category")) for key in keys):
        return
    counts = reading.records.reason.take(reading.records.kind_defaulted).counts()
    counts.pop("", None)
    is_list = len(counts) > 1 and max(counts.values()) > 1
    judged = list(counts)[:_MOST_JUDGED]
    unknown = [name for name in judged if not sounds_like(name)]
    if not is_list or options.categories or len(judged) - len(unknown) > _SHARED_WORDS * len(judged):
        return
    message = _(
        "The reader knows none of these reasons, and counts them all as failures: %(words)s. "
        "Check that none is a break, a changeover or a wait."
    ) % {"words": listed(unknown, most=10, quoted=True, total=len(counts) - len(judged) + len(unknown))}
    if "category" not in reading.columns:
        message += " " + _("To sort them, choose their column as the category.")
    reading.findings.warn("unknown_reasons", message)


def _all_words(guesses: dict[str, str], unclear: list[str], failure_is_named: bool) -> Doubt:
    doubted = [*guesses, *unclear]
    # Named aloud where they are few, so that a new word in next month's file is asked about again.
    confirmed = ["words"] * (len(doubted) > _MOST_SPELLED_OUT)
    failures = {} if confirmed else dict.fromkeys(doubted, "repair")

    def choice(label: str, kinds: dict[str, str], as_read: bool = False) -> Choice:
        return Choice(label, ReaderOptions(categories=failures | kinds, confirmed=confirmed), as_read)

    each = Choice(_("Ask me about each"), ReaderOptions(confirmed=[_ONE_BY_ONE]), as_read=True, leads_on=True)
    choices = [choice(_("All are failures"), {}, as_read=True), each]
    if guesses:
        pairs = in_words(guesses)
        choices.insert(
            0, choice(_("%(pairs)s; any others are failures") % {"pairs": pairs} if unclear else pairs, guesses)
        )
    if unclear:
        label = _("None is a failure: they are breaks, changeovers or waits")
        none = choice(label, dict.fromkeys(unclear[:_MOST_LISTED], "standby") | guesses)
        choices.insert(0 if failure_is_named else len(choices), none)
    if guesses:
        label = _("Leave out the rows with %(words)s") % {"words": listed(guesses, most=5, quoted=True)}
        choices.append(choice(label, dict.fromkeys(guesses, "skip")))
    text = _("These words count as failures, but may be something else: %(words)s. What are they?")
    return Doubt("words", text % {"words": listed(doubted, most=10, quoted=True)}, choices)


def _one_word(word: str, guess: str) -> Doubt:
    words = _kind_words()
    kinds = dict.fromkeys((guess, "repair", "standby", "maintenance", "skip", "tool"))
    choices = [
        Choice(
            words[kind][:1].upper() + words[kind][1:], ReaderOptions(categories={word: kind}), as_read=kind == "repair"
        )
        for kind in kinds
    ]
    return Doubt(f"word:{word}", _("What is a stop with %(word)s?") % {"word": quote(word)}, choices)


def _regular(evidence: Evidence, rows: Mask, reasons: list[str]) -> Iterator[str]:
    """Failures come at any time and take any time. A reason that keeps to a timetable, unlike the rest, is planned."""
    records, spans = evidence.records, evidence.spans
    lengths = spans.end - spans.start
    clocks = spans.start // 60 % MINUTES_A_DAY
    for reason in reasons:
        own = rows & records.reason.map(reason.__eq__)
        timed = ~records.estimated
        at_set_times = _at_set_times(clocks[own & timed]), _at_set_times(clocks[~own & timed])
        equally_long = _equally_long(lengths[own]), _equally_long(lengths[~own])
        if (True, False) in (at_set_times, equally_long):
            yield reason


def _at_set_times(clocks: Integers) -> bool | None:
    """Within a quarter of an hour of one time of day for each shift. None for too few to tell."""
    if len(clocks) < _FEWEST_REGULAR:
        return None
    counts = np.bincount(clocks, minlength=MINUTES_A_DAY)
    for _shift in range(min(len(clocks) // _FEWEST_REGULAR, 3)):
        first = int(np.convolve(counts, np.ones(15), "valid").argmax())
        counts[first : first + 15] = 0
    return bool(counts.sum() < 0.15 * len(clocks))


def _equally_long(lengths: Integers) -> bool | None:
    # People round, so a few equal lengths prove less than a few equal times.
    if len(lengths) < 2 * _FEWEST_REGULAR or not lengths.all():
        return None
    return bool(lengths.std() < 0.15 * lengths.mean())
