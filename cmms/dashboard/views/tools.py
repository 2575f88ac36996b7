"""Tool failures, machine by machine."""

from functools import cached_property
from typing import Any

from django.core.paginator import Paginator
from django.http import FileResponse, HttpRequest
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from cmms.core.web.exports import export_response
from cmms.dashboard.links import PageLinks
from cmms.dashboard.tools import machines_with_tool_failures, tools_of, tools_table
from cmms.plant.models import Machine
from cmms.reports.pages import PeriodPage
from cmms.reports.sections.links import NO_LINKS

_MACHINES_PER_PAGE = 10


class ToolsPage(PeriodPage):
    """Of the site, or of the machine that the address names."""

    template_name = "dashboard/tools.html"
    title = gettext_lazy("Tool failures")
    queryset = Machine.objects.select_related("site")

    @cached_property
    def ids(self) -> list[int]:
        site = self.site
        machines = site.machines.filter(pk=self.object.pk) if self.object else site.machines.all()
        return machines_with_tool_failures(machines, site, self.selection.period)

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return self._export(request.GET["export"]) if "export" in request.GET else super().get(request, *args, **kwargs)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        site, period = self.site, self.selection.period
        page = Paginator(self.ids, _MACHINES_PER_PAGE).get_page(self.request.GET.get("page"))
        machines = [
            (machine, [tools_table(tools, period, PageLinks(self.selection, site.pk, machine.pk))])
            for machine, tools in tools_of(site, list(page), period)
            if tools
        ]
        return super().get_context_data(page=page, machines=machines, **context)

    def _export(self, file_format: str) -> FileResponse:
        period = self.selection.period
        header = [_("Machine"), *(column.title for column in tools_table([], period, NO_LINKS).columns)]
        rows = (
            [machine.code, *(None if cell.missing else cell.text if cell.value is None else cell.value for cell in row)]
            for machine, tools in tools_of(self.site, self.ids, period)
            for row in tools_table(tools, period, NO_LINKS).rows
        )
        return export_response(f"tool-failures-{period}", file_format, header, rows)
