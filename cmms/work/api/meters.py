from typing import Any

import django_filters
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response

from cmms.accounts.access import Can
from cmms.accounts.rest.serializers import Serializer
from cmms.accounts.rest.views import HistoryMixin, WriteViewSet
from cmms.core.writes import assign
from cmms.work.api.base import ServiceSerializer
from cmms.work.models import Meter, Reading
from cmms.work.selection import meters_with_latest
from cmms.work.services.readings import may_correct, remove_meter, remove_reading, save_meter, save_reading
from cmms.work.trend import trend_of


class MeterSerializer(ServiceSerializer):
    latest = serializers.FloatField(read_only=True, allow_null=True, help_text="Of a counter, its total.")
    latest_at = serializers.DateTimeField(read_only=True, allow_null=True)

    class Meta:
        model = Meter
        fields = ["id", "machine", "name", "kind", "unit", "lower_limit", "upper_limit", "latest", "latest_at"]


class MeterTrendSerializer(Serializer):
    per_day = serializers.FloatField(allow_null=True, help_text="Null below four readings.")
    significant = serializers.BooleanField(allow_null=True)
    limit = serializers.FloatField(allow_null=True)
    reaches = serializers.DateField(allow_null=True)
    earliest = serializers.DateField(allow_null=True)
    latest = serializers.DateField(allow_null=True)


class MeterViewSet(HistoryMixin, WriteViewSet):
    """Counters and measurements of machines."""

    permission = Can.VIEW
    write_permission = Can.MANAGE
    queryset = meters_with_latest().select_related(None)
    serializer_class = MeterSerializer
    filterset_fields = ["machine", "kind"]
    search_fields = ["name", "machine__code"]

    def save(self, instance: Meter | None, values: dict[str, Any]) -> Meter:
        meter = instance or Meter()
        assign(meter, values)
        return save_meter(meter, actor=self.actor)

    def perform_destroy(self, instance: Meter) -> None:
        remove_meter(instance, actor=self.actor)

    @extend_schema(responses=MeterTrendSerializer)
    @action(detail=True)
    def trend(self, request: Request, pk: str) -> Response:
        """The straight line through the readings, and when it reaches a limit, with 90% confidence limits."""
        found = trend_of(self.get_object())
        return Response(MeterTrendSerializer(found).data if found else dict.fromkeys(MeterTrendSerializer().fields))


class ReadingSerializer(ServiceSerializer):
    class Meta:
        model = Reading
        fields = ["id", "meter", "at", "value", "restarts_at", "total", "by"]
        extra_kwargs = {"at": {"help_text": "By default now."}}


class _ReadingFilter(django_filters.FilterSet):  # type: ignore[misc]
    since = django_filters.IsoDateTimeFilter("at", "gte")
    before = django_filters.IsoDateTimeFilter("at", "lt")

    class Meta:
        model = Reading
        fields = ["meter"]


class ReadingViewSet(HistoryMixin, WriteViewSet):
    """Readings. The same time and value sent again is stored once. An operator corrects only their own."""

    permission = Can.VIEW
    write_permission = Can.LOG
    queryset = Reading.objects.all()
    serializer_class = ReadingSerializer
    filterset_class = _ReadingFilter
    ordering_fields = ["id", "at"]

    def check_object_permissions(self, request: Request, obj: Reading) -> None:
        if request.method not in SAFE_METHODS and not may_correct(self.user, obj):
            self.permission_denied(request)

    def save(self, instance: Reading | None, values: dict[str, Any]) -> Reading:
        reading = instance or Reading()
        assign(reading, values)
        return save_reading(reading, actor=self.actor)

    def perform_destroy(self, instance: Reading) -> None:
        remove_reading(instance, actor=self.actor)
