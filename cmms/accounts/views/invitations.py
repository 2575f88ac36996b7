"""An administrator gives people links with which they choose their own passwords."""

from collections.abc import Iterable
from typing import Any

from django.contrib import messages
from django.urls import reverse
from django.utils.decorators import method_decorator
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext
from django.views.decorators.cache import never_cache

from cmms.accounts.access import Can, visible
from cmms.accounts.forms import InvitationForm
from cmms.accounts.invited import without_password
from cmms.accounts.models import User
from cmms.accounts.pages import Link, Page, Text
from cmms.accounts.password_links import link_url, make_links, valid_links
from cmms.accounts.people import may_edit
from cmms.accounts.views.people import PersonAction
from cmms.core.mail import has_mail_server
from cmms.core.web.qr import qr_code

_SESSION_LINKS = "password_links"


class _Inviting(PersonAction):
    template_name = "accounts/invite.html"
    success_message = ""
    merges = False

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(has_mail_server=has_mail_server(), **context)

    def invite(self, people: Iterable[User]) -> str:
        links = make_links(people, by_mail="mail" in self.request.POST, administrator=self.request.user)
        if mailed := sum(link.by_mail for link in links):
            said = ngettext("%(count)d link is being mailed.", "%(count)d links are being mailed.", mailed)
            messages.success(self.request, said % {"count": mailed})
        # On a page of their own, so that reloading it does not replace links that were just handed out.
        self.request.session[_SESSION_LINKS] = handed = [link.pk for link in links if not link.by_mail]
        return reverse("accounts:links" if handed else "accounts:people")


class InviteMany(_Inviting):
    title = _("Invite people")
    form_class = InvitationForm

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"people": without_password(self.request.user)}

    def save(self, form: InvitationForm) -> str:
        return self.invite(form.chosen())


class InviteOne(_Inviting):
    def get_title(self) -> Text:
        title = _("A new password for %(name)s") if self.object.has_usable_password() else _("Invite %(name)s")
        return title % {"name": self.object}

    def save(self, form: object) -> str:
        return self.invite([self.object])


@method_decorator(never_cache, name="dispatch")
class HandOut(Page):
    """The links that this administrator has just made."""

    permission = Can.ADMINISTER
    needs_site = False
    title = _("Links to hand out")
    template_name = "accounts/links.html"

    def get_crumbs(self) -> list[Link]:
        return [Link(_("People"), reverse("accounts:people"))]

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        user = self.request.user
        made = valid_links().filter(pk__in=self.request.session.get(_SESSION_LINKS, []), made_by=user, by_mail=False)
        own = made.filter(user__in=visible(user, User)).order_by("user__last_name", "user__username")
        links = [(link, link_url(link), qr_code(link_url(link))) for link in own if may_edit(user, link.user)]
        return super().get_context_data(links=links, **context)
