"""Printing QR labels, and revoking their links."""

from typing import Any

import django_filters
from django.core.paginator import Paginator
from django.db.models import OuterRef, QuerySet, Subquery
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from cmms.accounts.access import Can
from cmms.accounts.pages import FormPage, Link, ListPage, Page, Text
from cmms.accounts.requests import PageRequest
from cmms.core.searching import search
from cmms.core.web.links import absolute_url, reachable_by_others
from cmms.core.web.qr import qr_code
from cmms.core.web.tables import ListColumn
from cmms.downtime.models import Label
from cmms.downtime.services.labels import issue_labels, revoke_label
from cmms.downtime.views.linked import follow_link
from cmms.plant.areas import AreaFilter, chosen_area, in_area
from cmms.plant.models import Area, Machine

_SEARCHED = ["code", "name", "type"]
_ON_A_SHEET = 8
# A code takes as long to draw as half a page, so more are drawn only on request.
_SHEETS_AT_FIRST, _MOST_SHEETS = 3, 125


def _machines(request: PageRequest) -> QuerySet[Machine]:
    """Those in service, or the one that `?machine=` names, each with its link in force."""
    named = follow_link(request)
    machines: QuerySet[Machine] = in_area(request.site.machines.in_service(), chosen_area(request), "")
    if request.GET.get("machine"):
        machines = machines.filter(pk=named.pk) if named else machines.none()
    in_force = Label.objects.filter(machine=OuterRef("pk"), revoked_at=None)
    return machines.annotate(
        **{f"link_{name}": Subquery(in_force.values(name)) for name in ("id", "token", "issued_at")}
    )


def _address() -> dict[str, Any]:
    return {"base_url": absolute_url(""), "reachable": reachable_by_others()}


def _row_buttons(machine: Any) -> SafeString:
    sheet = reverse("downtime:label_sheet", query={"machine": machine.pk})
    buttons = format_html(
        '<button class="button small" form="print" formaction="{}">{}</button>', sheet, gettext("Print")
    )
    if machine.link_id:
        revoke = reverse("downtime:label_revoke", args=[machine.link_id])
        buttons = format_html(
            '<a class="button small quiet danger" href="{}">{}</a> {}', revoke, gettext("Revoke"), buttons
        )
    return buttons


class _LabelListFilter(django_filters.FilterSet):  # type: ignore[misc]
    area = AreaFilter(path="")


class LabelList(ListPage):
    permission = Can.MANAGE
    title = _("QR labels")
    subtitle = _("Whoever scans a label can report that machine's stops without signing in, and sees nothing else.")
    template_name = "downtime/labels.html"
    columns = [
        ListColumn("code", _("Machine"), sort="code_key"),
        ListColumn("name", _("Name")),
        ListColumn("link_issued_at", _("Link issued")),
        ListColumn("buttons", "", html=_row_buttons, sort=False, numeric=True),
    ]
    search = _SEARCHED
    empty_text = _("This site has no machines yet.")

    def get_queryset(self) -> QuerySet[Machine]:
        if Area.objects.filter(site=self.request.site).exists():
            self.filterset_class = _LabelListFilter
        return _machines(self.request)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(**_address(), **context)


class LabelSheet(Page):
    """A post first issues the links that are missing. A label without a link leads to the page behind the sign-in."""

    permission = Can.MANAGE
    title = _("Print labels")
    template_name = "downtime/label_sheet.html"

    def get_crumbs(self) -> list[Link]:
        return [Link(_("QR labels"), reverse("downtime:labels"))]

    def _chosen(self) -> QuerySet[Any]:
        return search(_machines(self.request), _SEARCHED, self.request.GET.get("q", ""))

    def post(self, request: HttpRequest) -> HttpResponse:
        issue_labels(self._chosen(), actor=self.request.actor)
        return redirect(request.get_full_path())

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        size = _ON_A_SHEET * (_MOST_SHEETS if "all" in self.request.GET else _SHEETS_AT_FIRST)
        page = Paginator(self._chosen(), size).get_page(self.request.GET.get("page"))
        labels = [self._label(machine) for machine in page]
        sheets = [labels[first : first + _ON_A_SHEET] for first in range(0, len(labels), _ON_A_SHEET)]
        return super().get_context_data(page=page, sheets=sheets, **_address(), **context)

    def _label(self, machine: Any) -> dict[str, Any]:
        token = None if "sign_in" in self.request.GET else machine.link_token
        url = absolute_url(
            reverse("downtime:label", args=[token]) if token else reverse("downtime:machine", args=[machine.pk])
        )
        return {"machine": machine, "url": url, "qr": qr_code(url), "needs_sign_in": not token}


class LabelRevoke(FormPage):
    permission = Can.MANAGE
    queryset = Label.objects.select_related("machine__site")
    intro = _("Every printed copy stops working for people who are not signed in. Printing it again makes a new link.")
    submit_label = _("Revoke")
    success_message = _("The link is revoked.")
    danger = True

    def get_title(self) -> Text:
        return gettext("Revoke the link of %(machine)s") % {"machine": self.object.machine.code}

    def get_crumbs(self) -> list[Link]:
        return [Link(_("QR labels"), reverse("downtime:labels"))]

    def save(self, form: object) -> str:
        revoke_label(self.object, actor=self.request.actor)
        return reverse("downtime:labels", query={"machine": self.object.machine_id})
