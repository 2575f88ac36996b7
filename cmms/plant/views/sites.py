from typing import Any

from django.db.models import Count, QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from cmms.accounts.access import Can, visible
from cmms.accounts.pages import FormPage, Link, ListPage, Text
from cmms.accounts.requests import SESSION_SITE
from cmms.core.web.tables import ListColumn
from cmms.plant.forms.sites import SiteForm
from cmms.plant.models import Site
from cmms.plant.services.sites import require_all_sites, save_site
from cmms.plant.views.removal import RemovalPage
from cmms.plant.views.start import guide_or


class SiteList(ListPage):
    permission = Can.ADMINISTER
    needs_site = False
    title = _("Sites")
    subtitle = _("Each site has its own time zone, machines, calendars and people.")
    columns = [
        ListColumn("name", _("Name"), link=lambda site: reverse("plant:site", args=[site.pk])),
        ListColumn("timezone", _("Time zone")),
        ListColumn("holidays", _("Public holidays")),
        ListColumn("currency", _("Currency")),
        ListColumn("machine_count", _("Machines"), numeric=True),
    ]

    def get_queryset(self) -> QuerySet[Any]:
        return visible(self.request.user, Site).annotate(machine_count=Count("machines"))

    def get_actions(self) -> list[Link]:
        return [Link(_("Add site"), reverse("plant:site_add"), primary=True)] if self.request.user.all_sites else []


class _SiteAction(FormPage):
    permission = Can.ADMINISTER
    needs_site = False
    queryset = Site.objects.all()

    def get_crumbs(self) -> list[Link]:
        return [Link(_("Sites"), reverse("plant:sites"))]


class SiteEdit(_SiteAction):
    template_name = "plant/site_form.html"
    form_class = SiteForm

    def get_object(self) -> Any:
        if "pk" not in self.kwargs:
            require_all_sites(self.request.user)
        return super().get_object()

    def get_title(self) -> Text:
        return str(self.object) if self.object else _("Add site")

    def get_actions(self) -> list[Link]:
        may_delete = self.object and self.request.user.all_sites and not self.object.machines.exists()
        return [Link(_("Delete"), reverse("plant:site_delete", args=[self.object.pk]))] if may_delete else []

    def save(self, form: SiteForm) -> str:
        self.request.session[SESSION_SITE] = save_site(form.instance, actor=self.request.actor).pk
        return guide_or(reverse("plant:sites" if self.object else "plant:guide"), self.request)


class SiteDelete(RemovalPage, _SiteAction):
    intro = _("Only a site without machines and calendars can be deleted. Its other settings go with it.")

    def get_object(self) -> Any:
        site = super().get_object()
        require_all_sites(self.request.user)
        return site
