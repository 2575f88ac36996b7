"""Signing in and out, and the choices that last for a visit."""

from typing import Any

from django.conf import settings
from django.contrib.auth import login
from django.contrib.auth import views as auth_views
from django.contrib.auth.forms import AuthenticationForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from cmms.accounts.access import Can, sites_of
from cmms.accounts.models import User
from cmms.accounts.requests import PageRequest, get_visible, local_path, requires
from cmms.core.web.error_pages import error_response
from cmms.core.web.throttle import client_address, over_limit

# Axes counts per name and address; this stops one address from trying a password on every name.
_ATTEMPTS_PER_MINUTE = 60


def sign_in(request: HttpRequest, person: User) -> None:
    vars(person)["skip_history_when_saving"] = True  # the time of signing in is no change to the person
    login(request, person, backend="django.contrib.auth.backends.ModelBackend")


class SignIn(auth_views.LoginView):
    permission = Can.PUBLIC
    template_name = "accounts/sign_in.html"

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if any("\0" in text for name in request.POST for text in [name, *request.POST.getlist(name)]):
            return redirect(request.get_full_path())
        if over_limit(f"sign-in:{client_address(request)}", limit=_ATTEMPTS_PER_MINUTE, seconds=60):
            return locked_out(request)
        return super().post(request, *args, **kwargs)

    def form_valid(self, form: AuthenticationForm) -> HttpResponse:
        sign_in(self.request, form.get_user())
        return redirect(self.get_success_url())

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(nobody_yet=not User.objects.exists(), **context)


class SignOut(auth_views.LogoutView):
    permission = Can.PUBLIC


def locked_out(request: HttpRequest, *details: object) -> HttpResponse:
    explanation = _("Wait ten minutes and try again, or get a link for a new password.")
    return error_response(request, 429, _("Too many attempts to sign in"), explanation)


@requires(Can.PUBLIC)
@require_POST
def choose_language(request: PageRequest) -> HttpResponse:
    response = redirect(local_path(request.POST.get("next", "")) or "/")
    language = request.POST.get("language", "")
    if language in dict(settings.LANGUAGES):
        response.set_cookie(settings.LANGUAGE_COOKIE_NAME, language, settings.LANGUAGE_COOKIE_AGE, samesite="Lax")
        if request.user.is_authenticated and request.user.language != language:
            person = User.objects.get(pk=request.user.pk)
            person.language = language
            request.actor.save(person)
    return response


@requires(Can.VIEW)
@require_POST
def choose_site(request: PageRequest, pk: int) -> HttpResponse:
    get_visible(request, sites_of(request.user), pk=pk)
    return redirect("/")
