"""Costs as blocks, for pages and files alike."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from django.utils.translation import gettext as _

from cmms.core import formats
from cmms.reports.costs.charges import FIGURES, LACKS, Charge, CostBasis, CostSplit, CostSums, MachineCosts
from cmms.reports.costs.groups import CostGroup, grouped, together
from cmms.reports.costs.wording import (
    amount_text,
    charge_title,
    costliest,
    figure_names,
    missing_lines,
    period_rule,
    sums_text,
)
from cmms.reports.document import Block, Cell, Column, Notice, Paragraph, Section, Table, Tile, Tiles
from cmms.reports.periods import Period
from cmms.reports.sections.links import NO_LINKS, Links

__all__ = [
    "charges_table",
    "cost_cell",
    "cost_tiles",
    "figure_of",
    "grouping_names",
    "groups_table",
    "machine_costs_sections",
    "missing_notice",
    "plant_costs_sections",
]

_LARGEST = 10


def grouping_names() -> dict[str, str]:
    return {"machine": _("Machine"), "type": _("Type"), "area": _("Area"), "month": _("Month")}


def figure_of(split: CostSplit, column: str) -> tuple[CostSums, str]:
    """The sums that hold a column of `figure_names`, and which of their figures it is."""
    return (getattr(split, column), "total") if column in ("planned", "unplanned") else (split.both, column)


def cost_cell(sums: CostSums, figure: str = "total", url: str = "") -> Cell:
    """Empty where nothing was recorded, which need not mean that it was free."""
    amount = getattr(sums, figure)
    if not sums.lacks(figure):
        return Cell.number(float(amount), 2, url=url) if amount else Cell("")
    text = f"≥\N{NO-BREAK SPACE}{formats.number(amount, 2)}" if amount else formats.DASH
    return Cell(text, missing=_("A rate or price is missing; after ≥ stands the part that has one."), url=url)


def cost_tiles(split: CostSplit, period: Period, currency: str, links: Links = NO_LINKS) -> Tiles:
    def tile(column: str, note: str = "") -> Tile:
        sums, figure = figure_of(split, column)
        if not sums.has(figure):
            return Tile(figure_names()[column], Cell(formats.DASH), _("nothing recorded"))
        text = cost_cell(sums, figure).text
        unit = currency if getattr(sums, figure) or not sums.lacks(figure) else _("not priced")
        cell = Cell(text or formats.DASH, url=links.charges(period, figure=column))
        return Tile(figure_names()[column], cell, " · ".join(filter(None, (unit, note))))

    hours = _("%(hours)s of breakdowns") % {"hours": formats.hours(split.downtime_hours)}
    return Tiles([tile("total"), tile("planned"), tile("unplanned"), tile("downtime", hours)])


def missing_notice(machines: Sequence[MachineCosts]) -> list[Block]:
    lines = missing_lines(machines)
    if any(machine.split.both.missing - {LACKS["parts"]} for machine in machines):
        lines.append(_("Enter the rates under Set-up → Hourly rates, or as [rates] in the plant file."))
    return [Notice(_("Some costs have no price yet"), lines, "warn")] if lines else []


def groups_table(
    groups: Iterable[CostGroup], by: str, total: CostGroup | None, links: Links = NO_LINKS, heading: str = ""
) -> Table:
    figures = figure_names()

    def row(name: Cell, group: CostGroup) -> list[Cell]:
        url = links.charges(group.period, **group.narrowed)
        return [name, *(cost_cell(*figure_of(group.split, one), url and f"{url}&figure={one}") for one in figures)]

    def name_of(group: CostGroup) -> Cell:
        name = formats.month(group.period.first_day) if by == "month" else group.name or _("Not stated")
        note = group.note if group.note != group.name else ""
        return Cell(name, url=links.charges(group.period, **group.narrowed), note=note)

    columns = [Column(heading or grouping_names()[by], numeric=False), *map(Column, figure_names().values())]
    last = row(Cell(figure_names()["total"]), total) if total else []
    return Table(columns, [row(name_of(group), group) for group in groups], last)


def charges_table(
    charges: Sequence[tuple[CostBasis, Charge]], period: Period, links: Links = NO_LINKS, *, machines: bool = True
) -> Table:
    names, figures = figure_names(), ("total", *FIGURES)

    def row(basis: CostBasis, charge: Charge) -> list[Cell]:
        notes = [names["planned" if charge.planned else "unplanned"].lower()]
        if charge.is_open:
            notes.append(_("still open"))
        if charge.displaced:
            notes.append(_("in place of the stop's %(amount)s") % {"amount": amount_text(charge.displaced, "")})
        if charge.source == "downtime" and basis.downtime_rate is not None:
            notes.append(_("at %(rate)s an hour") % {"rate": amount_text(basis.downtime_rate, "")})
        return [
            Cell(charge_title(charge), url=links.charge(charge, basis.id, period), note=", ".join(notes)),
            *([Cell(basis.code)] if machines else []),
            Cell(formats.month(charge.day)) if charge.source == "downtime" else Cell.day(charge.day),
            *(cost_cell(charge.sums, figure) for figure in figures),
        ]

    texts = [_("Order or stop"), *([_("Machine")] if machines else []), _("Counted on")]
    columns = [*(Column(text, numeric=False) for text in texts), *(Column(names[figure]) for figure in figures)]
    return Table(columns, [row(*pair) for pair in charges])


def machine_costs_sections(
    costs: MachineCosts | None, period: Period, links: Links = NO_LINKS, *, brief: bool = False
) -> list[Section]:
    """A `brief` one, for a machine among many, leaves the months and the rule to the plant's section."""
    if not (costs and costs.charges):
        return []
    blocks = [] if brief else missing_notice([costs])
    if costs.split.both.total:
        blocks.insert(0, cost_tiles(costs.split, period, costs.basis.currency, links))
        months = grouped([costs], period, "month")
        if not brief:
            total = CostGroup("", period, costs.split) if len(months) > 1 else None
            blocks.append(groups_table(months, "month", total, links))
        if recorded := sorted(costs.basis.recorded, key=lambda charge: -charge.sums.total)[:_LARGEST]:
            table = charges_table([(costs.basis, charge) for charge in recorded], period, links, machines=False)
            blocks.append(replace(table, title=_("The costliest orders and stops")))
        if not brief:
            blocks.append(Paragraph(period_rule(), small=True))
    return [Section(_("Costs"), blocks, key="costs")]


def plant_costs_sections(machines: Sequence[MachineCosts], period: Period, currency: str) -> list[Section]:
    total = CostGroup("", period, together(machines))
    if not total.split.both.total:
        return [Section(_("Costs"), notice, key="costs")] if (notice := missing_notice(machines)) else []
    lead = _("Maintenance and breakdowns cost %(amount)s.") % {"amount": sums_text(total.split.both, currency)}
    blocks = [
        Paragraph(f"{lead} {costliest(machines, currency)}"),
        cost_tiles(total.split, period, currency),
        *missing_notice(machines),
    ]
    for by in grouping_names():
        if len(groups := grouped(machines, period, by)) > 1 or by == "machine":
            # On paper, machines' names would crowd the figures out.
            blocks.append(groups_table((replace(group, note="") for group in groups), by, total))
    return [Section(_("Costs"), [*blocks, Paragraph(period_rule(), small=True)], key="costs")]
