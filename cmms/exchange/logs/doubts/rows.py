"""Is every row a stop? A log of states or of production has rows for good times too."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

import numpy as np
from django.utils.translation import gettext as _

from cmms.core.sheets.cells import Labels, Mask
from cmms.core.sheets.words import fold, quote, split_words, truth
from cmms.exchange.logs.columns.header_words import FAILURE
from cmms.exchange.logs.columns.hints import hints
from cmms.exchange.logs.doubts.doubt import Choice, Doubt
from cmms.exchange.logs.doubts.evidence import Evidence
from cmms.exchange.logs.doubts.layouts import cause_layouts
from cmms.exchange.logs.doubts.meanings import sounds_like, sounds_running
from cmms.exchange.logs.doubts.profiles import ColumnProfile
from cmms.exchange.logs.findings import listed
from cmms.exchange.logs.options import ReaderOptions
from cmms.exchange.logs.values.category_words import category_of, means_running

__all__ = ["doubt_rows", "only", "without"]

_MOST_STATES = 15
_COMPARED = 200
_MOSTLY = 0.8
# More rows may be a sample, which lacks the rare values.
_ALL_SEEN = 10_000
# From the first share of time filled, or of rows without a gap, a column that undoes it is offered. From the
# second the reader asks in any case.
_SUSPECT, _CROWDED = 0.4, 0.6


def doubt_rows(evidence: Evidence) -> Iterator[Doubt]:
    if not len(evidence.records):
        return
    spans = evidence.spans
    unexplained = (spans.end - spans.start)[evidence.records.kind_defaulted].sum() / max(
        (spans.end - spans.start).sum(), 1
    )
    states = evidence.options.layout in ("events", "samples")
    crowding = spans.crowding() if unexplained > 0.3 and not states else 0.0
    columns = evidence.spare("category", "reason", "note")
    # A column of states settles the matter, so the others wait for its answer.
    by_state = [doubt for column in columns if column.hints("state") for doubt in _by_words(evidence, column)]
    found = [doubt for doubt in by_state if doubt.key not in evidence.options.confirmed]
    found = found or [doubt for column in columns for doubt in _by_words(evidence, column)]
    if not found and crowding >= _SUSPECT:
        found = list(_by_crowding(evidence, columns, crowding))
    yield from found[:3]
    if not found:
        yield from _by_headers(evidence)
    yield from _zero_lengths(evidence)


def _values(values: list[str]) -> str:
    return listed((quote(value) if value else _("(empty)") for value in values), most=6)


def only(column: ColumnProfile, values: list[str]) -> Choice:
    label = _("Only rows where %(column)s is %(values)s") % {"column": column, "values": _values(values)}
    return Choice(label, ReaderOptions(where={column.name: values}))


def without(column: ColumnProfile, values: list[str], labels: Labels) -> Choice:
    """In the words of the one value that is left, if it is one."""
    if len(rest := [value for value in labels.values if value not in values]) == 1 and len(labels.codes) < _ALL_SEEN:
        return only(column, rest)
    label = _("All rows but those where %(column)s is %(values)s") % {"column": column, "values": _values(values)}
    return Choice(label, ReaderOptions(where={f"{column.name}!": values}))


def _every_row() -> Choice:
    return Choice(_("Every row is a stop"))


def _by_words(evidence: Evidence, column: ColumnProfile) -> Iterator[Doubt]:
    """A state that says "Running", or a flag that the machine did not stop."""
    if column.is_measure or (column.variety > 0.5 and len(column.counts) > _MOST_STATES):
        return
    labels = evidence.labels(column)
    told = set(map(fold, evidence.options.categories))
    if column.is_flag:
        stopped = column.hints("stopped") or category_of(column.header) == "repair"
        if stopped == column.hints("running") or column.hints("intended"):
            return
        stopped = stopped != column.hints("negation")
        good = [value for value in labels.values if bool(truth(value)) != stopped and (value or stopped)]
        # A blank beside yes and no says nothing, and beside yes alone it says no.
        good = [value for value in good if value] or good
    else:
        # "Produto" and "Operating error" are no states, unless a word for a stop stands beside them.
        states = len(labels.values) <= _MOST_STATES and (
            column.hints("state", "kind")
            or any(hints(value, "stopped") or sounds_like(value) for value in labels.values)
        )
        is_reason = column.at in (evidence.main.mapping.get("reason"), evidence.main.mapping.get("note"))
        test = sounds_running if states and not (is_reason and evidence.spans.crowding() < _SUSPECT) else means_running
        good = [value for value in labels.values if value and fold(value) not in told and test(value)]
        if any(hints(value, "recovered") for value in good) and _rows_lie_like_stops(evidence):
            # Beside a length of its own, "Fixed" or "reset" tells how a stop ended.
            good = [value for value in good if means_running(value) or not hints(value, "recovered")]
        if states and not is_reason and any(hints(value, "stopped") for value in labels.values):
            good += [value for value in labels.values if value not in good and _is_notice(value)]
    # A machine's present state, repeated on each of its stops, tells none of them from another.
    if not 0 < len(good) < len(labels.values):
        return
    rest = [value for value in labels.counts() if value not in good]
    down = [value for value in rest if hints(value, "stopped") or sounds_like(value) == "repair"]
    choices = [without(column, good, labels), _every_row()]
    if down and len(down) < len(rest):
        choices.insert(1, only(column, down))
    text = _("Some rows have %(values)s in the column %(column)s, and may be no stops. Which rows are stops?")
    yield Doubt(f"rows:{column.name}", text % {"values": _values(good), "column": column}, choices)


def _rows_lie_like_stops(evidence: Evidence) -> bool:
    """Not so an alarm list, in which one row raises a stop and another clears it."""
    spans, timed = evidence.spans, evidence.field("end") or evidence.field("duration")
    return bool(timed and (spans.end > spans.start).mean() > _MOSTLY and spans.crowding() < _SUSPECT)


def _is_notice(value: str) -> bool:
    return len(split_words(value)) == 1 and hints(value, "notice")


def _by_crowding(evidence: Evidence, columns: list[ColumnProfile], crowding: float) -> Iterator[Doubt]:
    """The rows leave the machines no time to run. Which of them must go for the rest to lie like stops?"""
    spans = evidence.spans
    scored = []
    of_failures = any(column.hints("repair") or column.words & FAILURE.keys() for column in evidence.columns)
    for column in columns:
        labels = evidence.labels(column)
        time = np.bincount(labels.codes, spans.end - spans.start, len(labels.values))
        nothing = [value for value in labels.values if not value.strip("0.,- ")]
        ways: list[tuple[float, Choice, Mask]] = []
        if column.is_number and nothing and (len(labels.values) > 3 or column.hints("quantity")):
            ways.append((1 + column.hints("quantity"), only(column, nothing), labels.map(nothing.__contains__)))
        elif len(labels.values) > 1 and (len(labels.values) <= _MOST_STATES or time.max() > time.sum() / 3):
            ranked = [labels.values[code] for code in np.argsort(-time)]
            witness = column.hints("state", "kind") + (not ranked[0]) - (column.is_aside and not column.hints("state"))
            # Where every row has its fault's code or text, none of those means running.
            witness -= 2 * (
                of_failures and witness <= 0 and column.filled == 1 and not any(map(sounds_running, ranked))
            )
            ways.append(
                (witness + time.max() / time.sum(), without(column, ranked[:1], labels), labels.codes != time.argmax())
            )
            for value in ranked[1:4] if len(ranked) > 2 else ranked[:1]:
                ways.append((witness - 0.5 + hints(value, "stopped"), only(column, [value]), labels.map(value.__eq__)))
            if "" in ranked[1:] and column.hints("batch"):
                ways.append((2, only(column, [""]), ~labels.map(bool)))
        for merit, choice, kept in ways:
            left = spans.take(kept)
            relief = crowding - left.crowding()
            if relief > crowding / 3:
                scored.append((merit + relief + (1 - left.hours() / spans.hours()) / 2, choice))
    scored += [(2.0, choice) for choice in _lost_inside(evidence)]
    scored.sort(key=lambda entry: -entry[0])
    if crowding >= _CROWDED or (scored and scored[0][0] > 1.5):
        choices = [choice for _merit, choice in scored[:4]]
        choices.insert(len([merit for merit, _choice in scored[:2] if merit > 1.2]), _every_row())
        text = _(
            "The rows fill most of their machines' time, or follow each other without a gap, "
            "as production runs do. Which rows are stops?"
        )
        yield Doubt(
            "rows", text, choices, insistent=crowding >= _CROWDED and len(spans) >= 6 and not evidence.options.where
        )


def _lost_inside(evidence: Evidence) -> Iterator[Choice]:
    """A run or a shift is no stop, but other columns may say how much of it was lost."""
    if evidence.options.causes or evidence.named.keys() & {"end", "duration"}:
        return
    for _merit, label, layout in cause_layouts(evidence.spare("duration")):
        yield Choice(label, layout)
    numbers = [one for one in evidence.spare() if one.is_number and not one.is_flag and not one.hints("quantity")]
    units = _parts_of_the_row(evidence, numbers)
    lost = [one for one in numbers if one in units or one.hints("stopped", "duration")]
    lost = [one for one in lost if not one.is_aside and (one.hints("stopped") or not one.hints("running"))]
    for column in sorted(lost, key=lambda one: not (one.hints("stopped") or sounds_like(one.header))):
        label = _("What %(length)s says") % {"length": column.examples()}
        columns = {"end": "", "duration": column.name} | ({"end_date": ""} if evidence.field("end_date") else {})
        yield Choice(label, ReaderOptions(columns=columns, duration_unit=units.get(column, "")))


def _parts_of_the_row(evidence: Evidence, columns: list[ColumnProfile]) -> dict[ColumnProfile, str]:
    """Two columns that add up to each row's length are its good time and its lost time. The sum shows their unit."""
    seconds = (evidence.spans.end - evidence.spans.start)[:_COMPARED]
    numbers = {
        one: replace(one, cells=evidence.labels(one).cells()[:_COMPARED]).numbers for one in columns[:_MOST_STATES]
    }
    return {
        column: unit
        for pair in combinations(numbers, 2)
        for unit, size in (("h", 3600), ("min", 60), ("s", 1))
        if np.isclose((numbers[pair[0]] + numbers[pair[1]]) * size, seconds, rtol=0.01).mean() > 0.7
        for column in pair
    }


