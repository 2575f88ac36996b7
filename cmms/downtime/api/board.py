from typing import Any

from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from cmms.accounts.access import Can, sites_of
from cmms.accounts.rest.serializers import RelatedField, Serializer
from cmms.accounts.rest.views import ViewSet
from cmms.downtime.board import State, machine_states
from cmms.downtime.checks import Check
from cmms.downtime.findings import DEFAULT_DAYS, MOST_DAYS, run_checks
from cmms.downtime.models import Category
from cmms.plant.areas import in_area
from cmms.plant.models import Area, Machine, Site


class _BoardQuery(Serializer):
    site = RelatedField(queryset=Site.objects.all(), required=False, help_text="By default, all of the caller's.")


class BoardQuery(_BoardQuery):
    state = serializers.ChoiceField(State.values, required=False)
    area = RelatedField(queryset=Area.objects.all(), required=False, help_text="With all areas below it.")


class CheckQuery(_BoardQuery):
    check = serializers.ChoiceField(Check.values, required=False)
    days = serializers.IntegerField(
        min_value=1,
        max_value=MOST_DAYS,
        default=DEFAULT_DAYS,
        help_text="How far back. 7, 30, 90 and 365 are kept ready.",
    )


class MachineStateSerializer(Serializer):
    machine = serializers.IntegerField()
    code = serializers.CharField()
    name = serializers.CharField(allow_blank=True)
    state = serializers.ChoiceField(State.values)
    stop = serializers.IntegerField(source="stop.pk", allow_null=True, help_text="The open stop that gives the state.")
    since = serializers.DateTimeField(source="stop.start", allow_null=True)
    repair_start = serializers.DateTimeField(source="stop.repair_start", allow_null=True)
    reason = serializers.CharField(source="stop.reason.name", allow_null=True)
    until = serializers.DateTimeField(allow_null=True, help_text="The end of routine maintenance, or the next shift.")


class FindingSerializer(Serializer):
    check = serializers.ChoiceField(Check.values)
    machine = serializers.IntegerField()
    code = serializers.CharField()
    start = serializers.DateTimeField()
    end = serializers.DateTimeField(allow_null=True, help_text="Null while it lasts.")
    hours = serializers.FloatField(help_text="Clock time for a stop; required time for a silence.")
    stop = serializers.IntegerField(allow_null=True)
    category = serializers.ChoiceField(Category.values, allow_null=True)
    reason = serializers.CharField(allow_blank=True)
    after_shift = serializers.CharField(allow_blank=True, help_text="The shift of the last entry before a silence.")
    expected_entries = serializers.FloatField(allow_null=True, help_text="In a silence, at the machine's usual rate.")
    explanation = serializers.CharField(allow_blank=True, help_text="What speaks against a stop's dates.")


class _ComputedList(ViewSet):
    queryset = Machine.objects.all()
    filter_backends = []

    def query(self, kind: type[Serializer]) -> tuple[list[Site], dict[str, Any]]:
        given = kind(data=self.request.query_params, context=self.get_serializer_context())
        given.is_valid(raise_exception=True)
        site = given.validated_data.get("site")
        return [site] if site else list(sites_of(self.user)), given.validated_data

    def page_of(self, rows: Any) -> Response:
        return self.get_paginated_response(self.get_serializer(self.paginate_queryset(rows), many=True).data)


class BoardViewSet(_ComputedList):
    permission = Can.VIEW
    serializer_class = MachineStateSerializer

    @extend_schema(parameters=[BoardQuery])
    def list(self, request: Request) -> Response:
        """What each machine in service is doing now; in each site, the stopped ones first."""
        sites, wanted = self.query(BoardQuery)
        machines = in_area(Machine.objects.all(), wanted.get("area"), "")
        states = [row for site in sites for row in machine_states(site, machines, timezone.now())]
        return self.page_of([row for row in states if wanted.get("state") in (None, row.state)])


class CheckViewSet(_ComputedList):
    permission = Can.VIEW_REPORTS
    serializer_class = FindingSerializer

    @extend_schema(parameters=[CheckQuery])
    def list(self, request: Request) -> Response:
        """Stops with doubtful dates, open for too long or outside shifts, and implausible gaps in the log."""
        sites, wanted = self.query(CheckQuery)
        findings = [row for site in sites for row in run_checks(site, timezone.now(), days=wanted["days"])]
        return self.page_of([row for row in findings if wanted.get("check") in (None, row.kind)])
