from typing import Any

from django.db.models import QuerySet
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from cmms.accounts.access import Can, allowed
from cmms.accounts.rest.serializers import ModelSerializer, RelatedField, Serializer
from cmms.accounts.rest.views import ApiView, ReadViewSet
from cmms.core.audit import Actor
from cmms.exchange import services
from cmms.exchange.lists.options import ListOptions
from cmms.exchange.logs.options import CHOICES, FIELDS, KINDS
from cmms.exchange.models import ImportKind, LogImport, imports_for, permission_for
from cmms.plant.models import Site

_SECONDS_WAITED = 120


def _texts(help_text: str) -> serializers.ListField:
    child = serializers.CharField(max_length=500)
    return serializers.ListField(child=child, max_length=1000, required=False, help_text=help_text)


class ReaderOptionsSerializer(Serializer):
    columns = serializers.DictField(
        child=serializers.CharField(allow_blank=True, max_length=500),
        required=False,
        help_text=f"Field to header. Those of a log: {', '.join(FIELDS)}.",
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
    layout = serializers.ChoiceField(CHOICES["layout"], required=False)
    overnight = serializers.ChoiceField(CHOICES["overnight"], required=False)
    duration_form = serializers.ChoiceField(CHOICES["duration_form"], required=False)
    join = serializers.CharField(
        required=False, max_length=200, help_text="The header by which the sheet's rows find their dates on another."
    )
    fill_down = _texts("The headers of columns whose blank cells repeat the one above.")
    causes = _texts("The headers of columns that each hold the time lost to one cause.")
    skip_sheets = _texts("Sheets that are no part of the log.")
    confirmed = _texts("What has been answered with no other option.")
    aliases = serializers.DictField(
        child=serializers.CharField(max_length=100), required=False, help_text="A machine as written, to its code."
    )
    corrections = serializers.DictField(
        child=serializers.DictField(child=serializers.CharField(allow_blank=True, max_length=5000)),
        required=False,
        help_text="A row, as 14 or March!14, to headers and the texts that replace its cells.",
    )


class ImportSerializer(ModelSerializer):
    progress = serializers.SerializerMethodField(help_text="From 0 to 1 while rows are being written.")
    kind = serializers.CharField(read_only=True, help_text=", ".join(ImportKind.values))
    state = serializers.CharField(read_only=True, help_text="reading, draft, storing, done, undoing or undone.")

    class Meta:
        model = LogImport
        fields = read_only_fields = [
            "id", "site", "name", "state", "progress", "options", "add_machines", "skip_invalid", "outcome",
            "created_at", "stored_at", "kind", "revision",
        ]  # fmt: skip

    def get_progress(self, record: LogImport) -> float | None:
        job = services.job_of(record)
        return job.progress if job else None


class ImportUploadSerializer(Serializer):
    site = RelatedField(queryset=Site.objects.all())
    file = serializers.FileField(max_length=255)


class ImportStartSerializer(ImportUploadSerializer):
    kind = serializers.RegexField(f"^({'|'.join(ImportKind.values)})$", default=ImportKind.LOG.value)


class ImportAdjustmentSerializer(Serializer):
    answer = ReaderOptionsSerializer(required=False, help_text="An answer's `change`, to add to the options.")
    options = ReaderOptionsSerializer(required=False, help_text="Replaces all options.")
    add_machines = serializers.BooleanField(required=False)


class ImportAcceptanceSerializer(Serializer):
    skip_invalid = serializers.BooleanField(default=False)
    revision = serializers.IntegerField(
        required=False,
        min_value=0,
        max_value=2**31 - 1,
        help_text="Of the preview that you saw. Nothing is stored unless it comes out the same.",
    )


class ListUploadSerializer(ImportUploadSerializer):
    date_order = serializers.ChoiceField(CHOICES["date_order"], required=False)
    decimal = serializers.ChoiceField(CHOICES["decimal"], required=False)
    confirmed = _texts("Answers to open questions.")


class ListImportedSerializer(Serializer):
    questions = serializers.ListField(child=serializers.DictField(), required=False, help_text="Only if any are open.")


class CountsImportedSerializer(ListImportedSerializer):
    stored = serializers.IntegerField()
    unchanged = serializers.IntegerField()


class MachinesImportedSerializer(ListImportedSerializer):
    added = serializers.IntegerField()
    updated = serializers.IntegerField()
    unchanged = serializers.IntegerField()
    ignored_columns = serializers.ListField(child=serializers.CharField())


class ImportViewSet(mixins.DestroyModelMixin, ReadViewSet):
    """Logs and lists: upload, read `outcome`, adjust, accept. Poll while it is reading, storing or undoing."""

    permission = write_permission = Can.MANAGE
    atomic_writes = False
    queryset = LogImport.objects.all()
    serializer_class = ImportSerializer
    filterset_fields = ["site"]
    search_fields = ["name"]
    ordering_fields = ["id", "created_at"]

    def get_queryset(self) -> QuerySet[LogImport]:
        mine = super().get_queryset() & imports_for(self.request.user)
        return mine.defer("journal", "added_names") if self.action == "list" else mine

    @extend_schema(request={"multipart/form-data": ImportStartSerializer}, responses={201: ImportSerializer})
    def create(self, request: Request) -> Response:
        values = _valid(ImportStartSerializer, request)
        if not allowed(request.user, permission_for(values["kind"])):
            self.permission_denied(request)
        record = services.start_import(values["site"], values["file"], actor=self.actor, kind=values["kind"])
        return self._shown(record, status=201)

    @extend_schema(request=ImportAdjustmentSerializer, responses=ImportSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Read the file again with other options."""
        record, values = self.get_object(), _valid(ImportAdjustmentSerializer, request)
        made = type(record.reader_options).from_json
        options = made(values.get("options", record.options)).merged(made(values.get("answer", {})))
        add_machines = values.get("add_machines", record.add_machines)
        return self._shown(services.adjust_import(record, options, add_machines=add_machines, actor=self.actor))

    def perform_destroy(self, instance: LogImport) -> None:
        services.discard_import(instance)

    @extend_schema(request=ImportAcceptanceSerializer, responses=ImportSerializer)
    @action(detail=True, methods=["post"])
    def accept(self, request: Request, pk: str) -> Response:
        """Store the file: all of it or nothing, unless `skip_invalid`."""
        record, values = self.get_object(), _valid(ImportAcceptanceSerializer, request)
        return self._shown(services.accept_import(record, actor=self.actor, **values))

    @extend_schema(request=None, responses=ImportSerializer)
    @action(detail=True, methods=["post"])
    def undo(self, request: Request, pk: str) -> Response:
        """Remove what it added and restore what it changed, unless corrected or used since."""
        return self._shown(services.request_undo(self.get_object(), actor=self.actor))

    @extend_schema(request=ListUploadSerializer, responses=MachinesImportedSerializer)
    @action(detail=False, methods=["post"], parser_classes=[MultiPartParser])
    def machines(self, request: Request) -> Response:
        """Add or update machines from a spreadsheet, all or nothing."""
        outcome = _at_once(ImportKind.MACHINES, request, self.actor)
        counts = outcome["counts"] | {"ignored_columns": outcome["unused_columns"]}
        return Response(MachinesImportedSerializer(counts | _open_questions(outcome)).data)

    def _shown(self, record: LogImport, status: int = 200) -> Response:
        services.wait_if_small(record, _SECONDS_WAITED, self.request)
        return Response(self.get_serializer(record).data, status=status)


class CountSheetView(ApiView):
    permission = write_permission = Can.MANAGE
    atomic_writes = False

    @extend_schema(request={"multipart/form-data": ListUploadSerializer}, responses=CountsImportedSerializer)
    def post(self, request: Request) -> Response:
        """Store the counts of a spreadsheet, all or nothing."""
        outcome = _at_once(ImportKind.COUNTS, request, self.actor)
        counts = outcome["counts"] | {"stored": outcome["counts"]["added"] + outcome["counts"]["updated"]}
        return Response(CountsImportedSerializer(counts | _open_questions(outcome)).data)


def _valid(kind: type[Serializer], request: Request) -> dict[str, Any]:
    serializer = kind(data=request.data, context={"request": request})
    serializer.is_valid(raise_exception=True)
    return dict(serializer.validated_data)


def _at_once(kind: str, request: Request, actor: Actor) -> dict[str, Any]:
    values = _valid(ListUploadSerializer, request)
    site, upload = values.pop("site"), values.pop("file")
    return services.import_at_once(site, kind, upload, ListOptions(**values), actor=actor, request=request)


def _open_questions(outcome: dict[str, Any]) -> dict[str, Any]:
    return {"questions": outcome["questions"]} if outcome["questions"] else {}


routes = {"imports": ImportViewSet}
urlpatterns = [path("counts/sheet/", CountSheetView.as_view(), name="counts-sheet")]
