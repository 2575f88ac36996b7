from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from cmms.accounts.access import Can
from cmms.accounts.rest.serializers import ModelSerializer, RelatedField, Serializer
from cmms.accounts.rest.views import ReadViewSet
from cmms.core.sheets.limits import check_size
from cmms.exchange import services
from cmms.exchange.imports.progress import progress_of
from cmms.exchange.logs.options import CHOICES, FIELDS, KINDS, ReaderOptions
from cmms.exchange.models import LogImport
from cmms.plant.models import Site


class ReaderOptionsSerializer(Serializer):
    columns = serializers.DictField(
        child=serializers.CharField(allow_blank=True, max_length=500),
        required=False,
        help_text=f"Field to header. Fields: {', '.join(FIELDS)}.",
    )
    categories = serializers.DictField(
        child=serializers.RegexField(f"^({'|'.join(KINDS)})$"), required=False, help_text="A word to its category."
    )
    where = serializers.DictField(
        child=serializers.ListField(child=serializers.CharField(allow_blank=True, max_length=500), max_length=1000),
        required=False,
        help_text="A header to the values whose rows are read.",
    )
    sheet = serializers.CharField(required=False, allow_blank=True, max_length=100)
    date_order = serializers.ChoiceField(CHOICES["date_order"], required=False)
    duration_unit = serializers.ChoiceField(CHOICES["duration_unit"], required=False)
    decimal = serializers.ChoiceField(CHOICES["decimal"], required=False)
    encoding = serializers.CharField(required=False, allow_blank=True, max_length=40)
    default_machine = serializers.CharField(required=False, allow_blank=True, max_length=100)


class ImportSerializer(ModelSerializer):
    progress = serializers.SerializerMethodField(help_text="From 0 to 1 while stops are being written.")
    state = serializers.CharField(read_only=True, help_text="reading, draft, storing, done, undoing or undone.")

    class Meta:
        model = LogImport
        fields = read_only_fields = [
            "id", "site", "name", "state", "progress", "options", "add_machines", "skip_invalid", "outcome",
            "created_at", "stored_at",
        ]  # fmt: skip

    def get_progress(self, record: LogImport) -> float | None:
        return progress_of(record)


class ImportUploadSerializer(Serializer):
    site = RelatedField(queryset=Site.objects.all())
    file = serializers.FileField(max_length=255)


class ImportAdjustmentSerializer(Serializer):
    options = ReaderOptionsSerializer(required=False, help_text="Replaces all options.")
    add_machines = serializers.BooleanField(required=False)


class ImportAcceptanceSerializer(Serializer):
    skip_invalid = serializers.BooleanField(default=False)


class MachineSheetSerializer(ImportUploadSerializer):
    date_order = serializers.ChoiceField(CHOICES["date_order"], required=False)
    decimal = serializers.ChoiceField(CHOICES["decimal"], required=False)


class MachinesImportedSerializer(Serializer):
    added = serializers.IntegerField()
    updated = serializers.IntegerField()
    unchanged = serializers.IntegerField()
    ignored_columns = serializers.ListField(child=serializers.CharField())


class ImportViewSet(mixins.DestroyModelMixin, ReadViewSet):
    """Log files: upload, read `outcome`, adjust, accept. Poll while it is reading, storing or undoing."""

    permission = write_permission = Can.MANAGE
    atomic_writes = False
    queryset = LogImport.objects.all()
    serializer_class = ImportSerializer
    filterset_fields = ["site"]
    search_fields = ["name"]
    ordering_fields = ["id", "created_at"]

    @extend_schema(request={"multipart/form-data": ImportUploadSerializer}, responses={201: ImportSerializer})
    def create(self, request: Request) -> Response:
        values = self._valid(ImportUploadSerializer)
        return self._shown(services.start_import(values["site"], values["file"], actor=self.actor), status=201)

    @extend_schema(request=ImportAdjustmentSerializer, responses=ImportSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Read the file again with other options."""
        record, values = self.get_object(), self._valid(ImportAdjustmentSerializer)
        options = ReaderOptions(**values.get("options", record.options))
        add_machines = values.get("add_machines", record.add_machines)
        return self._shown(services.adjust_import(record, options, add_machines=add_machines, actor=self.actor))

    def perform_destroy(self, instance: LogImport) -> None:
        services.discard_import(instance)

    @extend_schema(request=ImportAcceptanceSerializer, responses=ImportSerializer)
    @action(detail=True, methods=["post"])
    def accept(self, request: Request, pk: str) -> Response:
        """Store the file: all of it or nothing, unless `skip_invalid`."""
        record = self.get_object()
        return self._shown(services.accept_import(record, actor=self.actor, **self._valid(ImportAcceptanceSerializer)))

    @extend_schema(request=None, responses=ImportSerializer)
    @action(detail=True, methods=["post"])
    def undo(self, request: Request, pk: str) -> Response:
        """Remove the stops that it added and restore those that it changed, unless corrected or used since."""
        return self._shown(services.request_undo(self.get_object(), actor=self.actor))

    @extend_schema(request=MachineSheetSerializer, responses=MachinesImportedSerializer)
    @action(detail=False, methods=["post"], parser_classes=[MultiPartParser])
    def machines(self, request: Request) -> Response:
        """Add or update machines from a spreadsheet, all or nothing."""
        from cmms.exchange.machine_sheet import import_machines

        values = self._valid(MachineSheetSerializer)
        site, upload = values.pop("site"), values.pop("file")
        check_size(upload.size)
        return Response(vars(import_machines(site, upload.read(), actor=self.actor, options=ReaderOptions(**values))))

    def _valid(self, kind: type[Serializer]) -> dict[str, Any]:
        serializer = kind(data=self.request.data, context=self.get_serializer_context())
        serializer.is_valid(raise_exception=True)
        return dict(serializer.validated_data)

    def _shown(self, record: LogImport, status: int = 200) -> Response:
        return Response(self.get_serializer(services.finish_if_small(record)).data, status=status)


routes = {"imports": ImportViewSet}
