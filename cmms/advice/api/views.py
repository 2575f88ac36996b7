from dataclasses import asdict, replace
from typing import Any

import django_filters
from django.shortcuts import get_object_or_404
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import generics
from rest_framework.request import Request
from rest_framework.response import Response

from cmms.accounts.access import Can, visible
from cmms.accounts.rest.views import ApiView
from cmms.advice.api import serializers
from cmms.advice.evidence import evidence
from cmms.advice.models import RankedAdvice, SubjectKind
from cmms.advice.pooling import pool
from cmms.advice.ranking import catch_up
from cmms.advice.rows import subject_rows
from cmms.advice.study import Study, study
from cmms.core.rest.listing import Pagination
from cmms.plant.models import Machine, Site
from cmms.reports.advice import advice_json


class RankingPagination(Pagination):
    def get_paginated_response_schema(self, schema: Any) -> Any:
        page = super().get_paginated_response_schema(schema)
        page["properties"]["pending_machines"] = {
            "type": "integer",
            "description": "Still being computed, and not listed.",
        }
        return page


class RankingApiFilter(django_filters.FilterSet):  # type: ignore[misc]
    site = django_filters.ModelChoiceFilter(field_name="machine__site", queryset=Site.objects.all())
    applies_to = django_filters.ChoiceFilter(field_name="kind", choices=SubjectKind.choices)

    class Meta:
        model = RankedAdvice
        fields = ["machine", "action"]


class AdviceRankingView(ApiView, generics.ListAPIView):  # type: ignore[type-arg]
    """The advice for machines in service and their components, reasons and tools, from the largest saving down."""

    permission = Can.VIEW_REPORTS
    queryset = RankedAdvice.objects.none()  # for the schema, which is made without a database
    serializer_class = serializers.RankedAdviceSerializer
    pagination_class = RankingPagination
    filterset_class = RankingApiFilter
    search_fields = ["machine__code", "machine__name", "machine__type", "name"]
    ordering_fields = ["due", "interval_hours"]

    def list(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        rows, pending = catch_up(visible(self.user, Machine.objects.all()), timezone.now())
        self.queryset = visible(self.user, rows)
        response = super().list(request, *args, **kwargs)
        response.data["pending_machines"] = pending
        return response


class MachineView(ApiView):
    permission = Can.VIEW_REPORTS
    query_class: type[serializers.SubjectQuerySerializer] = serializers.SubjectQuerySerializer

    def query(self) -> dict[str, Any]:
        query = self.query_class(data=self.request.query_params)
        query.is_valid(raise_exception=True)
        return dict(query.validated_data)

    def study(self, pk: int, query: dict[str, Any]) -> Study:
        machine = get_object_or_404(visible(self.user, Machine.objects.select_related("site")), pk=pk)
        return study(machine, timezone.now(), query)


class AdviceView(MachineView):
    @extend_schema(parameters=[serializers.SubjectQuerySerializer], responses=serializers.MachineAdviceSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """The advice for the machine, or for one of its components, failure reasons or tools."""
        found = self.study(pk, self.query())
        safe = asdict(found.safe_interval) if found.safe_interval else None
        return Response({"advice": advice_json(found.advice), "safe_interval": safe})


class SubjectsView(MachineView):
    @extend_schema(responses=serializers.RankedAdviceSerializer(many=True))
    def get(self, request: Request, pk: int) -> Response:
        """The advice in short for each component, failure reason and tool that has failed."""
        found = self.study(pk, {})
        return Response(serializers.RankedAdviceSerializer(subject_rows(found.machine, found.adviser), many=True).data)


class PooledView(MachineView):
    @extend_schema(parameters=[serializers.SubjectQuerySerializer], responses=serializers.PoolSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """The machines of this one's type, and whether its advice borrows their lives."""
        found = pool(self.study(pk, self.query()))
        answer = serializers.PoolSerializer(replace(found, advice=None)).data
        return Response({**answer, "advice": advice_json(found.advice) if found.advice else None})


class EvidenceView(MachineView):
    query_class = serializers.EvidenceQuerySerializer

    @extend_schema(parameters=[serializers.EvidenceQuerySerializer], responses=serializers.EvidenceSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """The history replayed without hindsight, and the time before and after a change, for the first task."""
        query = self.query()
        found = evidence(self.study(pk, query).of_lead, query.get("changed_on"))
        return Response(serializers.EvidenceSerializer(found).data)
