"""A period's costs, and the charges behind each figure."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import FileResponse, Http404, HttpRequest
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from cmms.accounts.pages import Link
from cmms.accounts.requests import get_visible
from cmms.core.errors import InputError
from cmms.core.text import whole_number
from cmms.costs.exports import export_charges, export_groups
from cmms.costs.links import CostLinks
from cmms.costs.reading import LargestCharges, SiteCosts, of_type
from cmms.figures.reading import site_figures
from cmms.plant.models import Machine
from cmms.reports.costs.groups import NO_GROUP, CostGroup, together
from cmms.reports.costs.wording import costliest, figure_names, missing_lines, period_rule, sums_text
from cmms.reports.document import Cell, Column, Table
from cmms.reports.pages import PeriodPage
from cmms.reports.sections.costs import charges_table, cost_tiles, figure_of, grouping_names, groups_table

_PAGE_SIZE = 50


class _CostsPage(PeriodPage):
    def chosen_machines(self) -> QuerySet[Machine]:
        return self.machines

    @cached_property
    def costs(self) -> SiteCosts:
        return SiteCosts(site_figures(self.site, self.selection.period, machines=self.chosen_machines()))

    @cached_property
    def links(self) -> CostLinks:
        return CostLinks({"site": self.site.pk, **self.selection.narrowed})

    def choice(self, name: str, choices: Mapping[str, str]) -> str:
        """The first, where the address names none."""
        if (chosen := self.request.GET.get(name) or next(iter(choices))) not in choices:
            raise InputError(_("Choose one of %(choices)s.") % {"choices": ", ".join(choices)}, field=name)
        return chosen

    def export(self, file_format: str) -> FileResponse:
        raise Http404

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return self.export(request.GET["export"]) if "export" in request.GET else super().get(request, *args, **kwargs)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(missing=missing_lines(self.costs.machines), rule=period_rule(), **context)


class CostOverviewPage(_CostsPage):
    template_name = "costs/overview.html"
    title = gettext_lazy("Costs")
    keeps = ("area", "by")

    @cached_property
    def by(self) -> str:
        return self.choice("by", grouping_names())

    def export(self, file_format: str) -> FileResponse:
        period = self.selection.period
        return export_groups(self.costs.groups(self.by), self.by, period, file_format)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        period, currency, machines = self.selection.period, self.site.currency, self.costs.machines
        total = CostGroup("", period, together(machines))
        page = Paginator(self.costs.groups(self.by), _PAGE_SIZE).get_page(self.request.GET.get("page"))
        return super().get_context_data(
            costliest=costliest(machines, currency),
            first=machines[0].basis if machines else None,
            tiles=[cost_tiles(total.split, period, currency, self.links)],
            by=self.by,
            groupings=grouping_names(),
            page=page,
            table=[groups_table(page, self.by, total, self.links)],
            repairers=self._repairers(),
            **context,
        )

    def _repairers(self) -> list[Table]:
        rows = [
            [Cell(name), Cell.number(count), Cell.number(float(cost), 2) if cost else Cell("")]
            for name, count, cost in self.costs.recorded.repairers()
        ]
        columns = [Column(_("Repaired by"), numeric=False), Column(_("Stops")), Column(_("Costs written on stops"))]
        return [Table(columns, rows[:_PAGE_SIZE])] if rows else []


class CostliestLine(_CostsPage):
    template_name = "costs/costliest.html"
    keeps = ("area",)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(costliest=costliest(self.costs.machines, self.site.currency), **context)


class ChargesPage(_CostsPage):
    template_name = "costs/charges.html"
    keeps = ("area", "type", "machine", "figure")

    @cached_property
    def machine(self) -> Machine | None:
        pk = self.request.GET.get("machine", "")
        if pk and not whole_number(pk):
            raise InputError(_("Give the machine's id."), field="machine")
        return get_visible(self.request, self.site.machines.all(), pk=pk) if pk else None

    @cached_property
    def figure(self) -> str:
        return self.choice("figure", figure_names())

    def chosen_machines(self) -> QuerySet[Machine]:
        query = self.request.GET
        machines = self.site.machines.filter(area=None) if query.get("area") == NO_GROUP else self.machines
        machines = machines.filter(pk=self.machine.pk) if self.machine else machines
        return of_type(machines, query["type"]) if query.get("type") else machines

    def export(self, file_format: str) -> FileResponse:
        return export_charges(LargestCharges(self.costs, self.figure)[:], self.selection.period, file_format)

    def get_title(self) -> str:
        query = self.request.GET
        area = _("Machines without an area") if query.get("area") == NO_GROUP else self.area
        kind = _("Machines without a type") if query.get("type") == NO_GROUP else query.get("type")
        names = [str(self.machine)] if self.machine else [str(name) for name in (area, kind) if name]
        return _("Costs: %(machines)s") % {"machines": ", ".join(names) or self.site.name}

    def get_crumbs(self) -> list[Link]:
        return [Link(_("Costs"), reverse("costs:overview", query={"period": self.selection.period}))]

    def get_actions(self) -> list[Link]:
        return [Link(_("Repair or replace"), reverse("costs:machine", args=[self.machine.pk]))] if self.machine else []

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        behind: Any = LargestCharges(self.costs, self.figure)
        page = Paginator(behind, _PAGE_SIZE).get_page(self.request.GET.get("page"))
        sums, figure = figure_of(together(self.costs.machines), self.figure)
        return super().get_context_data(
            figure=self.figure,
            figures=figure_names(),
            sum=f"{figure_names()[self.figure]}: {sums_text(sums, self.site.currency, figure)}",
            page=page,
            table=[charges_table(list(page), self.selection.period, self.links, machines=not self.machine)],
            **context,
        )
