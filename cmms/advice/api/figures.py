"""The list of stored figures. It is here, and not among them, because each machine comes with its advice."""

from typing import Any

from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from cmms.accounts.access import Can
from cmms.accounts.rest.serializers import Serializer
from cmms.accounts.rest.views import ViewSet
from cmms.advice.in_short import read_advice
from cmms.figures.analyses import read_analyses
from cmms.plant.models import Machine, Site
from cmms.reports.periods import Period


class FiguresQuerySerializer(Serializer):
    period = serializers.CharField(max_length=30, help_text="A month or a year: 2025-03, 2025. A range is slower.")
    advice = serializers.ChoiceField(
        ["true", "false"], default="true", help_text="For a finished period, `false` can be much quicker."
    )


class MachineFiguresSerializer(Serializer):
    machine = serializers.IntegerField()
    code = serializers.CharField()
    period = serializers.CharField()
    computed_for = serializers.DateTimeField(help_text="Hours are counted up to this moment.")
    figures = serializers.DictField(help_text="The keys of a report's machine, without sentences and samples' values.")


class FiguresViewSet(ViewSet):
    permission = Can.VIEW_REPORTS
    queryset = Machine.objects.all()
    serializer_class = MachineFiguresSerializer
    filterset_fields = ["site", "code", "type"]

    @extend_schema(parameters=[FiguresQuerySerializer])
    def list(self, request: Request) -> Response:
        """Each machine's stored hours, indicators and intervals for one period, with the advice at its end."""
        query = FiguresQuerySerializer(data=request.query_params)
        query.is_valid(raise_exception=True)
        period = Period.parse(query.validated_data["period"])
        listed = self.filter_queryset(self.get_queryset()).values_list("pk", "code", "site")
        machines: list[tuple[int, str, int]] = self.paginate_queryset(listed) or []
        figures: dict[int | None, dict[str, Any]] = {}
        for site in Site.objects.filter(pk__in={site_id for _pk, _code, site_id in machines}):
            ids = [pk for pk, _code, site_id in machines if site_id == site.pk]
            figures |= read_analyses(site, ids, period)
            if query.validated_data["advice"] == "true":
                for pk, advice in read_advice(site, ids, period, timezone.now()).items():
                    figures[pk]["advice"] = advice
        moment, name = serializers.DateTimeField().to_representation, str(period)
        # The figures are plain JSON already, and a serializer would take longer to copy them than they take to read.
        rows = [
            {"machine": pk, "code": code, "period": name, "computed_for": moment(figures[pk].pop("computed_for"))}
            | {"figures": figures[pk]}
            for pk, code, _site in machines
            if pk in figures
        ]
        return self.get_paginated_response(rows)
