"""When each stop began and ended, from whichever of date, clock time, end and duration a row gives."""

import re
from dataclasses import dataclass
from datetime import tzinfo

import numpy as np
from django.utils.translation import gettext as _

from cmms.core.sheets.cells import Integers, Mask
from cmms.core.sheets.dates import FIRST_YEAR, LAST_YEAR, decide_order, looks_half_swapped, order_words, to_days
from cmms.core.sheets.moments import ABSENT, Layout, Moments, parse_moments
from cmms.core.sheets.words import has_digit
from cmms.exchange.logs.findings import Findings
from cmms.exchange.logs.options import ReaderOptions
from cmms.exchange.logs.tables.source import Source
from cmms.exchange.logs.values.lengths import stated_lengths
from reliability.clock import DAY, HOUR, from_wall_clock

__all__ = ["Times", "dated_rows", "parse_times", "read_times"]

_PAIRS = {"start": "date", "end": "end_date", "repair_start": "repair_date"}
_IN_UTC = re.compile(r"(?:(?<![a-zA-Z])(?i:utc|gmt)|(?<=[a-z])(?:Utc|UTC))(?![a-zA-Z]| ?[-+] ?\d)")
_LONG_OVERNIGHT = 12 * HOUR
_ROUNDING = HOUR // 20
# So many stops that all begin at midnight, or two on one machine and day, are
# dates that an export has padded with zeros.
_PADDED_DATES = 10


@dataclass(frozen=True)
class Times:
    """Instants, ABSENT where not known. A row without a clock time has no start yet, only a day and a length."""

    day: Integers
    start: Integers
    end: Integers
    length: Integers
    days_later: Integers
    """For a stop with only a first and a last date, how far apart they are."""
    repair_start: Integers


@dataclass(frozen=True)
class _Written:
    """One moment of each row, as far as its one or two columns give it."""

    day: Integers
    clock: Integers
    offset: Integers
    faulty: Mask

    def instants(self, zone: tzinfo, day: Integers | None = None) -> Integers:
        day = self.day if day is None else day
        known = (day != ABSENT) & (self.clock != ABSENT)
        if not known.any():
            return np.full(len(day), ABSENT)
        local = known & (self.offset == ABSENT)
        wall = day * DAY + self.clock
        if local.all():
            return from_wall_clock(wall, zone)
        instants = np.where(known, wall - self.offset, ABSENT)
        instants[local] = from_wall_clock(wall[local], zone)
        return instants


def parse_times(source: Source) -> dict[str, Moments]:
    parsed = {}
    for field in (*_PAIRS.values(), *_PAIRS):
        if field in source.cells:
            moments = parse_moments(source.cells[field])
            if field in _PAIRS and moments.unreadable.sum() > moments.has_date.sum():
                moments = parse_moments(source.cells[field], bare_clocks=True)
            parsed[field] = moments
    for field, date in _PAIRS.items():
        if any(_IN_UTC.search(source.headers.get(name, "")) for name in (field, date)):
            for moments in (parsed[name] for name in (field, date) if name in parsed):
                moments.offset[moments.has_clock & (moments.offset == ABSENT)] = 0
    return parsed


def dated_rows(parsed: dict[str, Moments]) -> Mask:
    fields: list[str] = [field for field in ("date", "start") if field in parsed] or list(parsed)
    return np.asarray(np.logical_or.reduce([parsed[field].has_date for field in fields]))


