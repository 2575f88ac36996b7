from typing import Any

from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from cmms.accounts.access import Can
from cmms.accounts.rest.serializers import ModelSerializer, RelatedField, Serializer
from cmms.accounts.rest.views import HistoryMixin, ReadViewSet, ViewSet, WriteViewSet
from cmms.core.writes import assign
from cmms.downtime.models import Stop
from cmms.fmea import services
from cmms.fmea.models import ASPECTS, FailureClass, FailureMode
from cmms.fmea.remedies import known_causes
from cmms.fmea.sheet import fmea_sheet
from cmms.plant.models import Machine


class FailureClassSerializer(ModelSerializer):
    stop = RelatedField(queryset=Stop.objects.all())

    class Meta:
        model = FailureClass
        fields = ["id", "stop", *ASPECTS]


class FailureClassViewSet(HistoryMixin, mixins.CreateModelMixin, ReadViewSet):
    """What kind of failure each breakdown was. A POST sets the aspects that it gives and keeps the others."""

    permission = Can.VIEW
    write_permission = Can.MAINTAIN
    queryset = FailureClass.objects.all()
    serializer_class = FailureClassSerializer
    filterset_fields = ["stop", *ASPECTS]

    def perform_create(self, serializer: Any) -> None:
        aspects = dict(serializer.validated_data)
        serializer.instance = services.classify_failure(aspects.pop("stop"), aspects, actor=self.actor)


class FailureModeSerializer(ModelSerializer):
    class Meta:
        model = FailureMode
        fields = [
            "id", "site", "machine_type", "component", "reason", "effect", "cause", "controls", "severity", "detection",
            "orders",
        ]  # fmt: skip


class FailureModeActionSerializer(Serializer):
    title = serializers.CharField(max_length=200)
    machines = serializers.ListField(child=RelatedField(queryset=Machine.objects.all()), max_length=1000)
    due = serializers.DateField(required=False)


class FailureModeViewSet(HistoryMixin, WriteViewSet):
    """The assessed rows of FMEA sheets. Their occurrence and risk number are in the sheet."""

    permission = history_permission = Can.VIEW_REPORTS
    write_permission = Can.MANAGE
    queryset = FailureMode.objects.prefetch_related("orders")
    serializer_class = FailureModeSerializer
    filterset_fields = ["site", "machine_type"]

    def save(self, instance: FailureMode | None, values: dict[str, Any]) -> FailureMode:
        mode = instance or FailureMode()
        assign(mode, values)
        return services.save_mode(mode, actor=self.actor)

    @extend_schema(request=FailureModeActionSerializer, responses=FailureModeSerializer)
    @action(detail=True, methods=["post"], url_path="actions")
    def raise_action(self, request: Request, pk: str) -> Response:
        """Raise a work order against this mode for each of the machines."""
        mode, wanted = self.get_object(), FailureModeActionSerializer(data=request.data, context={"request": request})
        wanted.is_valid(raise_exception=True)
        services.raise_action(mode, actor=self.actor, **wanted.validated_data)
        return Response(self.get_serializer(mode).data)


class FmeaRowSerializer(Serializer):
    mode = serializers.IntegerField(source="mode.pk", allow_null=True, default=None)
    component = serializers.CharField(allow_blank=True)
    reason = serializers.CharField(allow_blank=True)
    failures = serializers.IntegerField()
    down_hours = serializers.FloatField()
    occurrence = serializers.IntegerField(allow_null=True)
    risk = serializers.IntegerField(allow_null=True)


class FmeaSheetSerializer(Serializer):
    operating_hours = serializers.FloatField()
    failures = serializers.IntegerField()
    assessed = FmeaRowSerializer(many=True)
    unassessed = FmeaRowSerializer(many=True)
    classes = serializers.DictField(child=serializers.DictField(child=serializers.IntegerField()))


class FmeaSheetViewSet(ViewSet):
    permission = Can.VIEW_REPORTS
    queryset = Machine.objects.exclude(type="")
    serializer_class = FmeaSheetSerializer

    def retrieve(self, request: Request, pk: str) -> Response:
        """The FMEA sheet of the type of the machine with this id, over the last two years."""
        machine = self.get_object()
        sheet = fmea_sheet(machine.site, machine.type, timezone.now())
        return Response(self.get_serializer(sheet).data)


class KnownCauseSerializer(Serializer):
    cause = serializers.CharField(allow_blank=True)
    times = serializers.IntegerField()
    remedies = serializers.ListField(child=serializers.CharField())


class KnownCausesSerializer(Serializer):
    causes = KnownCauseSerializer(many=True)


class KnownCausesViewSet(ViewSet):
    permission = Can.MAINTAIN
    queryset = Stop.objects.all()
    serializer_class = KnownCausesSerializer

    def retrieve(self, request: Request, pk: str) -> Response:
        """The causes and remedies most often recorded for the symptom of the stop with this id."""
        return Response(self.get_serializer({"causes": known_causes(self.get_object())}).data)


routes = {
    "failure-classes": FailureClassViewSet,
    "failure-modes": FailureModeViewSet,
    "fmea-sheets": FmeaSheetViewSet,
    "known-causes": KnownCausesViewSet,
}
