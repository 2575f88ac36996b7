from dataclasses import asdict
from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from cmms.accounts.access import Can
from cmms.accounts.rest.serializers import ModelSerializer, RelatedField, Serializer
from cmms.accounts.rest.views import HistoryMixin, WriteViewSet
from cmms.core.errors import InputError
from cmms.core.writes import assign
from cmms.plant.api.base import refuse_move
from cmms.reports.periods import Period
from cmms.systems import services
from cmms.systems.assessment import assess
from cmms.systems.forms import BlockForm
from cmms.systems.models import Comparison, Line, LineBlock, LineCause
from cmms.systems.what_if import ask_comparison, progress_of
from reliability.systems.errors import MAX_BLOCKS

_PERIOD = "2025, 2025-03 or 2025-03-05..2025-04-20. Default: the 365 days up to the site's last logged stop."


class LineBlockSerializer(ModelSerializer):
    class Meta:
        model = LineBlock
        fields = ["name", *BlockForm.Meta.fields]


class LineCauseSerializer(ModelSerializer):
    blocks = serializers.ListField(child=serializers.CharField(max_length=100), max_length=MAX_BLOCKS)

    class Meta:
        model = LineCause
        fields = ["blocks", "beta", "mtbf", "mttr"]


class LineSerializer(ModelSerializer):
    blocks = serializers.ListSerializer[LineBlock](child=LineBlockSerializer(), required=False, max_length=MAX_BLOCKS)
    common_causes = serializers.ListSerializer[LineCause](
        child=LineCauseSerializer(), required=False, max_length=services.MAX_CAUSES
    )

    class Meta:
        model = Line
        fields = [
            "id", "site", "name", "variant_of", "notation", "structure", "crews", "order_hours", "buffer_hours",
            "hour_value", "blocks", "common_causes",
        ]  # fmt: skip


class LineQuestionSerializer(Serializer):
    period = serializers.CharField(required=False, max_length=30, help_text=_PERIOD)
    order_hours = serializers.FloatField(required=False, min_value=0.001)
    buffer_hours = serializers.FloatField(required=False, min_value=0)


class LineVariantSerializer(Serializer):
    name = serializers.CharField(required=False, max_length=100)
    standby_for = serializers.CharField(required=False, help_text="A block that gets one more standby machine.")


class LineViewSet(HistoryMixin, WriteViewSet):
    """Lines. A name in `structure` that spells a machine's code, or "code/component", needs no entry in `blocks`.

    An entry in `blocks` changes only the fields that it gives; `common_causes` replaces the whole list.
    """

    permission = history_permission = Can.VIEW_REPORTS
    write_permission = Can.MANAGE
    queryset = Line.objects.all()
    serializer_class = LineSerializer
    filterset_fields = ["site", "variant_of"]
    search_fields = ["name"]
    ordering_fields = ["id", "name"]

    def list(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        # All fields are plain values, and a page has too many blocks to build and serialize each.
        nested: dict[str, Any] = {"blocks": LineBlockSerializer.Meta, "common_causes": LineCauseSerializer.Meta}
        own = [name for name in LineSerializer.Meta.fields if name not in nested]
        page: Any = self.paginate_queryset(self.filter_queryset(self.get_queryset()).values(*own))
        lines = {line["id"]: line | {name: [] for name in nested} for line in page}
        for name, meta in nested.items():
            for row in meta.model.objects.filter(line__in=lines).values("line", *meta.fields):
                lines[row.pop("line")][name].append(row)
        return self.get_paginated_response([*lines.values()])

    def save(self, instance: Line | None, values: dict[str, Any]) -> Line:
        refuse_move(instance, values, "site")
        listed, causes = values.pop("blocks", []), values.pop("common_causes", None)
        blocks = {block.pop("name"): block for block in listed}
        if len(blocks) < len(listed):
            raise InputError(_("A block is listed twice."), field="blocks")
        line = instance or Line()
        assign(line, values)
        return services.save_line(line, actor=self.actor, blocks=blocks, causes=causes)

    def perform_destroy(self, instance: Line) -> None:
        services.delete_line(instance, actor=self.actor)

    @extend_schema(parameters=[LineQuestionSerializer], responses=OpenApiTypes.OBJECT)
    @action(detail=True)
    def figures(self, request: Request, pk: str) -> Response:
        """All that the line's pages show: `observed`, `predicted`, `blocks`, minimal cuts and paths, `warnings`."""
        line, question = self.get_object(), LineQuestionSerializer(data=request.query_params)
        question.is_valid(raise_exception=True)
        asked = dict(question.validated_data)
        period = _period(asked)
        assign(line, asked)
        return Response(asdict(assess(line, period)))

    @extend_schema(request=LineVariantSerializer, responses={201: LineSerializer})
    @action(detail=True, methods=["post"])
    def variants(self, request: Request, pk: str) -> Response:
        """Copy the line, to change it and compare the two."""
        line, asked = self.get_object(), LineVariantSerializer(data=request.data)
        asked.is_valid(raise_exception=True)
        variant = services.make_variant(line, actor=self.actor, **asked.validated_data)
        return Response(self.get_serializer(variant).data, status=status.HTTP_201_CREATED)


class LineSimulationSerializer(ModelSerializer):
    variant = RelatedField(queryset=Line.objects.all())
    progress = serializers.SerializerMethodField(help_text="From 0 to 1.")

    class Meta:
        model = Comparison
        read_only_fields = ["id", "state", "progress", "asked_at", "inputs", "result", "error"]
        fields = [*read_only_fields, "line", "variant", "period", "hours", "runs", "seed", "demand"]
        extra_kwargs = {name: {"required": False} for name in ("hours", "runs", "seed", "demand")} | {
            "period": {"required": False, "help_text": _PERIOD}
        }

    def get_progress(self, comparison: Comparison) -> float:
        return progress_of(comparison)


class LineSimulationViewSet(WriteViewSet):
    """Simulations of two lines side by side. One is queued when created: poll it until `state` is done or failed."""

    permission = Can.VIEW_REPORTS
    write_permission = Can.MANAGE
    atomic_writes = False
    http_method_names = ["get", "post", "delete", "head", "options"]
    queryset = Comparison.objects.all()
    serializer_class = LineSimulationSerializer
    filterset_fields = ["line", "state"]
    ordering_fields = ["id"]

    def save(self, instance: None, values: dict[str, Any]) -> Comparison:
        period = _period(values)
        return ask_comparison(actor=self.actor, period=period, **values)


def _period(values: dict[str, Any]) -> Period | None:
    text = values.pop("period", "")
    return Period.parse(text) if text else None


routes = {"lines": LineViewSet, "line-simulations": LineSimulationViewSet}
