from typing import Any

from django.utils.translation import gettext as _
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.permissions import SAFE_METHODS, BasePermission
from rest_framework.request import Request

from cmms.accounts.access import allowed
from cmms.accounts.models import ApiToken, User
from cmms.accounts.tokens import find_token


class TokenAuthentication(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, ApiToken] | None:
        scheme, _space, secret = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() not in ("bearer", "token"):
            return None
        token = find_token(secret.strip())
        if token is None:
            raise AuthenticationFailed(_("The token is unknown, revoked or expired."))
        return token.user, token

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class RolePermission(BasePermission):
    """Reading needs the view's `permission`, anything else its `write_permission`; an unstated one refuses."""

    def has_permission(self, request: Request, view: Any) -> bool:
        if request.method in SAFE_METHODS or not hasattr(view, str(request.method).lower()):
            return allowed(request.user, getattr(view, "permission", None))
        read_only = isinstance(request.auth, ApiToken) and request.auth.read_only
        return not read_only and allowed(request.user, getattr(view, "write_permission", None))
