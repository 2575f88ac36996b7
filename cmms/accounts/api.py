from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from cmms.accounts.access import Can, allowed, sites_of
from cmms.accounts.models import ApiToken, User
from cmms.accounts.people import save_person
from cmms.accounts.requests import requires
from cmms.accounts.rest.serializers import ModelSerializer
from cmms.accounts.rest.views import ApiView, HistoryMixin, ReadViewSet, WriteViewSet
from cmms.core.writes import assign

_OWN_FIELDS = ["id", "username", "first_name", "last_name", "email", "language", "role", "all_sites", "sites"]


class PersonSerializer(ModelSerializer):
    password = serializers.CharField(write_only=True, required=False, trim_whitespace=False, max_length=200)

    class Meta:
        model = User
        fields = [*_OWN_FIELDS, "is_active", "password"]


class PersonViewSet(HistoryMixin, WriteViewSet):
    """People. A new one needs a password. Nobody is deleted: set `is_active` to false."""

    permission = write_permission = Can.ADMINISTER
    http_method_names = ["get", "post", "patch", "head", "options"]
    queryset = User.objects.prefetch_related("sites")
    serializer_class = PersonSerializer
    filterset_fields = ["role", "is_active"]
    search_fields = ["username", "first_name", "last_name", "email"]
    ordering_fields = ["id", "username", "last_name"]

    def save(self, instance: User | None, values: dict[str, Any]) -> User:
        sites, password = values.pop("sites", None), values.pop("password", "")
        person = instance or User()
        assign(person, values)
        return save_person(person, sites=sites, password=password, actor=self.actor)


class MeSerializer(ModelSerializer):
    sites = serializers.SerializerMethodField()
    permissions = serializers.SerializerMethodField()

    class Meta:
        model = User
        fields = [*_OWN_FIELDS, "permissions"]

    def get_sites(self, person: User) -> list[int]:
        return [site.pk for site in sites_of(person)]

    def get_permissions(self, person: User) -> list[str]:
        return [permission for permission in Can if permission is not Can.PUBLIC and allowed(person, permission)]


class Me(ApiView):
    permission = Can.VIEW

    @extend_schema(responses=MeSerializer)
    def get(self, request: Request) -> Response:
        """Who the caller is, and what they may do where."""
        return Response(MeSerializer(self.user).data)


class TokenSerializer(ModelSerializer):
    class Meta:
        model = ApiToken
        fields = ["id", "name", "read_only", "expires", "created_at", "last_used_at"]


class TokenViewSet(mixins.DestroyModelMixin, ReadViewSet):
    """The caller's own tokens. They are made on the profile page, so that a stolen one cannot make its successor."""

    permission = write_permission = Can.VIEW
    queryset = ApiToken.objects.all()
    serializer_class = TokenSerializer

    def get_queryset(self) -> QuerySet[ApiToken]:
        return ApiToken.objects.none() if getattr(self, "swagger_fake_view", False) else self.user.api_tokens.all()


@requires(Can.PUBLIC)
def index(request: HttpRequest) -> HttpResponse:
    return redirect("api:docs")


routes = {"people": PersonViewSet, "tokens": TokenViewSet}
urlpatterns = [path("", index, name="index"), path("me/", Me.as_view(), name="me")]
