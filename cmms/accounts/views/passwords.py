"""What a person who cannot sign in does: ask for a link, and choose a password with one."""

from typing import Any

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.utils.cache import add_never_cache_headers
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from cmms.accounts.access import Can
from cmms.accounts.forms import ChoosePasswordForm, ForgottenPasswordForm
from cmms.accounts.models import PasswordLink
from cmms.accounts.pages import FormPage
from cmms.accounts.password_links import find_link, request_link, use_link
from cmms.accounts.views.session import sign_in
from cmms.core.mail import has_mail_server
from cmms.core.stored_settings import stored_settings
from cmms.core.web.error_pages import error_response
from cmms.core.web.throttle import client_address, over_limit

# A shop floor may share one address.
_REQUESTS_PER_HOUR = 20
_WRONG_LINKS_PER_MINUTE = 30


def _too_many(request: HttpRequest) -> HttpResponse:
    return error_response(
        request, 429, gettext("Too many attempts"), gettext("Try again later, or ask an administrator for a link.")
    )


class ForgottenPassword(FormPage):
    permission = Can.PUBLIC
    template_name = "accounts/forgotten.html"
    title = _("Forgotten password")
    form_class = ForgottenPasswordForm
    success_message = ""
    merges = False

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(
            has_mail_server=has_mail_server(), whom_to_ask=stored_settings().whom_to_ask, **context
        )

    def save(self, form: ForgottenPasswordForm) -> str | HttpResponse:
        if over_limit(f"forgotten:{client_address(self.request)}", limit=_REQUESTS_PER_HOUR, seconds=3600):
            return _too_many(self.request)
        if has_mail_server():
            request_link(form.cleaned_data["name"])
        return reverse("accounts:forgotten", query={"sent": 1})


class ChoosePassword(FormPage):
    """Opening the link does not use it up, since mail scanners open links too."""

    permission = Can.PUBLIC
    template_name = "accounts/choose_password.html"
    title = _("Choose your password")
    form_class = ChoosePasswordForm
    success_message = _("Your password is set, and you are signed in.")
    merges = False
    link: PasswordLink

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if link := find_link(kwargs["number"], kwargs["secret"]):
            self.link = link
            response = super().dispatch(request, *args, **kwargs)
        elif over_limit(f"link:{client_address(request)}", limit=_WRONG_LINKS_PER_MINUTE, seconds=60):
            response = _too_many(request)
        else:
            response = render(request, "accounts/dead_link.html", status=404)
        add_never_cache_headers(response)
        return response

    def save(self, form: ChoosePasswordForm) -> str:
        person = use_link(self.link, form.cleaned_data["password"])
        sign_in(self.request, person)
        return "/"
