"""The right columns, whose cells may still be meant otherwise."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from django.utils.translation import gettext as _

from cmms.core.sheets.durations import unit_in
from cmms.core.sheets.words import quote
from cmms.exchange.logs.doubts.doubt import Choice, Doubt
from cmms.exchange.logs.doubts.evidence import Evidence
from cmms.exchange.logs.findings import listed
from cmms.exchange.logs.options import ReaderOptions

__all__ = ["doubt_cells"]


def doubt_cells(evidence: Evidence) -> Iterator[Doubt]:
    for doubts in (_blanks, _stated_lengths, _forms, _nights):
        yield from doubts(evidence)


def _blanks(evidence: Evidence) -> Iterator[Doubt]:
    """People write a date or a machine once for several rows, and so does a merged cell that is saved as CSV."""
    columns = [column for column in map(evidence.field, ("date", "machine")) if column and column.filled < 0.9]
    # Numbers with blanks between them, under a header that only mentions a machine, are rather minutes.
    columns = [column for column in columns if not column.is_number or column.means("machine") > 0.79]
    if columns := [column for column in columns if column.name not in evidence.options.fill_down]:
        names = [column.name for column in columns]
        yield Doubt(
            "blanks",
            _("Many rows are blank in %(columns)s. Does a blank mean the same as in the row above?")
            % {"columns": listed(map(str, columns))},
            [
                Choice(_("Yes, the same as above"), ReaderOptions(fill_down=names)),
                Choice(_("No, those rows are wrong")),
            ],
        )


def _nights(evidence: Evidence) -> Iterator[Doubt]:
    if not evidence.reading.findings.problem_count or evidence.options.overnight:
        return
    if evidence.field("start") and evidence.field("end"):
        text = _("Some stops end before they start, on the same date. Did they last past midnight?")
    else:
        text = _("Some days have more downtime than working time. Did those stops go on past the day?")
    choices = [
        Choice(_("Yes, they ended later"), ReaderOptions(overnight="next-day")),
        Choice(_("No, those rows are wrong")),
    ]
    yield Doubt("overnight", text, choices)


def _forms(evidence: Evidence) -> Iterator[Doubt]:
    """12:30 under a header in minutes, and hours whose fractions never pass .59."""
    column = evidence.field("duration")
    if column is None or evidence.field("end") or evidence.options.duration_form or ":" in column.header:
        return
    unit = evidence.options.duration_unit or unit_in(column.header)
    hundredths = np.round(column.numbers[column.numbers > 0] % 1 * 100, 3)
    hundredths = hundredths[hundredths > 0]
    if unit == "min" and (example := next((text for text in column.counts if text.count(":") == 1), "")):
        choices = [
            Choice(_("Minutes and seconds"), ReaderOptions(duration_form="mm:ss")),
            Choice(_("Hours and minutes"), ReaderOptions(duration_form="h:mm"), as_read=True),
        ]
    elif unit == "h" and len(hundredths) >= 5 and (hundredths < 60).all() and np.isin(hundredths, (15, 45)).any():
        example = next(text for text, hours in zip(column.cells, column.numbers, strict=True) if hours % 1 > 0)
        choices = [Choice(_("Hours and minutes"), ReaderOptions(duration_form="h.mm")), Choice(_("Decimal hours"))]
    else:
        return
    text = _("What is %(text)s in the column %(column)s?") % {"text": quote(example), "column": column}
    yield Doubt("duration_form", text, choices)


def _stated_lengths(evidence: Evidence) -> Iterator[Doubt]:
    """A stated duration that the timestamps contradict: the rows may be shifts or work orders with a stop inside."""
    end = evidence.field("end")
    if end is None or "end" in evidence.named or not evidence.field("start"):
        return
    disagrees = any(note.code == "duration_disagrees" for note in evidence.reading.findings.warnings)
    stated = evidence.field("duration") if disagrees else None
    if stated is None:
        return
    minutes = (evidence.spans.end - evidence.spans.start) / 60
    by_stop = replace(stated, cells=evidence.labels(stated).cells())
    if by_stop.measures(minutes, share=0.95) and evidence.spans.crowding() < 0.6:
        return  # A few mistyped rows are a warning's matter.
    unset = {field: "" for field in ("end", "end_date") if evidence.field(field) and field not in evidence.named}
    choices = [
        Choice(_("The time until %(end)s") % {"end": end}),
        Choice(_("What %(length)s says") % {"length": stated.examples()}, ReaderOptions(columns=unset)),
    ]
    text = _("The column %(length)s disagrees with the times. Which is the length of the stop?") % {"length": stated}
    is_downtime = evidence.spans.crowding() >= 0.6 or stated.hints("stopped")
    yield Doubt("length", text, choices[::-1] if is_downtime else choices)
