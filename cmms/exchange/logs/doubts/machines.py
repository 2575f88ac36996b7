"""Which machine is a row about? One column may not say it, or not alone."""

import re
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from django.utils.translation import gettext as _

from cmms.core.sheets.cells import Integers
from cmms.core.sheets.words import fold, has_digit, quote
from cmms.core.text import closest
from cmms.exchange.logs.columns.headers import SURE
from cmms.exchange.logs.columns.mapping import CAUSE_COLUMNS
from cmms.exchange.logs.doubts.doubt import Choice, Doubt
from cmms.exchange.logs.doubts.evidence import Evidence
from cmms.exchange.logs.doubts.meanings import machine_merit, sounds_like
from cmms.exchange.logs.doubts.profiles import MINUTES_A_DAY, ColumnProfile
from cmms.exchange.logs.findings import listed
from cmms.exchange.logs.options import JOINER, ReaderOptions
from cmms.exchange.logs.reading import LogReading
from cmms.plant.spec import PlantSpec

__all__ = ["doubt_codes", "doubt_machines"]

_MOST_OFFERED = 4
_MOST_MISTYPED = 10
_LINE = re.compile(r"(?:l|line|linea|linha|linka|linie|lijn|ligne|hat|plant|hall)\d{1,2}")
_TOKEN = re.compile(r"\d+|[^\W\d_]+")


def doubt_machines(evidence: Evidence) -> Iterator[Doubt]:
    if "machine" in evidence.named or evidence.options.default_machine:
        return
    own = evidence.field("machine")

    def merit(column: ColumnProfile) -> float:
        known = sum(count for code, count in column.counts.items() if evidence.plant.machine(code))
        if _follows_the_clock(evidence, column) and not known:
            return min(machine_merit(column), 0.2)
        return machine_merit(column) + 2 * known / len(column.cells)

    spare = sorted((one for one in evidence.spare("id") if len(one.counts) > 1), key=lambda one: -merit(one))
    rivals = [column for column in spare if merit(column) > 0.1][:_MOST_OFFERED]
    if own is None:
        yield from _no_column(evidence, [(merit(column), column) for column in rivals])
        return
    if evidence.plant.machines and not evidence.reading.lacking_machines and own.filled > 0.9:
        return
    unfit = own.is_measure or own.filled < 0.8 or len(evidence.reading.lacking_machines) > len(own.counts) / 2
    kept = (0.1 if unfit else merit(own) + 0.2, Choice(own.examples()))
    scored = []
    for column in rivals:
        weak = own.means("machine") < SURE / 100 and (
            column.means("machine") > own.means("machine") or _varies(evidence, column, own)
        )
        finer = column.hints("machine") and not column.is_aside and _nests(evidence, column, own)
        if unfit or (weak and merit(column) > 0.3) or (finer and (column.variety < 0.9 or len(column.cells) <= 10)):
            finer = finer or (weak and not column.is_aside and _nests(evidence, column, own))
            scored.append(
                (
                    merit(column) + 1.2 * finer * (weak or (not own.is_number and not all(map(has_digit, own.counts)))),
                    _named(column),
                )
            )
    for column in spare:
        if likelihood := _pair_likelihood(evidence, own, column):
            scored.append((kept[0] + likelihood - 0.5, _pair(own, column)))
    if unfit and own.is_measure:
        scored.append((0.2, Choice(_("None: the whole log is of one machine"), ReaderOptions(columns={"machine": ""}))))
    if scored:
        choices = [choice for _score, choice in sorted([kept, *scored], key=lambda entry: -entry[0])]
        if unfit:
            text = _("The column %(header)s does not look like a list of machines. What names the machine?")
        else:
            text = _("One name in %(header)s may stand for several machines. What tells one machine from another?")
        yield Doubt("machine", text % {"header": own}, choices)


def _no_column(evidence: Evidence, rivals: list[tuple[float, ColumnProfile]]) -> Iterator[Doubt]:
    text = _("No header that the reader knows names the machine. Which column does?")
    if evidence.options.causes and not rivals:
        each = ReaderOptions(columns={"machine": CAUSE_COLUMNS["reason"]})
        choices = [
            Choice(_("None: the whole log is of one machine")),
            Choice(_("Each column of times is a machine"), each),
        ]
        worded = evidence.options.join or any(map(sounds_like, evidence.options.causes))
        yield Doubt("machine", text, choices if worded else choices[::-1])
    if not rivals and "machine" not in evidence.main.mapping:
        return
    sheets = len(evidence.reading.records.machine.values) > 1
    label = _("None: each sheet is one machine") if sheets else _("None: the whole log is of one machine")
    rivals = [(merit + 0.3 * _keeps_apart(evidence, column), column) for merit, column in rivals]
    rivals.sort(key=lambda entry: -entry[0])
    scored = [(merit, _named(column)) for merit, column in rivals]
    scored.append(
        (
            0.9 if sheets else 0.21,
            Choice(label, ReaderOptions(columns={"machine": ""}), as_read="machine" not in evidence.main.mapping),
        )
    )
    for place, (own_merit, column) in enumerate(rivals[1:]):
        merit, best = rivals[0]
        if likelihood := _pair_likelihood(evidence, best, column):
            scored.append((merit + likelihood - 0.5, _pair(best, column)))
        elif not place and _varies(evidence, column, best):
            scored.append((own_merit - 0.01, _pair(best, column)))
    choices = [choice for _score, choice in sorted(scored, key=lambda entry: -entry[0])]
    yield Doubt("machine", text, choices)


def _named(column: ColumnProfile) -> Choice:
    return Choice(column.examples(), ReaderOptions(columns={"machine": column.name}))


