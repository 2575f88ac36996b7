"""Is every stop a failure? The category may stand in another column."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from cmms.core.sheets.words import fold, truth
from cmms.exchange.logs.columns.header_words import CLOSED
from cmms.exchange.logs.doubts.doubt import Choice, Doubt
from cmms.exchange.logs.doubts.evidence import Evidence
from cmms.exchange.logs.doubts.meanings import sounds_like
from cmms.exchange.logs.doubts.profiles import ColumnProfile
from cmms.exchange.logs.doubts.rows import only, without
from cmms.exchange.logs.doubts.words import doubt_words, in_words
from cmms.exchange.logs.findings import listed
from cmms.exchange.logs.options import JOINER, ReaderOptions
from cmms.exchange.logs.values.category_words import category_of

__all__ = ["doubt_kinds", "doubt_splits"]

_MOST_WORDS, _MOST_STATES = 60, 8


def doubt_kinds(evidence: Evidence) -> Iterator[Doubt]:
    if not len(evidence.records):
        return
    if doubt := _other_column(evidence):
        yield doubt
        if doubt.key not in evidence.options.confirmed:
            return
    yield from doubt_words(evidence)


def _guesses(column: ColumnProfile) -> dict[str, str]:
    if column.is_flag:
        kind = sounds_like(column.header)
        # A flag for a stop or a breakdown is asked about with the rows.
        if kind is None or (kind == "repair" and column.hints("stopped") and not category_of(column.header)):
            return {}
        other = "maintenance" if kind == "repair" else "repair"
        return {value: kind or other if truth(value) else other for value in column.counts}
    return {value: kind for value in list(column.counts)[:_MOST_WORDS] if (kind := sounds_like(value))}


def _other_column(evidence: Evidence) -> Doubt | None:
    own = evidence.field("category")
    if "category" in evidence.named or evidence.records.kind_defaulted.mean() < 0.5:
        return None

    def share(column: ColumnProfile, guesses: dict[str, str]) -> float:
        return sum(column.counts[value] for value in guesses) / column.counts.total()

    own_share = share(own, _guesses(own)) if own else 0.0
    scored = []
    for column in evidence.spare("note"):
        if column.is_measure or len(column.counts) > _MOST_WORDS or (column.variety > 0.7 and len(column.cells) > 20):
            continue
        guesses = _guesses(column)
        if column.hints("bystander") and not column.hints("kind") and not column.is_flag:
            continue
        if set(guesses.values()) - {"repair"} and share(column, guesses) > max(own_share, 0.15):
            told = {value: kind for value, kind in guesses.items() if category_of(value) != kind}
            label = f"{column}: {in_words({value: kind for value, kind in guesses.items() if kind != 'repair'})}"
            change = ReaderOptions(columns={"category": column.name}, categories=told)
            # A column that is mostly blank describes a few stops, and seldom sorts them all.
            # Nor does one that says something new in each row.
            sorts = column.filled**2 * (0.3 if column.variety > 0.9 and len(column.cells) > 5 else 1)
            merit = share(column, guesses) * sorts + 0.3 * column.hints("kind", "state")
            scored.append((merit, Choice(label, change)))
    if not scored:
        return None
    scored.append((0.2 + own_share, Choice(own.examples() if own else _("None of them"))))
    choices = [choice for _share, choice in sorted(scored, key=lambda entry: -entry[0])]
    return Doubt("category", _("Which column tells failures from maintenance, breaks and other stops?"), choices)


def doubt_splits(evidence: Evidence) -> Iterator[Doubt]:
    """The last resort: a column of a few values, of which nothing is known, may still sort the rows."""
    if len(evidence.records) < 6 or evidence.records.kind_defaulted.mean() < 0.5:
        return
    machines = evidence.records.machine.codes
    found = []
    for column in evidence.spare():
        understood = column.has_known_header and not column.hints("state", "kind", "stopped")
        aside = column.hints("bystander", "quantity", "place", "machine")
        # Where no reasons are read, a longer list in an unknown language may be theirs.
        may_be_reasons = not evidence.field("reason") and (evidence.is_foreign(column) or column.hints("kind"))
        most = _MOST_WORDS if may_be_reasons else _MOST_STATES
        if understood or aside or column.is_measure or len(column.counts) > most:
            continue
        labels = evidence.labels(column)
        if column.hints("state") and any(map(_is_progress, labels.values)):
            continue
        varies = len(set(zip(machines.tolist(), labels.codes.tolist(), strict=True))) > len(set(machines.tolist()))
        if 1 < len(labels.values) <= min(most + 1, len(machines) / 2) and (varies or not evidence.field("machine")):
            found.append(column)
    if not found:
        return
    found.sort(key=lambda column: (not column.hints("state", "kind", "stopped"), len(column.counts)))
    choices = [Choice(_("No, they change nothing"))]
    for column in found[:2]:
        labels = evidence.labels(column)
        commonest = list(labels.counts())
        sorting = (
            [only(column, [value]) for value in commonest[1::-1]]
            if len(commonest) == 2
            else [without(column, commonest[:1], labels)]
        )
        if "category" not in evidence.named:
            label = _("%(column)s is the category") % {"column": column}
            change = ReaderOptions(columns={"category": column.name})
            sorting.insert(
                len(sorting) * (len(commonest) == 2 and not column.hints("kind")),
                Choice(label, change, as_read=True, leads_on=True),
            )
        if (own := evidence.field("machine")) and "machine" not in evidence.named:
            label = _("%(column)s is part of the machine's name") % {"column": column}
            sorting.append(Choice(label, ReaderOptions(columns={"machine": column.name + JOINER + own.name})))
        choices += sorting
    text = _("These columns are not used: %(columns)s. Do they tell which rows are failures, or of which machine?")
    yield Doubt("unused", text % {"columns": listed((column.examples() for column in found), most=4)}, choices)


def _is_progress(word: str) -> bool:
    """The state of a work order, which says nothing about the machine's."""
    return fold(word) in CLOSED or fold(word) in ("open", "cerrado", "cerrada", "concluido", "concluida", "fechado")
