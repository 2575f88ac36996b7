from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.generics import GenericAPIView
from rest_framework.request import Request
from rest_framework.response import Response

from cmms.accounts.access import Can, allowed
from cmms.accounts.rest.serializers import ModelSerializer, RelatedField, Serializer
from cmms.accounts.rest.views import ApiView, HistoryMixin, ReadViewSet, WriteViewSet
from cmms.core.writes import assign
from cmms.dashboard.serializers import PeriodQuery
from cmms.downtime.models import Reason
from cmms.oee import services
from cmms.oee.figures import MachineOee, machines_oee, machines_with_counts
from cmms.oee.models import ShiftCount, StandbyClass


class CountSerializer(ModelSerializer):
    class Meta:
        model = ShiftCount
        fields = ["id", "machine", "day", "shift", "product", "good", "scrap", "startup_scrap", "ideal_cycle_seconds"]


class CountViewSet(HistoryMixin, WriteViewSet):
    """Parts made per shift. A POST replaces the count of the same shift and product, so a counter can keep sending."""

    permission = Can.VIEW
    write_permission = Can.LOG
    queryset = ShiftCount.objects.select_related("machine__site")
    serializer_class = CountSerializer
    filterset_fields = {"machine": ["exact"], "day": ["exact", "gte", "lte"]}
    search_fields = ["product", "shift"]
    ordering_fields = ["id", "day"]

    def save(self, instance: ShiftCount | None, values: dict[str, Any]) -> ShiftCount:
        if instance is None:
            return services.record_count(ShiftCount(**values), actor=self.actor)[0]
        assign(instance, values)
        return services.save_count(instance, actor=self.actor)

    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        if request.method == "DELETE" and not allowed(request.user, Can.MANAGE):
            self.permission_denied(request)


class StandbyClassSerializer(ModelSerializer):
    reason = RelatedField(queryset=Reason.objects.all())

    class Meta:
        model = StandbyClass
        fields = ["id", "reason", "loss"]


class StandbyClassViewSet(mixins.CreateModelMixin, ReadViewSet):
    """How OEE counts each reason of standby; as idling where none is set. A POST replaces the reason's class."""

    permission = Can.VIEW_REPORTS
    write_permission = Can.MANAGE
    queryset = StandbyClass.objects.all()
    serializer_class = StandbyClassSerializer

    def perform_create(self, serializer: Any) -> None:
        serializer.instance = services.class_standby(**serializer.validated_data, actor=self.actor)


class OeeSerializer(Serializer):
    machine = serializers.IntegerField()
    code = serializers.CharField()
    oee = serializers.FloatField(allow_null=True)
    availability = serializers.FloatField(allow_null=True)
    performance = serializers.FloatField(allow_null=True)
    quality = serializers.FloatField(allow_null=True)
    planned_hours = serializers.FloatField()
    losses = serializers.DictField(child=serializers.FloatField(), help_text="Hours.")
    counted_share = serializers.FloatField(allow_null=True, help_text="Of the period's required time.")
    impossible_shifts = serializers.IntegerField(help_text="With more parts than the cycle time allows.")
    stray_counts = serializers.IntegerField(help_text="Of shifts outside the calendar or the machine's record.")

    def to_representation(self, instance: MachineOee) -> dict[str, Any]:
        total = instance.total
        return {
            "machine": instance.machine.pk,
            "code": instance.machine.code,
            **{name: getattr(total, name) for name in ("oee", "availability", "performance", "quality")},
            "planned_hours": total.planned,
            "losses": total.losses,
            "counted_share": instance.counted_share,
            "impossible_shifts": len(instance.impossible_shifts),
            "stray_counts": instance.stray_counts,
        }


class OeeView(ApiView, GenericAPIView):  # type: ignore[type-arg]
    permission = Can.VIEW_REPORTS
    filter_backends = []

    @extend_schema(parameters=[PeriodQuery], responses=OeeSerializer(many=True))
    def get(self, request: Request) -> Response:
        """OEE and the six big losses of each machine that has counts in the period."""
        query = PeriodQuery.read(request)
        machines = list(self.paginate_queryset(machines_with_counts(**query)) or [])
        results = machines_oee(query["site"], machines, query["period"])
        return self.get_paginated_response(OeeSerializer(results, many=True).data)


routes = {"counts": CountViewSet, "standby-classes": StandbyClassViewSet}
urlpatterns = [path("oee/", OeeView.as_view(), name="oee")]