def _pair(one: ColumnProfile, other: ColumnProfile) -> Choice:
    first, second = sorted((one, other), key=lambda column: column.at)
    label = _("%(first)s and %(second)s together") % {"first": first.examples(), "second": second.examples()}
    return Choice(label, ReaderOptions(columns={"machine": first.name + JOINER + second.name}))


def _strays(group: Integers, value: Integers) -> float:
    """The share of rows that have another value than most of their group."""
    pairs, counts = np.unique(np.column_stack([group, value]), axis=0, return_counts=True)
    commonest = np.zeros(group.max(initial=0) + 1, np.int64)
    np.maximum.at(commonest, pairs[:, 0], counts)
    return float(1 - commonest.sum() / len(group)) if len(group) else 0.0


def _varies(evidence: Evidence, column: ColumnProfile, within: ColumnProfile) -> bool:
    """Whether one value of `within` stands beside several of `column`, and not just by a slip."""
    group, value = (evidence.labels(one).renamed(fold) for one in (within, column))
    filled = value.map(bool) & group.map(bool)
    return _strays(group.codes[filled], value.codes[filled]) > 0.02


def _nests(evidence: Evidence, finer: ColumnProfile, coarser: ColumnProfile) -> bool:
    return _varies(evidence, finer, coarser) and not _varies(evidence, coarser, finer)


def _parts_overlaps(evidence: Evidence, column: ColumnProfile) -> bool:
    """Any split undoes some overlaps. The one by machine undoes far more than chance would."""
    overlapping = evidence.spans.overlapping()
    if overlapping < max(3, 0.1 * len(evidence.spans)) or column.is_aside:
        return False
    codes = evidence.labels(column).codes
    chance = float(((np.bincount(codes) / len(codes)) ** 2).sum())
    return evidence.spans.split_by(codes).overlapping() <= overlapping * chance / 4


def _keeps_apart(evidence: Evidence, column: ColumnProfile) -> bool:
    """An alarm's code parts the overlaps as well as a machine's does, but it comes with one text."""
    text = evidence.field("reason") or evidence.field("note")
    if column.hints("stopped", "kind") or (text and not _varies(evidence, text, column)):
        return False
    return _parts_overlaps(evidence, column)


def _follows_the_clock(evidence: Evidence, column: ColumnProfile) -> bool:
    """Each value has its own part of the day, as a shift does."""
    if len(column.counts) > 4 or len(evidence.spans) < 12 or evidence.records.estimated.any():
        return False
    clocks = evidence.spans.start // 60 % MINUTES_A_DAY
    codes = evidence.labels(column).codes[np.argsort(clocks, kind="stable")]
    return bool(np.count_nonzero(np.diff(codes)) <= len(column.counts) + len(codes) / 50 and len(set(clocks)) > 8)


def _pair_likelihood(evidence: Evidence, own: ColumnProfile, column: ColumnProfile) -> float:
    """Above 0.5 if the machine is likelier named by both columns than by `own`; 0 if that is not plausible."""
    if column.is_measure or column.is_flag or column.filled < 0.8 or (column.variety > 0.7 and len(column.cells) > 9):
        return 0.0
    lines = all(_LINE.fullmatch(fold(value)) for value in column.counts)
    place = lines or (column.hints("place") and (not column.is_aside or "location" in column.words))
    numbered = own.is_number or column.is_number
    sort = column.hints("machine") and (column.means("machine") > 0.79 or (numbered and column.hints("kind")))
    sort = sort or (own.is_number and column.hints("kind") and evidence.main.mapping.get("category") != column.at)
    sort = sort or (numbered and column.words <= {"no", "nr", "number", "num", "n", "numero"} and bool(column.words))
    parted = _parts_overlaps(evidence, column)
    if not (place or sort or parted) or not _varies(evidence, column, own):
        return 0.0
    # "M-07" is a name of its own, while every line has its "Filler" and its number 1.
    own_name = not own.is_number and all(map(has_digit, own.counts))
    return 0.25 + 0.35 * ((place or sort) and not own_name) + 0.3 * (parted and (place or sort or not own_name))


def doubt_codes(reading: LogReading, plant: PlantSpec) -> Iterator[Doubt]:
    """Codes that the plant lacks but nearly has, and new ones that are one code in two spellings."""
    known = [machine.code for machine in plant.machines]
    by_outline = {_outline(code): code for code in known}
    guesses = (
        (code, by_outline.get(_outline(code)) or closest(code, known)) for code in reading.lacking_machines[:200]
    )
    for code, meant in [guess for guess in guesses if guess[1]][:_MOST_MISTYPED]:
        names = {"code": quote(code), "meant": quote(meant or "")}
        yield Doubt(
            f"alias:{code}",
            _("The plant has no machine %(code)s. Did you mean %(meant)s?") % names,
            [
                Choice(_("Yes, %(code)s is %(meant)s") % names, ReaderOptions(aliases={code: meant or ""})),
                Choice(_("No, it is another machine")),
            ],
            insistent=True,
        )
    spellings = defaultdict(list)
    for code in dict.fromkeys([*known, *reading.records.machine.counts()]):
        spellings[_outline(code)].append(code)
    aliases = {code: codes[0] for codes in spellings.values() for code in codes[1:] if code not in known}
    if aliases:
        pairs = listed((f"{quote(code)} = {quote(meant)}" for code, meant in aliases.items()), most=8)
        yield Doubt(
            "spellings",
            _("Are these codes two spellings of one machine: %(pairs)s?") % {"pairs": pairs},
            [Choice(_("Yes, one machine"), ReaderOptions(aliases=aliases)), Choice(_("No, different machines"))],
        )


def _outline(code: str) -> tuple[str, ...]:
    """What "M-07", "m 7" and "M7" share."""
    return tuple(fold(token).lstrip("0") for token in _TOKEN.findall(code)) or (code,)
