from functools import cached_property
from typing import Any

from django.http import FileResponse, Http404
from django.urls import reverse
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from cmms.accounts.access import Can, allowed
from cmms.accounts.rest.serializers import RelatedField, Serializer
from cmms.accounts.rest.views import HistoryMixin, WriteViewSet
from cmms.core.errors import InputError
from cmms.core.web.uploads import file_response
from cmms.downtime.models import Stop
from cmms.plant.api.base import refuse_move
from cmms.work.api.base import ServiceSerializer
from cmms.work.listing import OrderRows
from cmms.work.models import WorkOrder
from cmms.work.models.choices import MAX_STEP_LENGTH, MAX_STEPS, MAX_TEXT_LENGTH
from cmms.work.selection import SEARCHED, OrderFilter, listed_orders
from cmms.work.services import progress
from cmms.work.services.breakdowns import take_breakdown
from cmms.work.services.labour import stop_own_clock
from cmms.work.services.orders import change_order, create_order, order_for_breakdown
from cmms.work.services.requests import accept_request, decline_request, request_work

_COSTS = ("labour_cost", "parts_cost", "other_cost", "cost")
# All that a list needs of an order's machine and stop.
_BESIDE_AN_ORDER = (
    *("machine__warranty_until", "machine__site__timezone"),
    *("stop__category", "stop__start", "stop__voided", "stop__photo"),
)
_IN_A_REQUEST = {"machine", "title", "description", "priority", "component"}


class WorkOrderSerializer(ServiceSerializer):
    steps = serializers.ListField(
        child=serializers.CharField(max_length=MAX_STEP_LENGTH),
        max_length=MAX_STEPS,
        required=False,
        write_only=True,
        help_text="Replaces the checklist, which is read and ticked at work-steps. "
        "A step may end with [required], [value: METER] or both.",
    )
    overdue = serializers.BooleanField(source="is_overdue", read_only=True)
    withdrawn = serializers.BooleanField(read_only=True)
    under_warranty = serializers.BooleanField(read_only=True, help_text="The machine was, when the need arose.")
    cost = serializers.FloatField(read_only=True, allow_null=True)
    photo = serializers.SerializerMethodField(help_text="The path of the breakdown's photo.")

    class Meta:
        model = WorkOrder
        fields = [
            "id", "machine", "kind", "title", "description", "status", "priority", "assignee", "due", "due_time",
            "overdue", "estimated_hours", "component", "tool", "stops_machine", "renews", "steps", "stop", "photo",
            "plan", "planned_due", "meter", "withdrawn", "cause", "remedy", "labour_hours", *_COSTS,
            "created_at", "created_by", "started_at", "closed_at", "decision", "declined_because",
            "under_warranty",
        ]  # fmt: skip
        extra_kwargs = {name: {"allow_null": True} for name in ("labour_cost", "parts_cost", "other_cost")}

    def get_photo(self, order: WorkOrder) -> str | None:
        return reverse("api:work-orders-photo", args=[order.pk]) if order.breakdown and order.breakdown.photo else None

    def to_representation(self, instance: WorkOrder) -> dict[str, Any]:
        shown: dict[str, Any] = super().to_representation(instance)
        return shown if self._sees_costs else shown | dict.fromkeys(_COSTS)

    @cached_property
    def _sees_costs(self) -> bool:
        return allowed(self.context["request"].user, Can.VIEW_REPORTS)


class BreakdownSerializer(Serializer):
    stop = RelatedField(queryset=Stop.objects.all())


class WorkMomentSerializer(Serializer):
    at = serializers.DateTimeField(required=False, help_text="By default now.")


class WorkReasonSerializer(WorkMomentSerializer):
    why = serializers.CharField(required=False, allow_blank=True, max_length=MAX_TEXT_LENGTH)


class CancelSerializer(WorkReasonSerializer):
    return_parts = serializers.BooleanField(
        required=False, help_text="True puts its parts back in stock. Otherwise they stay charged to the order."
    )


class FinishSerializer(WorkMomentSerializer):
    started_at = serializers.DateTimeField(required=False, help_text="Counts only for work that was never started.")
    machine_runs = serializers.BooleanField(required=False, help_text="False leaves the stop open.")
    cause = serializers.CharField(required=False, allow_blank=True, max_length=200)
    remedy = serializers.CharField(required=False, allow_blank=True, max_length=MAX_TEXT_LENGTH)


class AcceptSerializer(ServiceSerializer):
    class Meta:
        model = WorkOrder
        fields = ["priority", "assignee", "due"]


class DeclineSerializer(Serializer):
    why = serializers.CharField(max_length=500, help_text="Shown to whoever asked for the work.")


