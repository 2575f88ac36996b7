"""The durations that a log states, and how they compare with its timestamps."""

import math
import re

import numpy as np
from django.utils.translation import gettext as _

from cmms.core.sheets.cells import Integers, Mask
from cmms.core.sheets.durations import UNIT_SECONDS, Durations, parse_durations, unit_in
from cmms.core.sheets.limits import OpenQuestionError
from cmms.core.sheets.moments import ABSENT
from cmms.core.sheets.numbers import Floats, usual_decimal_mark
from cmms.core.sheets.words import quote
from cmms.exchange.logs.columns.hints import hints
from cmms.exchange.logs.findings import Findings
from cmms.exchange.logs.options import ReaderOptions
from cmms.exchange.logs.tables.source import Source
from reliability.clock import SECOND

__all__ = ["stated_lengths"]

_NO_LENGTH_YET = re.compile(r" *(?:[0.,:]+|[-−]\d{5}.*|##+|#VALUE!) *")
_LONGEST_SECONDS = 20 * 366 * 86400
# Stated durations are rounded: to the minute at best, and to a tenth where they are in hours.
_ROUNDING_SECONDS = {1: 61, 60: 61, 3600: 181, 86400: 4321}


def stated_lengths(
    source: Source, measured: Integers, endless: Mask, good: Mask, options: ReaderOptions, findings: Findings
) -> Integers:
    """Each row's stated duration in microseconds, or ABSENT.

    `measured` is end less start, where a row has both. `endless` rows have a start and an empty cell for their end.
    """
    if "duration" not in source.cells:
        return np.full(len(source), ABSENT)
    header, cells = source.headers["duration"], source.cells["duration"]
    # A formula or an export makes zero, or minus a century, of an end that is still to come.
    not_yet = endless.copy()
    not_yet[endless] = [bool(_NO_LENGTH_YET.fullmatch(cell)) for cell in cells[endless]]
    cells = cells.emptied(not_yet)
    needed, timed = good & (measured == ABSENT), good & (measured != ABSENT)
    written = parse_durations(
        cells.emptied(~good),
        decimal=options.decimal_mark or (None if needed.any() else "."),
        usual=usual_decimal_mark(source.separator),
        minutes_first=(options.duration_form or _form_in(header)) == "mm:ss",
    )
    if options.duration_form == "h.mm":
        hours, hundredths = np.divmod(np.round(written.bare * 100), 100)
        seconds = np.where(hundredths < 60, hours * 3600 + hundredths * 60, np.nan)
        written = Durations(
            np.fmax(written.seconds, seconds), written.bare * np.nan, written.unreadable | (hundredths >= 60)
        )
    bare = ~np.isnan(written.bare)
    unit = _units(source, written.bare, np.where(timed, measured / SECOND, np.nan), needed, options, findings)
    seconds = np.where(bare, np.where(written.bare == 0, 0, written.bare * unit), written.seconds)
    findings.reject(
        source.places,
        good,
        needed & (written.unreadable | (seconds > _LONGEST_SECONDS)),
        lambda row: _("The duration %(text)s is not a length of time.") % {"text": quote(cells[row])},
    )
    if source.separator == ",":
        findings.reject(
            source.places,
            good,
            needed & bare & source.overflows,
            lambda row: _("It has more cells than the header, so a decimal comma may have split its duration."),
        )
    allowed = np.full(len(source), 61.0)
    for size, rounding in _ROUNDING_SECONDS.items():
        allowed[bare & (unit == size)] = rounding
    _compare(source, seconds, measured / SECOND, timed & ~np.isnan(seconds), allowed, findings)
    message = _("A duration of zero counts as a stop of unknown length.")
    findings.warn_of_rows("zero_duration", message, source.places, good & needed & (seconds == 0))
    usable = seconds <= _LONGEST_SECONDS
    return np.where(usable, np.rint(np.where(usable, seconds, 0) * 1000).astype(np.int64) * 1000, ABSENT)


def _units(
    source: Source, bare: Floats, measured: Floats, needed: Mask, options: ReaderOptions, findings: Findings
) -> Floats:
    """Seconds in each row's unit: by the option, the unit column or header, or else by the rows with timestamps."""
    unit: Floats = source.labels("duration_unit").map(lambda text: UNIT_SECONDS.get(unit_in(text) or "", np.nan), float)
    if options.duration_unit:
        unit[:] = UNIT_SECONDS[options.duration_unit]
    names = {1: _("seconds"), 60: _("minutes"), 3600: _("hours"), 86400: _("days")}
    unknown = (bare > 0) & np.isnan(unit)
    if unknown.any():
        compared = unknown & (measured > 0)
        fits = {
            size: np.isclose(bare[compared] * size, measured[compared], rtol=0.25).sum() for size in _ROUNDING_SECONDS
        }
        best = max(fits, key=fits.__getitem__)
        if fits[best] > compared.sum() / 2:
            unit[unknown] = best
        elif (unknown & needed).any():
            raise OpenQuestionError(
                _("The durations in %(header)s have no unit, as in %(text)s. What are they in?")
                % {
                    "header": quote(source.headers["duration"]),
                    "text": source.text(int((unknown & needed).argmax()), "duration"),
                },
                field="duration_unit",
                choices={name: names[UNIT_SECONDS[name]] for name in _likeliest_units(source, bare[unknown])},
            )
        else:
            message = _("The durations in %(header)s fit the timestamps in no unit, and are not used.")
            findings.warn("duration_disagrees", message % {"header": quote(source.headers["duration"])})
    if used := [name for size, name in names.items() if ((bare > 0) & (unit == size)).any()]:
        findings.decide(_("Plain numbers in the duration column are %(units)s.") % {"units": ", ".join(used)})
    return unit


def _likeliest_units(source: Source, numbers: Floats) -> list[str]:
    """A unit that the header hints at, and then those that bring the usual stop nearest to 45 minutes."""
    usual = float(np.median(numbers))
    whole = bool((numbers % 1 == 0).all())

    def oddness(unit: str) -> float:
        rarity = {"min": 0.0, "h": 0.5 if whole else -0.5, "s": 0.5, "d": 2.0}[unit]
        return abs(math.log(usual * UNIT_SECONDS[unit] / 2700)) + rarity - 9 * hints(source.headers["duration"], unit)

    return sorted(UNIT_SECONDS, key=oddness)


def _form_in(header: str) -> str:
    return next((form for form in ("h:mm", "mm:ss") if form in header.lower()), "")


def _compare(source: Source, stated: Floats, measured: Floats, both: Mask, allowed: Floats, findings: Findings) -> None:
    differs = both & (np.abs(stated - measured) > allowed)
    message = _(
        "Stated durations disagree with the timestamps, which are used: "
        "%(stated)s h stated against %(measured)s h by the timestamps, over all rows that have both."
    ) % {"stated": f"{stated[both].sum() / 3600:.2f}", "measured": f"{measured[both].sum() / 3600:.2f}"}
    findings.warn_of_rows("duration_disagrees", message, source.places, differs)
