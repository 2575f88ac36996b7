"""The plant's dashboard."""

from dataclasses import replace
from functools import cached_property
from typing import Any

from django.core.paginator import Paginator
from django.http import FileResponse, HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from cmms.core import formats
from cmms.core.errors import InputError
from cmms.core.web.exports import export_response
from cmms.dashboard.calendars import without_calendar
from cmms.dashboard.comparison import TESTED, PeriodComparison
from cmms.dashboard.links import PageLinks
from cmms.dashboard.overview import Overview
from cmms.dashboard.views.downloads import download
from cmms.plant.models import Machine
from cmms.reports.charts.time import DOWNTIME, hours_by_category
from cmms.reports.costs.groups import together
from cmms.reports.costs.wording import costliest, missing_lines
from cmms.reports.document import why_dashes
from cmms.reports.pages import PeriodPage
from cmms.reports.responses import chart_response
from cmms.reports.sections import measures
from cmms.reports.sections.costs import cost_cell, cost_tiles
from cmms.reports.sections.trends import trend_caption, with_trends
from cmms.reports.terms import category_name, listed, period_title
from cmms.work.performance import backlog, compliance

_PAGE_SIZE = 20
_IDLE_LISTED = 100
_CODES_NAMED = 8


class PlantPage(PeriodPage):
    template_name = "dashboard/plant.html"
    title = gettext_lazy("Dashboard")
    keeps = ("area", "rank")

    @cached_property
    def overview(self) -> Overview:
        return Overview(self.site, self.selection.period, self.area, self.request.GET.get("rank", ""))

    @cached_property
    def links(self) -> PageLinks:
        return PageLinks(self.selection, self.site.pk)

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return self._export(request.GET["export"]) if "export" in request.GET else super().get(request, *args, **kwargs)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        overview, site, period = self.overview, self.site, self.selection.period
        idle = set(overview.idle)
        page = Paginator([pk for pk in overview.ranking if pk not in idle], _PAGE_SIZE).get_page(
            self.request.GET.get("page")
        )
        ranked = overview.machines(list(page))
        rows = [self._row(*pair) for pair in ranked]
        folded = site.machines.filter(pk__in=overview.idle[:_IDLE_LISTED]).only("site", "code", "name")
        bare = without_calendar(self.machines, period)
        serving = site.machines.in_service_on(period.last_day)
        unlogged = serving.filter(since=None, pk__in=self.machines).values_list("pk", "code")
        costs = list(overview.costs.values())
        total = together(costs)
        return super().get_context_data(
            as_of=overview.now.present if period.last_day >= self.selection.today else None,
            previous_title=period_title(period.previous()) if overview.total.before else None,
            recorded=bool(overview.ranking),
            without_calendar=listed([code for pk, code in bare.items() if pk in overview.now.machines], _CODES_NAMED),
            headline=[with_trends(overview.total.tiles(self.links), overview.trend)],
            trend_caption=trend_caption(overview.trend),
            idle=[(machine, self._machine_url("machine", machine)) for machine in folded],
            idle_count=len(idle),
            unrecorded=listed([code for pk, code in unlogged if pk not in overview.losses], _CODES_NAMED),
            **(self._explain(*ranked[0]) if ranked and page.number == 1 and overview.rank != "cost" else {}),
            measures=measures.HEADLINE,
            page=page,
            rows=rows,
            dashes=why_dashes(cell for row in rows for cell in row["shown"]),
            area_query=urlencode(self.selection.narrowed),
            by_cost=overview.rank == "cost",
            priced=self._priced,
            costliest=costliest(costs, site.currency),
            cost_tiles=[cost_tiles(total, period, site.currency, self.links)],
            missing=missing_lines(costs),
            categories={category: category_name(category) for category in DOWNTIME},
            losses=overview.loss_sections(self.links),
            further=overview.further_sections(self.links),
            site_query=f"site={site.pk}&{self.selection.query}",
            compliance=compliance(site, period, area=self.area),
            backlog=backlog(site, area=self.area),
            **context,
        )

    def _machine_url(self, name: str, machine: Machine) -> str:
        return reverse(f"dashboard:{name}", args=[machine.pk], query={"period": self.selection.period})

    def _explain(self, machine: Machine, comparison: PeriodComparison) -> dict[str, str]:
        """Why the machine that lost most can have the best availability."""
        hours = hours_by_category(comparison.now.hours)
        largest = max(DOWNTIME, key=lambda category: hours[category])
        own, plant = (each.now.indicators.availability for each in (comparison, self.overview.total))
        if largest == "repair" or not hours[largest] or own is None or own < (plant or 0):
            return {}
        sentence = _(
            "%(code)s lost most, yet its availability is %(availability)s: only breakdowns lower that, and its largest"
            " loss is %(category)s (%(hours)s)."
        ) % {
            "code": machine.code,
            "availability": measures.AVAILABILITY.text(comparison.now),
            "category": category_name(largest).lower(),
            "hours": formats.hours(hours[largest]),
        }
        tools_url = self._machine_url("machine_tools", machine) if hours["tool"] else ""
        return {"explanation_of_worst": sentence, "tools_url": tools_url}

    @cached_property
    def _priced(self) -> bool:
        return any(one.split.both.total for one in self.overview.costs.values())

    @cached_property
    def _longest_bar(self) -> float:
        if self.overview.rank == "cost":
            return max((float(one.split.both.total) for one in self.overview.costs.values()), default=0)
        return max((hours for hours, _failures in self.overview.losses.values()), default=0)

    def _row(self, machine: Machine, comparison: PeriodComparison) -> dict[str, Any]:
        links = PageLinks(self.selection, machine.site_id, machine.pk)
        parts, split, most = hours_by_category(comparison.now.hours), self.overview.costs_of(machine), self._longest_bar
        if self.overview.rank == "cost":
            parts = {"repair": float(split.unplanned.total), "maintenance": float(split.planned.total)}
        cells, cost = comparison.cells(links), cost_cell(split.both, url=links.charges(self.selection.period))
        return {
            "machine": machine,
            "url": links.period(self.selection.period),
            "bar": {category: f"{parts[category] / most:.1%}" for category in DOWNTIME if parts.get(category) and most},
            "cells": list(zip(measures.HEADLINE, cells, strict=True)),
            "by_tools": comparison.now.hours.tool_failure > comparison.now.hours.lost / 2,
            "cost": cost,
            "shown": [*cells, cost] if self._priced else cells,
        }

    def _export(self, file_format: str) -> FileResponse:
        verdicts = {"better": _("better"), "worse": _("worse"), None: None}
        header = [_("Machine"), _("Name"), *(measure.column().title for measure in measures.HEADLINE)]
        for measure in TESTED.values():
            title = {"figure": measure.column().title}
            header += [_("%(figure)s before") % title, _("%(figure)s: change beyond chance") % title]

        def row(machine: Machine, comparison: PeriodComparison) -> list[object]:
            cells: list[object] = [
                machine.code,
                machine.name,
                *(each.read(comparison.now) for each in measures.HEADLINE),
            ]
            for name, measure in TESTED.items():
                cells += [comparison.before and measure.read(comparison.before), verdicts[comparison.verdicts[name]]]
            return [*cells, self.overview.costs_of(machine).both.whole()]

        rows = (row(*pair) for pair in self.overview.machines(self.overview.ranking))
        return export_response(f"ranking-{self.selection.period}", file_format, [*header, _("Costs")], rows)


class PlantChart(PlantPage):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        sections = [*self.overview.loss_sections(self.links), *self.overview.further_sections(self.links)]
        return chart_response(request, sections, kwargs["name"])


class PlantFile(PeriodPage):
    keeps = ("area",)

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        codes = tuple(self.machines.values_list("code", flat=True)) if self.area else ()
        if self.area and not codes:
            raise InputError(_("There is no machine in this area."), field="area")
        return download(self.request, self.site, replace(self.selection.options, machines=codes), kwargs["ending"])
