"""Costs in the API."""

from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework.generics import GenericAPIView
from rest_framework.request import Request
from rest_framework.response import Response

from cmms.accounts.access import Can, sites_of, visible
from cmms.accounts.rest.views import ApiView
from cmms.costs import serializers
from cmms.costs.lifetime import CostYear, lifetime
from cmms.costs.reading import LargestCharges, SiteCosts, of_type
from cmms.figures.reading import site_figures
from cmms.plant.areas import in_area
from cmms.plant.models import Machine, Site
from cmms.reports.costs.as_json import split_json, sums_json
from cmms.reports.costs.charges import Charge, CostBasis, MachineSums
from cmms.reports.costs.groups import NO_GROUP, CostGroup
from cmms.reports.periods import Period

Row = dict[str, Any]


class _CostListView(ApiView, GenericAPIView):  # type: ignore[type-arg]
    """Site after site, since each has its own currency and time zone. Only the page's own rows are described."""

    permission = Can.VIEW_REPORTS
    queryset = Machine.objects.none()
    filter_backends = []
    query_class = serializers.CostQuery

    def items(self, costs: SiteCosts, asked: Row) -> Any:
        """Anything that has a length and can be sliced."""
        raise NotImplementedError

    def rows(self, costs: SiteCosts, items: list[Any]) -> Iterator[Row]:
        raise NotImplementedError

    def listing(self) -> Response:
        query = self.query_class(data=self.request.query_params, context={"request": self.request})
        query.is_valid(raise_exception=True)
        asked, rows = query.validated_data, []
        sites = [_costs(site, asked) for site in ([asked["site"]] if asked.get("site") else sites_of(self.user))]
        lists = [self.items(costs, asked) for costs in sites]
        every: Any = range(sum(map(len, lists)))
        places = self.paginate_queryset(every) or []
        first, beyond = (places[0], places[-1] + 1) if places else (0, 0)
        for costs, items in zip(sites, lists, strict=True):
            if first < len(items) and beyond > 0:
                site = costs.figures.site
                shared = {"site": site.pk, "currency": site.currency or None, "period": str(costs.period)}
                rows += [shared | row for row in self.rows(costs, items[max(first, 0) : beyond])]
            first, beyond = first - len(items), beyond - len(items)
        return self.get_paginated_response(rows)


def _costs(site: Site, asked: Row) -> SiteCosts:
    today = site.today()
    period = Period.parse(asked["period"]) if asked.get("period") else Period.month(today.year, today.month)
    machines: QuerySet[Machine] = in_area(site.machines.all(), asked.get("area"), path="")
    machines = machines.filter(pk=asked["machine"].pk) if asked.get("machine") else machines
    machines = of_type(machines, asked["type"]) if asked.get("type") else machines
    return SiteCosts(site_figures(site, period, machines=machines))


class MachineCostsView(_CostListView):
    serializer_class = serializers.MachineCostsSerializer

    @extend_schema(operation_id="costs_list", parameters=[serializers.CostQuery], responses=serializer_class(many=True))
    def get(self, request: Request) -> Response:
        """A row for each machine with costs, the costliest first."""
        return self.listing()

    def items(self, costs: SiteCosts, asked: Row) -> list[MachineSums]:
        return costs.machines

    def rows(self, costs: SiteCosts, items: list[MachineSums]) -> Iterator[Row]:
        orders = costs.recorded.orders_of([one.basis.id for one in items])
        for one in items:
            basis = one.basis
            yield {"machine": basis.id, "code": basis.code, "orders": orders[basis.id], **split_json(one.split)}


class CostGroupsView(_CostListView):
    serializer_class = serializers.CostGroupSerializer
    query_class = serializers.CostGroupQuery

    @extend_schema(operation_id="costs_groups_list", parameters=[query_class], responses=serializer_class(many=True))
    def get(self, request: Request) -> Response:
        """A row for each month, type or area with costs. An area includes those inside it."""
        return self.listing()

    def items(self, costs: SiteCosts, asked: Row) -> list[CostGroup]:
        return costs.groups(asked["by"])

    def rows(self, costs: SiteCosts, items: list[CostGroup]) -> Iterator[Row]:
        for group in items:
            area = group.narrowed.get("area")
            names = {"name": group.name or None, "area": None if area == NO_GROUP else area}
            yield {**names, "period": str(group.period), **split_json(group.split)}


class ChargesView(_CostListView):
    serializer_class = serializers.ChargeSerializer

    @extend_schema(
        operation_id="costs_charges_list", parameters=[serializers.CostQuery], responses=serializer_class(many=True)
    )
    def get(self, request: Request) -> Response:
        """The orders, stops and months of lost production behind the costs, the largest first."""
        return self.listing()

    def items(self, costs: SiteCosts, asked: Row) -> LargestCharges:
        return LargestCharges(costs)

    def rows(self, costs: SiteCosts, items: list[tuple[CostBasis, Charge]]) -> Iterator[Row]:
        for basis, charge in items:
            ids = {source: charge.id if charge.source == source else None for source in ("order", "stop")}
            facts = {"day": charge.day, "is_planned": charge.planned, "downtime_hours": round(charge.hours, 6)}
            yield {"machine": basis.id, **ids, **facts, **sums_json(charge.sums)}


class LifetimeView(ApiView):
    permission = Can.VIEW_REPORTS

    @extend_schema(operation_id="costs_machine_retrieve", responses=serializers.LifetimeSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """Repair or replace: a machine's costs year by year, beside its price."""
        machine = get_object_or_404(visible(self.user, Machine.objects.select_related("site")), pk=pk)
        life = lifetime(machine)
        answer = {
            "machine": machine.pk,
            "currency": machine.site.currency or None,
            "purchase_price": life.price,
            "years": list(map(_year, life.years)),
            "last_twelve_months": life.recent and _year(life.recent),
            "upkeep_since": life.upkeep_since,
            "payback_years": life.payback_years,
        }
        return Response(serializers.LifetimeSerializer(answer).data)


def _year(year: CostYear) -> Row:
    return {"first_day": year.days.first_day, "last_day": year.days.last_day, **split_json(year.split)}


urlpatterns = [
    path("costs/", MachineCostsView.as_view(), name="costs"),
    path("costs/groups/", CostGroupsView.as_view(), name="costs-groups"),
    path("costs/charges/", ChargesView.as_view(), name="costs-charges"),
    path("costs/machines/<int:pk>/", LifetimeView.as_view(), name="costs-machine"),
]
