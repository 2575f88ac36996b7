"""Reports, the dashboard and tool failures in the API."""

from dataclasses import asdict
from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework.generics import GenericAPIView
from rest_framework.request import Request
from rest_framework.response import Response

from cmms.accounts.access import Can
from cmms.accounts.rest.views import ApiView
from cmms.costs.reading import SiteCosts, site_costs
from cmms.dashboard import report_api, serializers
from cmms.dashboard.comparison import PeriodComparison
from cmms.dashboard.overview import Overview
from cmms.dashboard.tools import machines_with_tool_failures, tools_of
from cmms.plant.models import Machine, Site
from cmms.reports.costs.as_json import split_json
from cmms.reports.costs.charges import CostSplit
from cmms.reports.costs.groups import together
from cmms.reports.formats.as_json import figures_json
from cmms.reports.periods import Period
from cmms.work.performance import backlog, compliance


class DashboardView(ApiView):
    permission = Can.VIEW_REPORTS

    @extend_schema(parameters=[serializers.DashboardQuery], responses=serializers.DashboardSerializer)
    def get(self, request: Request) -> Response:
        """A site's figures against the period before, its losses, its shifts and its maintenance work."""
        asked = serializers.DashboardQuery.read(request)
        site, period, area = asked["site"], asked["period"], asked["area"]
        overview, planned = Overview(**asked), compliance(site, period, area=area)
        shifts = [
            {**asdict(shift), "failure_rate": overview.shift_changes[place].failure_rate}
            for place, shift in enumerate(overview.now.by_shift)
        ]
        dashboard = {
            "site": site.pk,
            "period": str(period),
            "previous_period": str(period.previous()),
            "as_of": overview.now.present,
            **_compared(overview.total),
            "by_reason": [asdict(loss) for loss in overview.now.by_reason],
            "by_component": [asdict(loss) for loss in overview.now.by_component],
            "by_shift": shifts,
            "plan_compliance": {**asdict(planned), "share": planned.share},
            "backlog": asdict(backlog(site, area=area)),
            "costs": split_json(together(SiteCosts(overview.now).groups("month"))),
        }
        return Response(serializers.DashboardSerializer(dashboard).data)


class _MachineListView(ApiView, GenericAPIView):  # type: ignore[type-arg]
    """The rows are plain values already, so their serializers only describe them."""

    permission = Can.VIEW_REPORTS
    queryset = Machine.objects.none()
    filter_backends = []

    def page_of(self, ids: list[int]) -> list[int]:
        return list(self.paginate_queryset(ids) or [])


class LossRankingView(_MachineListView):
    @extend_schema(
        operation_id="dashboard_machines_list",
        parameters=[serializers.DashboardQuery],
        responses=serializers.RankedMachineSerializer(many=True),
    )
    def get(self, request: Request) -> Response:
        """The machines by lost hours or by cost, each against the period before."""
        overview = Overview(**serializers.DashboardQuery.read(request))
        ids = self.page_of(overview.ranking)
        costs, none = {one.basis.id: one.split for one in site_costs(overview.now, ids)}, CostSplit.of([])
        rows = [
            {**_compared(comparison), "costs": split_json(costs.get(machine.pk, none))}
            | {"machine": machine.pk, "code": machine.code, "name": machine.name}
            for machine, comparison in overview.machines(ids)
        ]
        return self.get_paginated_response(rows)


class ToolFailuresView(_MachineListView):
    @extend_schema(
        operation_id="tool_failures_list",
        parameters=[serializers.PeriodQuery],
        responses=serializers.MachineToolsSerializer(many=True),
    )
    def get(self, request: Request) -> Response:
        """The machines with tool failures in the period, and each tool's failures and life in operating hours."""
        site, period = _site_and_period(request)
        ids = self.page_of(machines_with_tool_failures(site.machines.all(), site, period))
        found = tools_of(site, ids, period)
        return self.get_paginated_response(
            [{"machine": each.pk, "code": each.code, "tools": list(map(vars, tools))} for each, tools in found]
        )


def _site_and_period(request: Request) -> tuple[Site, Period]:
    query = serializers.PeriodQuery.read(request)
    return query["site"], query["period"]


def _compared(comparison: PeriodComparison) -> dict[str, Any]:
    before = figures_json(comparison.before) if comparison.before else None
    return {"figures": figures_json(comparison.now), "previous": before, "changes": comparison.verdicts}


urlpatterns = [
    path("reports/", report_api.ReportView.as_view(), name="reports"),
    path("reports/report.<slug:ending>", report_api.ReportFileView.as_view(), name="reports-file"),
    path("reports/jobs/<uuid:pk>/", report_api.ReportJobView.as_view(), name="reports-job"),
    path("reports/jobs/<uuid:pk>/file/", report_api.ReportJobFileView.as_view(), name="reports-job-file"),
    path("dashboard/", DashboardView.as_view(), name="dashboard"),
    path("dashboard/machines/", LossRankingView.as_view(), name="dashboard-machines"),
    path("tool-failures/", ToolFailuresView.as_view(), name="tool-failures"),
]
