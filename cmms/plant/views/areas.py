from typing import Any

from django.db.models import Count, QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from cmms.accounts.access import Can
from cmms.accounts.pages import FormPage, Link, ListPage, Text
from cmms.core.web.tables import ListColumn
from cmms.plant.forms.register import AreaForm
from cmms.plant.models import Area
from cmms.plant.services.areas import save_area
from cmms.plant.views.removal import RemovalPage


class AreaList(ListPage):
    permission = Can.MANAGE
    title = _("Areas")
    subtitle = _("Halls and the cells in them. The board, orders, figures and alerts can be narrowed to one.")
    queryset = Area.objects.all()
    columns = [
        ListColumn("path", _("Area"), link=lambda area: reverse("plant:area_edit", args=[area.pk]), sort="path_key"),
        ListColumn(
            "machine_count",
            _("Machines directly in it"),
            numeric=True,
            link=lambda area: reverse("plant:machines", query={"area": area.pk}),
        ),
    ]
    export_name = "areas"
    empty_text = _("There are no areas yet. Add one, or import a list of machines with a column for the hall.")

    def get_queryset(self) -> QuerySet[Area]:
        areas: QuerySet[Area] = super().get_queryset().annotate(machine_count=Count("machines"))
        return areas

    def get_actions(self) -> list[Link]:
        return [
            Link(_("Put machines in an area"), reverse("plant:machines_change")),
            Link(_("Add area"), reverse("plant:area_add"), primary=True),
        ]


class _AreaPage(FormPage):
    permission = Can.MANAGE
    queryset = Area.objects.select_related("site")

    def get_crumbs(self) -> list[Link]:
        return [Link(_("Areas"), reverse("plant:areas"))]


class AreaEdit(_AreaPage):
    form_class = AreaForm

    def get_title(self) -> Text:
        return str(self.object) if self.object else _("Add area")

    def get_actions(self) -> list[Link]:
        return [Link(_("Delete"), reverse("plant:area_delete", args=[self.object.pk]))] if self.object else []

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() or {"instance": Area(site=self.request.site)}

    def save(self, form: AreaForm) -> str:
        save_area(form.instance, actor=self.request.actor)
        return reverse("plant:areas")


class AreaDelete(RemovalPage, _AreaPage):
    intro = _("Only an empty area can be deleted.")
