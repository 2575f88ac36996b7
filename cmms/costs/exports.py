"""Costs as CSV and XLSX. A figure whose rate is missing is an empty cell, and the last columns say why."""

from collections.abc import Iterable

from django.http import FileResponse
from django.utils.translation import gettext as _

from cmms.core.web.exports import export_response
from cmms.reports.costs.charges import FIGURES, Charge, CostBasis, CostSums
from cmms.reports.costs.groups import CostGroup
from cmms.reports.costs.wording import charge_title, figure_names
from cmms.reports.periods import Period
from cmms.reports.sections.costs import figure_of, grouping_names


def export_groups(groups: Iterable[CostGroup], by: str, period: Period, file_format: str) -> FileResponse:
    def row(group: CostGroup) -> list[object]:
        figures = (figure_of(group.split, column) for column in figure_names())
        amounts = (sums.whole(figure) for sums, figure in figures)
        return [group.name, *amounts, group.split.downtime_hours, *_shortfall(group.split.both)]

    header = [grouping_names()[by], *figure_names().values(), *_last_columns()]
    return export_response(f"costs-{by}-{period}", file_format, header, map(row, groups))


def export_charges(charges: Iterable[tuple[CostBasis, Charge]], period: Period, file_format: str) -> FileResponse:
    names, figures = figure_names(), ("total", *FIGURES)
    header = [_("Machine"), _("Counted on"), _("Order or stop"), names["planned"], *map(names.get, figures)]
    rows = (
        [
            *(basis.code, charge.day, charge_title(charge), charge.planned),
            *map(charge.sums.whole, figures),
            *(charge.hours or None, *_shortfall(charge.sums)),
        ]
        for basis, charge in charges
    )
    return export_response(f"charges-{period}", file_format, [*header, *_last_columns()], rows)


def _last_columns() -> list[str]:
    return [_("Breakdown hours"), _("Total of what has a price"), _("Without a price")]


def _shortfall(sums: CostSums) -> list[object]:
    names = [figure_names()[figure] for figure in FIGURES if sums.lacks(figure)]
    return [sums.total or None, ", ".join(names)]
