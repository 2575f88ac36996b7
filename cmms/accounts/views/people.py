from typing import Any

import django_filters
from django.contrib.auth import update_session_auth_hash
from django.core.exceptions import PermissionDenied
from django.db.models import Prefetch, QuerySet
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from cmms.accounts.access import Can, sites_of, visible
from cmms.accounts.forms import PersonForm
from cmms.accounts.invited import NO_PASSWORD, standing, without_password
from cmms.accounts.models import Role, User
from cmms.accounts.pages import FormPage, Link, ListPage, Text
from cmms.accounts.people import may_edit, save_person
from cmms.core.templatetags.ui import badge
from cmms.core.web.tables import ListColumn


class _PeopleFilter(django_filters.FilterSet):  # type: ignore[misc]
    role = django_filters.ChoiceFilter(label=_("Role"), choices=Role.choices, empty_label=_("All"))
    account = django_filters.ChoiceFilter(
        label=_("Account"), choices=[("none", _("No password yet"))], empty_label=_("All"), method="waiting"
    )

    def waiting(self, people: QuerySet[User], name: str, value: str) -> QuerySet[User]:
        return people.filter(NO_PASSWORD)


def _account(person: User) -> str:
    text, tone, detail = standing(person)
    return format_html('<span>{} <span class="muted small-text">{}</span></span>', badge(text, tone), detail)


def _site_names(person: User) -> Text:
    return _("All sites") if person.all_sites else ", ".join(site.name for site in person.sites.all())


class PeopleList(ListPage):
    permission = Can.ADMINISTER
    needs_site = False
    template_name = "accounts/people.html"
    title = _("People")
    subtitle = _("Operators who only scan a machine's label need no account.")
    columns = [
        ListColumn("username", _("Username"), link=lambda person: reverse("accounts:person", args=[person.pk])),
        ListColumn("name", _("Full name"), value=User.get_full_name, sort="last_name"),
        ListColumn("email", _("E-mail"), on_page=False),
        ListColumn("role", _("Role")),
        ListColumn("sites", _("Sites"), value=_site_names),
        ListColumn("last_login", _("Last signed in")),
        ListColumn("is_active", _("May sign in"), on_page=False),
        ListColumn("account", _("Account"), value=lambda person: standing(person).text, html=_account),
    ]
    search = ["username", "first_name", "last_name", "email"]
    filterset_class = _PeopleFilter
    export_name = "people"

    def get_queryset(self) -> QuerySet[User]:
        own_sites = Prefetch("sites", sites_of(self.request.user))
        return visible(self.request.user, User).prefetch_related(own_sites, "password_links")

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        uninvited = sum(standing(person).needs_link for person in without_password(self.request.user))
        return super().get_context_data(uninvited=uninvited, **context)

    def get_actions(self) -> list[Link]:
        return [
            Link(_("Invite people"), reverse("accounts:invite")),
            Link(_("Add person"), reverse("accounts:person_add"), primary=True),
        ]


class PersonAction(FormPage):
    permission = Can.ADMINISTER
    needs_site = False
    queryset = User.objects.all()

    def get_object(self) -> Any:
        person = super().get_object()
        if person and not may_edit(self.request.user, person):
            raise PermissionDenied(_("This person also works at sites that you do not administer."))
        return person

    def get_crumbs(self) -> list[Link]:
        return [Link(_("People"), reverse("accounts:people"))]


class PersonEdit(PersonAction):
    template_name = "accounts/person.html"
    form_class = PersonForm

    def get_title(self) -> Text:
        return str(self.object) if self.object else _("Add person")

    def get_actions(self) -> list[Link]:
        if not (self.object and self.object.is_active):
            return []
        label = _("Link for a new password") if self.object.has_usable_password() else _("Invite")
        return [Link(label, reverse("accounts:person_invite", args=[self.object.pk]))]

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() or {"initial": {"role": Role.OPERATOR, "sites": [self.request.site]}}

    def save(self, form: PersonForm) -> str:
        sites, password = form.cleaned_data["sites"], form.cleaned_data["password"]
        if invited := not (self.object or password):
            form.instance.set_unusable_password()
        person = save_person(form.instance, sites=sites, password=password, actor=self.request.actor)
        if invited:
            return reverse("accounts:person_invite", args=[person.pk])
        if person != self.request.user:
            return reverse("accounts:people")
        if password:
            update_session_auth_hash(self.request, person)
        return reverse("accounts:people") if person.role == Role.ADMINISTRATOR else "/"