class WorkOrderViewSet(HistoryMixin, WriteViewSet):
    """Work orders. An operator can request work, and sees no costs. An order is cancelled, never deleted."""

    permission = Can.VIEW
    write_permission = Can.LOG
    history_permission = Can.VIEW_REPORTS
    http_method_names = ["get", "post", "patch", "head", "options"]
    queryset = listed_orders().select_related("stop")
    serializer_class = WorkOrderSerializer
    filterset_class = OrderFilter
    search_fields = SEARCHED
    ordering_fields = ["id", "due", "priority", "created_at", "closed_at"]

    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        if self.action == "partial_update" and not allowed(request.user, Can.MAINTAIN):
            self.permission_denied(request)

    def paginate_queryset(self, queryset: Any) -> Any:
        rows: Any = queryset
        if self.action == "list":
            own = (field.name for field in WorkOrder._meta.concrete_fields)
            rows = OrderRows(
                rows.select_related(None).select_related("machine__site", "stop").only(*own, *_BESIDE_AN_ORDER)
            )
        return super().paginate_queryset(rows)

    def save(self, instance: WorkOrder | None, values: dict[str, Any]) -> WorkOrder:
        if not allowed(self.user, Can.MAINTAIN) and (beyond := values.keys() - _IN_A_REQUEST):
            raise InputError(_("A request for work cannot set this."), field=min(beyond))
        steps = values.pop("steps", None)
        if instance is None and not allowed(self.user, Can.MAINTAIN):
            return request_work(WorkOrder(**values), actor=self.actor)
        if instance is None:
            return create_order(WorkOrder(**values), actor=self.actor, steps=steps or ())
        for fixed in ("machine", "kind"):
            refuse_move(instance, values, fixed)
            values.pop(fixed, None)
        return change_order(instance, values, actor=self.actor, steps=steps)

    @extend_schema(request=BreakdownSerializer)
    @action(detail=False, methods=["post"], url_path="for-stop")
    def for_stop(self, request: Request) -> Response:
        """The corrective order of a breakdown or tool failure, raised if it has none."""
        return self._answer(order_for_breakdown(self._sent(BreakdownSerializer)["stop"], actor=self.actor))

    @extend_schema(request=BreakdownSerializer)
    @action(detail=False, methods=["post"], write_permission=Can.MAINTAIN)
    def take(self, request: Request) -> Response:
        """Take an open breakdown: start its order, raised if it has none, and the caller's clock."""
        return self._answer(take_breakdown(self._sent(BreakdownSerializer)["stop"], actor=self.actor))

    @extend_schema(request=AcceptSerializer)
    @action(detail=True, methods=["post"], write_permission=Can.MANAGE)
    def accept(self, request: Request, pk: str) -> Response:
        """Accept a request that awaits a decision."""
        return self._answer(accept_request(self.get_object(), self._sent(AcceptSerializer), actor=self.actor))

    @extend_schema(request=DeclineSerializer)
    @action(detail=True, methods=["post"], write_permission=Can.MANAGE)
    def decline(self, request: Request, pk: str) -> Response:
        """Cancel a request that awaits a decision, with a reason."""
        return self._do(decline_request, DeclineSerializer)

    @extend_schema(request=WorkMomentSerializer)
    @action(detail=True, methods=["post"], write_permission=Can.MAINTAIN)
    def start(self, request: Request, pk: str) -> Response:
        """Start the caller's clock, and set the start of the repair or log the maintenance stop."""
        return self._do(progress.start_order, WorkMomentSerializer)

    @extend_schema(request=WorkMomentSerializer)
    @action(detail=True, methods=["post"], write_permission=Can.MAINTAIN)
    def pause(self, request: Request, pk: str) -> Response:
        """Stop the caller's clock."""
        return self._do(stop_own_clock, WorkMomentSerializer)

    @extend_schema(request=WorkReasonSerializer)
    @action(detail=True, methods=["post"], write_permission=Can.MAINTAIN)
    def hold(self, request: Request, pk: str) -> Response:
        """Stop everybody's clock."""
        return self._do(progress.hold_order, WorkReasonSerializer)

    @extend_schema(request=FinishSerializer)
    @action(detail=True, methods=["post"], write_permission=Can.MAINTAIN)
    def finish(self, request: Request, pk: str) -> Response:
        """Close the order as done, and end its stop."""
        order, sent = self.get_object(), self._sent(FinishSerializer)
        details: dict[str, Any] = {name: sent.pop(name) for name in ("cause", "remedy") if name in sent}
        return self._answer(progress.finish_order(order, actor=self.actor, details=details, **sent))

    @extend_schema(request=CancelSerializer)
    @action(detail=True, methods=["post"], write_permission=Can.MAINTAIN)
    def cancel(self, request: Request, pk: str) -> Response:
        """Close the order undone."""
        return self._do(progress.cancel_order, CancelSerializer)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"], write_permission=Can.MAINTAIN)
    def reopen(self, request: Request, pk: str) -> Response:
        """Make a closed order open again."""
        return self._do(progress.reopen_order, Serializer)

    @extend_schema(responses={(200, "image/*"): bytes})
    @action(detail=True)
    def photo(self, request: Request, pk: str) -> FileResponse:
        """The photo of the order's breakdown."""
        stop = self.get_object().breakdown
        if stop is None:
            raise Http404
        return file_response(stop.photo)

    def _sent(self, shape: type[Serializer | ServiceSerializer]) -> dict[str, Any]:
        sent = shape(data=self.request.data, context=self.get_serializer_context())
        sent.is_valid(raise_exception=True)
        return dict(sent.validated_data)

    def _do(self, service: Any, shape: type[Serializer]) -> Response:
        return self._answer(service(self.get_object(), actor=self.actor, **self._sent(shape)))

    def _answer(self, order: WorkOrder) -> Response:
        return Response(self.get_serializer(order).data)