def read_times(
    source: Source, parsed: dict[str, Moments], good: Mask, zone: tzinfo, options: ReaderOptions, findings: Findings
) -> Times:
    """Rows whose times cannot be right are struck from `good`."""
    order = _date_order(parsed, good, options, findings)
    begun, ended, repaired = (_written(parsed, field, order, len(source)) for field in _PAIRS)

    def reject(rows: Mask, sentence: str, field: str = "start") -> None:
        def cause(row: int) -> str:
            start = source.text(row, "date", "start")
            text = source.text(row, _PAIRS[field], field)
            return sentence % {"text": text, "start": start, "first": FIRST_YEAR, "last": LAST_YEAR}

        findings.reject(source.places, good, rows, cause)

    reject(begun.faulty, _("The start %(text)s is not a valid date or time."))
    reject(ended.faulty, _("The end %(text)s is not a valid date or time."), "end")
    reject(repaired.faulty, _("The repair start %(text)s is not a valid date or time."), "repair_start")
    if "end" not in parsed and _has_padded_dates(source, begun, good):
        findings.decide(_("Every stop begins at midnight, so the starts are taken as dates without a clock time."))
        begun.clock[:] = ABSENT
    start = begun.instants(zone)
    end, overnight = _following(ended, begun, zone)
    timed = (start != ABSENT) & (end != ABSENT)
    # A night shift may write its own date in both columns.
    night = timed & (end < start) & (ended.day == begun.day) & (end + DAY - start <= _LONG_OVERNIGHT)
    if night.any():
        end = np.where(night, ended.instants(zone, ended.day + night), end)
    reject(timed & (end < start), _("The end %(text)s is before the start %(start)s."), "end")
    endless = source.has_end_column & (start != ABSENT) & (ended.day == ABSENT) & (ended.clock == ABSENT)
    length = stated_lengths(source, np.where(timed, end - start, ABSENT), endless, good, options, findings)
    stated = length != ABSENT
    if night.any():
        proven = stated & (np.abs(end - start - length) <= _ROUNDING) & (options.overnight != "problem")
        doubtful = night & ~proven & (options.overnight != "next-day")
        reject(doubtful, _("The end %(text)s is before the start %(start)s."), "end")
        overnight = overnight | night

    end = np.where((end == ABSENT) & (start != ABSENT) & stated, start + length, end)
    start = np.where((start == ABSENT) & (end != ABSENT) & stated, end - length, start)
    undated = (start == ABSENT) & (begun.day == ABSENT)
    reject(undated & (begun.clock != ABSENT), _("The start %(text)s has no date."))
    placeholder = np.zeros(len(source), bool)
    placeholder[undated & good] = [
        has_digit(source.text(int(row), "date", "start")) for row in np.flatnonzero(undated & good)
    ]
    reject(placeholder, _("The start %(text)s is not a date from %(first)d to %(last)d."))
    reject(undated, _("It has no start."))
    reject((start == ABSENT) & (end != ABSENT), _("The start %(text)s has no clock time, though the end has one."))
    end_day_only = (end == ABSENT) & (ended.day != ABSENT)
    reject(end_day_only & (ended.day < begun.day), _("The end %(text)s is before the start %(start)s."), "end")
    reject(end_day_only & (start != ABSENT), _("The end %(text)s has no clock time, though the start has one."), "end")
    whole_days = end_day_only & ~stated
    findings.warn_of_rows(
        "whole_days",
        _("Stops with only a first and a last date last whole days, or on one date an unknown time."),
        source.places,
        good & whole_days,
    )
    days_later = np.where(whole_days, ended.day - begun.day, 0)
    length = np.where(whole_days, 0, length)

    if (good & overnight).any():
        findings.decide(_("An end clock before the start clock is on the next day."))
    findings.warn_of_rows(
        "long_overnight",
        _("An end before the start was read as the next day, which makes these stops longer than 12 h. Check them."),
        source.places,
        good & overnight & (end - start > _LONG_OVERNIGHT),
    )
    if any((moments.offset != ABSENT).any() for moments in parsed.values()):
        findings.decide(
            _("Times with an offset, Z or UTC in their header keep that; others are in the zone %(zone)s.")
            % {"zone": zone}
        )
    else:
        findings.decide(_("Times are in the zone %(zone)s.") % {"zone": zone})
    return Times(begun.day, start, end, length, days_later, _following(repaired, begun, zone)[0])


def _has_padded_dates(source: Source, begun: _Written, good: Mask) -> bool:
    if begun.clock[good].any():
        return False
    count = int(good.sum())
    return count >= _PADDED_DATES or len(set(zip(source.cells["machine"][good], begun.day[good], strict=True))) < count


def _date_order(parsed: dict[str, Moments], good: Mask, options: ReaderOptions, findings: Findings) -> str | None:
    columns = list(parsed.values())
    for moments in columns:
        moments.layout[~good] = Layout.NO_DATE
    order = options.date_order or decide_order(columns)
    if order and any((moments.layout >= Layout.YEAR_LAST).any() for moments in columns):
        findings.decide(_("Dates are read as %(order)s.") % {"order": order_words(order)})
    if any(looks_half_swapped(moments, order) for moments in columns):
        findings.warn(
            "swapped_dates",
            _(
                "Dates up to the 12th of a month are stored as dates, and later ones as text. A spreadsheet set to "
                "another language does that, and swaps day and month in the former. Check them."
            ),
        )
    return order


def _written(parsed: dict[str, Moments], field: str, order: str | None, size: int) -> _Written:
    faulty, apart = np.zeros(size, bool), parsed.get(_PAIRS[field])
    if field != "start" and apart is None and field not in parsed:
        nothing = np.broadcast_to(ABSENT, size)
        return _Written(nothing, nothing, nothing, faulty)
    day, clock, offset = (np.full(size, ABSENT) for _part in range(3))
    for moments in (apart, parsed.get(field)):
        if moments is not None:
            days = to_days(moments, order)
            faulty |= moments.unreadable | (moments.has_date & (days == ABSENT))
            np.copyto(day, days, where=days != ABSENT)
            # A date's padding of 00:00 is no clock time where there is a column for that.
            timed = moments.clock > 0 if moments is apart and field in parsed else moments.has_clock
            np.copyto(clock, moments.clock, where=timed)
            np.copyto(offset, moments.offset, where=timed)
    if apart is not None and field != "start":
        # SAP pads an empty end date with a time of zeros.
        clock[(day == ABSENT) & (clock == 0)] = ABSENT
    return _Written(day, clock, offset, faulty)


def _following(later: _Written, begun: _Written, zone: tzinfo) -> tuple[Integers, Mask]:
    """A moment after the start. Without a date of its own it is on the start's day, or else on the next."""
    borrows = (later.day == ABSENT) & (later.clock != ABSENT) & (begun.day != ABSENT)
    overnight = borrows & (begun.clock != ABSENT) & (later.clock < begun.clock)
    if not borrows.any():
        return later.instants(zone), overnight
    inherits = borrows & (later.offset == ABSENT)
    later.offset[inherits] = begun.offset[inherits]
    return later.instants(zone, np.where(borrows, begun.day + overnight, later.day)), overnight
