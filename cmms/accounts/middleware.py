"""Enforces every page's stated permission, and activates the person's site and language."""

from collections.abc import Callable
from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils import timezone, translation
from django.utils.cache import patch_cache_control
from django_htmx.http import HttpResponseClientRefresh
from rest_framework.permissions import SAFE_METHODS
from rest_framework.views import APIView

from cmms.accounts.access import Can, allowed, sites_of
from cmms.accounts.requests import SESSION_SITE, PageRequest, use_site
from cmms.core.audit import Actor


class AccessMiddleware:
    def __init__(self, get_response: Callable[[PageRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: PageRequest) -> HttpResponse:
        request.site, request.sites = None, []
        with timezone.override(None):
            response = self.get_response(request)
        if not response.has_header("Cache-Control"):
            patch_cache_control(response, private=True, no_cache=True)
        return response

    def process_view(self, request: PageRequest, view: Any, args: object, kwargs: object) -> HttpResponse | None:
        if issubclass(getattr(view, "cls", object), APIView):
            return None  # RolePermission applies the same rule once the token is read.
        signed_in = request.user.is_authenticated
        request.actor = Actor(request.user if signed_in else None)
        if signed_in:
            _activate_preferences(request)
        permission = stated(view, "permission")
        if request.method not in SAFE_METHODS:
            permission = stated(view, "write_permission") or permission
        if permission is Can.PUBLIC:
            return None
        if not signed_in:
            return HttpResponseClientRefresh() if request.htmx else redirect_to_login(request.get_full_path())
        if not allowed(request.user, permission):
            raise PermissionDenied
        return redirect("/") if request.site is None and stated(view, "needs_site") is not False else None


def stated(view: Any, name: str) -> Any:
    """An access attribute of a function view, or of a class-based view's as_view() arguments or class."""
    return getattr(view, "view_initkwargs", {}).get(name, getattr(getattr(view, "view_class", view), name, None))


def _activate_preferences(request: PageRequest) -> None:
    if request.user.language:
        translation.activate(request.user.language)
        request.LANGUAGE_CODE = request.user.language
    request.sites = list(sites_of(request.user))
    if request.sites:
        by_key = {str(site.pk): site for site in request.sites}
        request.site = by_key.get(str(request.session.get(SESSION_SITE)), request.sites[0])
        timezone.activate(request.site.zone)
        # A form belongs to the site on which it was opened, even if another tab has switched since.
        if posted := by_key.get(request.POST.get("_site", "")):
            use_site(request, posted)