def _by_headers(evidence: Evidence) -> Iterator[Doubt]:
    """Batches with pauses between them crowd nothing. But they have a product and a quantity, and no cause."""
    explained = evidence.main.mapping.keys() & {"category", "reason"} or evidence.options.where
    about_stops = any(column.hints("stopped", "repair") for column in evidence.columns)
    produced = [column for column in evidence.spare() if column.hints("batch", "quantity")]
    if not produced or explained or about_stops or not evidence.field("end"):
        return
    choices = [*_lost_inside(evidence), _every_row()]
    for column in produced:
        if nothing := [value for value in evidence.labels(column).values if not value.strip("0.,- ")]:
            choices.insert(0, only(column, nothing))
    text = _("The rows have %(columns)s and no cause, as production runs do. Which rows are stops?")
    yield Doubt("rows", text % {"columns": listed(map(str, produced), most=3)}, choices, insistent=True)


def _zero_lengths(evidence: Evidence) -> Iterator[Doubt]:
    """A row for each day or shift says 0, or nothing, where there was no stop."""
    column = evidence.field("duration")
    if column is None or evidence.field("end") or f"{column.name}!" in evidence.options.where:
        return
    labels = evidence.labels(column)
    zeros = labels.take(evidence.spans.end == evidence.spans.start)
    if not zeros.values or (zeros.values == [""] and len(zeros.codes) < 0.2 * len(labels.codes)):
        return
    label = _("No, leave them out")
    choices = [
        Choice(label, ReaderOptions(where={f"{column.name}!": zeros.values})),
        Choice(_("Yes, they are stops of unknown length")),
    ]
    reason = evidence.records.reason.take(evidence.spans.end == evidence.spans.start)
    explained = reason.map(lambda text: bool(fold(text)) and fold(text) not in ("none", "na")).mean() > 0.5
    text = _("Some rows have no time in %(column)s. Are they stops?") % {"column": column}
    yield Doubt("zero", text, choices[::-1] if explained else choices)
