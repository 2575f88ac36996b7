"""Where the hours were lost: by reason, by component and by shift."""

from collections.abc import Sequence

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from cmms.reports.charts.pareto import LOSSES_SHOWN, pareto_chart
from cmms.reports.document import Block, Cell, Column, Paragraph, Section, Table
from cmms.reports.periods import Period
from cmms.reports.report import Figures, Loss, ShiftTotals
from cmms.reports.sections import measures
from cmms.reports.sections.figures import comparison_table
from cmms.reports.sections.links import NO_LINKS, Links
from cmms.reports.terms import category_name, loss_name
from reliability.indicators import Totals, indicators


def loss_sections(
    period: Period,
    by_reason: Sequence[Loss],
    by_component: Sequence[Loss],
    links: Links = NO_LINKS,
    *,
    charts: bool = True,
) -> list[Section]:
    """A log that names no reasons, or no components, gets no section for them."""
    sections = []
    for field, title, heading, losses in (
        ("reason", _("Lost time by reason"), _("Reason"), by_reason),
        ("component", _("Lost time by component"), _("Component"), by_component),
    ):
        if any(loss.name for loss in losses):
            blocks: list[Block] = [loss_table(heading, field, losses, period, links)]
            if charts and len(losses) > 1 and losses[0].hours:
                blocks.insert(
                    0, pareto_chart(field, _("The largest losses and their running total"), losses, period, links)
                )
            sections.append(Section(title, blocks, key=f"{field}s"))
    return sections


def loss_table(
    heading: str, field: str, losses: Sequence[Loss], period: Period, links: Links, most: int = LOSSES_SHOWN
) -> Table:
    total = sum(loss.hours for loss in losses)

    def figures(part: Sequence[Loss], url: str = "") -> list[Cell]:
        hours = sum(loss.hours for loss in part)
        count = Cell("") if all(loss.routine for loss in part) else Cell.number(sum(loss.count for loss in part))
        return [count, Cell.number(hours, 1, url=url), Cell.share(hours / total) if total else Cell("")]

    rows = []
    for loss in losses[:most]:
        url = "" if loss.routine else links.stops(period, loss.category, begun=False, **{field: loss.name})
        rows.append([Cell(loss_name(loss, field)), Cell(category_name(loss.category)), *figures([loss], url)])
    if rest := losses[most:]:
        label = ngettext("%(count)d other", "%(count)d others", len(rest)) % {"count": len(rest)}
        rows.append([Cell(label), Cell(""), *figures(rest)])
    columns = [Column(heading, numeric=False), Column(_("Category"), numeric=False)]
    return Table([*columns, Column(_("Count")), Column(_("Hours")), Column(_("Share"))], rows)


def outside_shifts(total: Figures, shifts: Sequence[ShiftTotals]) -> list[Paragraph]:
    """Says why the table of shifts has fewer failures than the period, if it has."""
    if not (count := total.totals.failures - sum(shift.failures for shift in shifts)):
        return []
    note = _(
        "Failures that began in none of these shifts: %(count)d. Their downtime is in the shifts that they reached."
    )
    return [Paragraph(note % {"count": count}, small=True)]


def shift_table(period: Period, shifts: Sequence[ShiftTotals]) -> Table:
    rows = ((Cell(shift.name), _shift_figures(period, shift)) for shift in shifts)
    shown = (
        measures.OPERATING,
        measures.LOST,
        measures.FAILURES,
        measures.MTBF,
        measures.AVAILABILITY,
        measures.UTILISATION,
    )
    return comparison_table(_("Shift"), rows, shown=shown)


def _shift_figures(period: Period, shift: ShiftTotals) -> Figures:
    totals = Totals(shift.hours, shift.failures)
    return Figures(period, totals, indicators(totals))
