from typing import Any

from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from cmms.accounts.access import Can
from cmms.accounts.rest.serializers import Serializer
from cmms.accounts.rest.views import HistoryMixin, WriteViewSet
from cmms.core.writes import assign
from cmms.work.api.base import ServiceSerializer
from cmms.work.models import Plan
from cmms.work.planning.schedule import falling_due
from cmms.work.services.plans import remove_plan, save_plan


class PlanSerializer(ServiceSerializer):
    class Meta:
        model = Plan
        fields = [
            "id", "machine", "name", "every_count", "every_unit", "every_hours", "meter", "every_meter", "counting",
            "first_due", "last_done", "due_time", "lead_days", "description", "checklist", "priority", "assignee",
            "estimated_hours", "component", "tool", "stops_machine", "renews", "active", "next_due", "adopted_at",
            "advised_hours", "reason", "working_days", "required_by",
        ]  # fmt: skip


class UntilSerializer(Serializer):
    until = serializers.DateField(help_text="The last day, included.")


class DueSerializer(Serializer):
    plan = serializers.IntegerField()
    name = serializers.CharField()
    machine = serializers.IntegerField()
    due = serializers.DateField(source="day")
    order = serializers.IntegerField(allow_null=True)


class PlanViewSet(HistoryMixin, WriteViewSet):
    """Maintenance plans. One that has raised work orders can be switched off with `active`, not deleted."""

    permission = Can.VIEW_REPORTS
    write_permission = Can.MANAGE
    queryset = Plan.objects.all()
    serializer_class = PlanSerializer
    filterset_fields = ["machine", "machine__site", "active", "assignee"]
    search_fields = ["name", "machine__code"]
    ordering_fields = ["id", "name", "next_due"]

    def save(self, instance: Plan | None, values: dict[str, Any]) -> Plan:
        plan = instance or Plan()
        assign(plan, values)
        return save_plan(plan, actor=self.actor)

    def perform_destroy(self, instance: Plan) -> None:
        remove_plan(instance, actor=self.actor)

    @extend_schema(parameters=[UntilSerializer], responses=DueSerializer(many=True), filters=True)
    @action(detail=False)
    def schedule(self, request: Request) -> Response:
        """Every occurrence that is not closed and falls due up to a day, by date."""
        asked = UntilSerializer(data=request.query_params)
        asked.is_valid(raise_exception=True)
        plans = self.filter_queryset(self.get_queryset())
        due: Any = falling_due(plans, asked.validated_data["until"], timezone.now())
        return self.get_paginated_response(DueSerializer(self.paginate_queryset(due), many=True).data)
