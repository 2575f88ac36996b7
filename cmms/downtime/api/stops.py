import hashlib
from collections.abc import Callable
from typing import Any

from django.db.models import prefetch_related_objects
from django.http import FileResponse
from django_filters.utils import translate_validation
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from cmms.accounts.access import Can, allowed, visible
from cmms.accounts.rest.filters import Filters
from cmms.accounts.rest.views import HistoryMixin, ReadViewSet
from cmms.core.errors import InputError
from cmms.core.history import ChangeLog
from cmms.core.rest.errors import Conflict
from cmms.core.rest.listing import Ordering
from cmms.core.searching import search
from cmms.core.web.uploads import file_response
from cmms.downtime.api.stop_serializers import (
    BulkResultSerializer,
    BulkSerializer,
    CorrectionSerializer,
    NewStopSerializer,
    StopSerializer,
    StopStepSerializer,
)
from cmms.downtime.filtersets import StopFilter
from cmms.downtime.history import ChangesWithoutCost
from cmms.downtime.listing import LogRows
from cmms.downtime.models import Stop
from cmms.downtime.queries import SEARCHED
from cmms.downtime.rights import STEP_FIELDS, Right, require, right_over
from cmms.downtime.services import stops as service
from cmms.downtime.services.batches import BatchError, StopEntry, log_stops
from cmms.plant.models import Machine

_RELATED = ("machine", "reason", "component", "tool", "logged_by")


class StopViewSet(HistoryMixin, ReadViewSet):
    """The log, newest first. A stop is never deleted; void it instead."""

    permission = Can.VIEW
    write_permission = Can.LOG
    queryset = Stop.objects.prefetch_related(*_RELATED).order_by("-start")
    serializer_class = StopSerializer
    search_fields = SEARCHED
    ordering_fields = ["id", "start", "end"]

    @property
    def filterset_class(self) -> Any:
        return StopFilter if self.action == "list" else None

    def filter_queryset(self, queryset: Any) -> Any:
        if self.action != "list":
            return super().filter_queryset(queryset)
        # The machines limit it to the caller's sites, which needs no join.
        filterset = Filters().get_filterset(self.request, self.queryset, self)
        if not filterset.is_valid():
            raise translate_validation(filterset.errors)
        stops, selection = filterset.select(visible(self.user, Machine))
        query = self.request.query_params.get("search", "")
        stops = Ordering().filter_queryset(self.request, search(stops, SEARCHED, query), self)
        first = str(stops.query.order_by[0])
        return LogRows(stops, selection, first.lstrip("-"), descending=first.startswith("-"), searched=bool(query))

    def changes_of(self, row: Stop) -> ChangeLog:
        return ChangeLog(row) if allowed(self.user, Can.VIEW_REPORTS) else ChangesWithoutCost(row)

    @extend_schema(request=NewStopSerializer, responses={201: StopSerializer, 200: StopSerializer})
    def create(self, request: Request) -> Response:
        """Log a stop. The answer is 201 for a new one, and 200 where the log already had it."""
        stop, key, fingerprint = _entry(self._read(NewStopSerializer))
        logged = service.log_stop(stop, actor=self.actor, key=key, fingerprint=fingerprint)
        return Response(self.get_serializer(logged.stop).data, status=201 if logged.created else 200)

    @extend_schema(request=BulkSerializer, responses={201: BulkResultSerializer, 200: BulkResultSerializer})
    @action(detail=False, methods=["post"])
    def bulk(self, request: Request) -> Response:
        """Log up to 500 stops: all of them, or none. Errors stand at the places of their stops."""
        entries = [_entry(values) for values in self._read(BulkSerializer)["stops"]]
        try:
            logged = log_stops(entries, actor=self.actor)
        except BatchError as error:
            refusals = sorted(error.refusals.items())
            errors = {str(place): {why.field or "non_field_errors": [why.message]} for place, why in refusals}
            raise ValidationError({"stops": errors}) from error
        stops, created = [entry.stop for entry in logged], sum(entry.created for entry in logged)
        prefetch_related_objects(stops, *_RELATED)
        result = BulkResultSerializer({"created": created, "stops": stops}, context=self.get_serializer_context())
        return Response(result.data, status=201 if created else 200)

    @extend_schema(request=CorrectionSerializer, responses=StopSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Correct a stop. An operator can correct only a recent entry of their own."""
        stop = self.get_object()
        right = right_over(self.user, stop)
        require(right, Right.STEPS)
        changes = self._read(CorrectionSerializer, partial=True)
        version = changes.pop("version", None)
        require(right, Right.ALL if changes.keys() - STEP_FIELDS else Right.STEPS)
        try:
            return self._answer(service.correct_stop(stop, changes, actor=self.actor, version=version))
        except InputError as error:
            if error.field == "version":
                raise Conflict({"version": [error.message]}) from error
            raise

    @extend_schema(request=StopStepSerializer, responses=StopSerializer)
    @action(detail=True, methods=["post"], url_path="start-repair")
    def start_repair(self, request: Request, pk: str) -> Response:
        """Note that the repair began. Sent again, it changes nothing."""
        stop = self.get_object()
        if stop.end and not stop.repair_start:
            require(right_over(self.user, stop), Right.STEPS)
        return self._step(service.start_repair, stop)

    @extend_schema(request=StopStepSerializer, responses=StopSerializer)
    @action(detail=True, methods=["post"])
    def end(self, request: Request, pk: str) -> Response:
        """The machine runs again. Sent again, it changes nothing."""
        return self._step(service.end_stop, self.get_object())

    @extend_schema(request=None, responses=StopSerializer)
    @action(detail=True, methods=["post"])
    def void(self, request: Request, pk: str) -> Response:
        """Take the stop out of every figure."""
        return self._answer(service.void_stop(self._own_stop(), actor=self.actor))

    @extend_schema(request=None, responses=StopSerializer)
    @action(detail=True, methods=["post"])
    def restore(self, request: Request, pk: str) -> Response:
        """Bring a voided stop back."""
        return self._answer(service.restore_stop(self._own_stop(), actor=self.actor))

    @extend_schema(responses={(200, "image/*"): OpenApiTypes.BINARY}, filters=False)
    @action(detail=True)
    def photo(self, request: Request, pk: str) -> FileResponse:
        """The stop's photo."""
        return file_response(self.get_object().photo)

    def _read(self, kind: Any, *, partial: bool = False) -> dict[str, Any]:
        serializer = kind(data=self.request.data, partial=partial, context=self.get_serializer_context())
        serializer.is_valid(raise_exception=True)
        return dict(serializer.validated_data)

    def _answer(self, stop: Stop) -> Response:
        return Response(self.get_serializer(stop).data)

    def _own_stop(self) -> Stop:
        stop: Stop = self.get_object()
        require(right_over(self.user, stop), Right.ALL)
        return stop

    def _step(self, take: Callable[..., Stop], stop: Stop) -> Response:
        at = self._read(StopStepSerializer).get("at")
        try:
            return self._answer(take(stop, actor=self.actor, at=at))
        except InputError as error:
            raise InputError(error.message, field="at" if at and error.field else None) from error


def _entry(values: dict[str, Any]) -> StopEntry:
    stop = Stop(**{name: value for name, value in values.items() if name != "key"})
    facts = [stop.category, stop.reason_id, *(moment and moment.timestamp() for moment in (stop.start, stop.end))]
    return StopEntry(stop, values.get("key", ""), hashlib.sha256(repr(facts).encode()).hexdigest())
