"""A site's crew, hourly rates, plan compliance and backlog."""

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from cmms.accounts.access import Can, sites_of
from cmms.accounts.rest.serializers import ModelSerializer, Serializer
from cmms.accounts.rest.views import ApiView
from cmms.core.writes import assign
from cmms.plant.models import Site
from cmms.reports.periods import Period
from cmms.work.models import Rates
from cmms.work.performance import backlog, compliance
from cmms.work.services.costs import save_rates
from cmms.work.staffing import crew_options, observed_inputs


class _SiteView(ApiView):
    permission = Can.VIEW_REPORTS

    def site(self, pk: int) -> Site:
        site: Site = get_object_or_404(sites_of(self.user), pk=pk)
        return site


class CrewResultSerializer(Serializer):
    availability = serializers.FloatField()
    mean_wait = serializers.FloatField(help_text="In hours.")
    wait_probability = serializers.FloatField()
    machines_down = serializers.FloatField()
    fitter_load = serializers.FloatField()


class CrewOptionSerializer(Serializer):
    fitters = serializers.IntegerField()
    pooled = CrewResultSerializer()
    dedicated = CrewResultSerializer()
    pooled_cost = serializers.FloatField(allow_null=True, help_text="Per hour.")
    dedicated_cost = serializers.FloatField(allow_null=True)
    erlang_b = serializers.FloatField()
    erlang_c = serializers.FloatField(allow_null=True)
    cheapest = serializers.BooleanField()


class CrewSerializer(Serializer):
    machines = serializers.IntegerField()
    failures = serializers.IntegerField()
    mtbf = serializers.FloatField(allow_null=True, help_text="Shift hours between one machine's failures.")
    mrt = serializers.FloatField(allow_null=True)
    options = CrewOptionSerializer(many=True)


class CrewView(_SiteView):
    @extend_schema(responses=CrewSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """Waiting, availability and cost by the number of fitters, from the last twelve months."""
        inputs = observed_inputs(self.site(pk))
        return Response(CrewSerializer({**vars(inputs), "options": crew_options(inputs)}).data)


class RatesSerializer(ModelSerializer):
    class Meta:
        model = Rates
        fields = ["labour", "downtime"]


class RatesView(_SiteView):
    """The hourly costs that price work orders and the crew."""

    write_permission = Can.MANAGE
    serializer_class = RatesSerializer

    def get(self, request: Request, pk: int) -> Response:
        return Response(RatesSerializer(Rates.of(self.site(pk))).data)

    def patch(self, request: Request, pk: int) -> Response:
        rates, sent = Rates.of(self.site(pk)), RatesSerializer(data=request.data, partial=True)
        sent.is_valid(raise_exception=True)
        assign(rates, sent.validated_data)
        return Response(RatesSerializer(save_rates(rates, actor=self.actor)).data)


class ComplianceSerializer(Serializer):
    due = serializers.IntegerField()
    on_time = serializers.IntegerField()
    late = serializers.IntegerField()
    missed = serializers.IntegerField()
    share = serializers.FloatField(allow_null=True)


class BacklogSerializer(Serializer):
    open = serializers.IntegerField()
    overdue = serializers.IntegerField()
    estimated_hours = serializers.FloatField()
    without_estimate = serializers.IntegerField()
    oldest_days = serializers.IntegerField(allow_null=True)


class WorkPerformanceSerializer(Serializer):
    compliance = ComplianceSerializer()
    backlog = BacklogSerializer()


class WorkPeriodSerializer(Serializer):
    period = serializers.CharField(max_length=30, help_text="2025, 2025-03 or 2025-03-05..2025-04-20.")


class PerformanceView(_SiteView):
    @extend_schema(parameters=[WorkPeriodSerializer], responses=WorkPerformanceSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """Plan compliance in the period, and the backlog now."""
        site, asked = self.site(pk), WorkPeriodSerializer(data=request.query_params)
        asked.is_valid(raise_exception=True)
        kept = compliance(site, Period.parse(asked.validated_data["period"]))
        return Response(WorkPerformanceSerializer({"compliance": kept, "backlog": backlog(site)}).data)
