from typing import Any

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from cmms.accounts.access import Can
from cmms.accounts.pages import DeletePage, FormPage, Link, ListPage, Text
from cmms.core.web.tables import ListColumn
from cmms.plant.forms.register import OwnFieldForm
from cmms.plant.models import OwnField
from cmms.plant.services.own_fields import filled_in, remove_own_field, save_own_field
from cmms.plant.views.machines import machine_crumbs


class OwnFieldList(ListPage):
    permission = Can.MANAGE
    title = _("Own fields")
    subtitle = _("What else you record about each machine, such as its power or weight. Operators do not see these.")
    queryset = OwnField.objects.all()
    columns = [ListColumn("name", _("Name"), link=lambda field: reverse("plant:own_field_edit", args=[field.pk]))]
    empty_text = _("There are none yet. The other columns of an imported list of machines become such fields.")

    def get_crumbs(self) -> list[Link]:
        return machine_crumbs()

    def get_actions(self) -> list[Link]:
        return [Link(_("Add field"), reverse("plant:own_field_add"), primary=True)]


class _OwnFieldPage(FormPage):
    permission = Can.MANAGE
    queryset = OwnField.objects.select_related("site")

    def get_crumbs(self) -> list[Link]:
        return [*machine_crumbs(), Link(_("Own fields"), reverse("plant:own_fields"))]


class OwnFieldEdit(_OwnFieldPage):
    form_class = OwnFieldForm

    def get_title(self) -> Text:
        return str(self.object) if self.object else _("Add field")

    def get_actions(self) -> list[Link]:
        return [Link(_("Delete"), reverse("plant:own_field_delete", args=[self.object.pk]))] if self.object else []

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() or {"instance": OwnField(site=self.request.site)}

    def save(self, form: OwnFieldForm) -> str:
        save_own_field(form.instance, actor=self.request.actor)
        return reverse("plant:own_fields")


class OwnFieldDelete(DeletePage, _OwnFieldPage):
    def get_context_data(self, **context: Any) -> dict[str, Any]:
        said = _("Its values are deleted with it. Machines that have one: %(count)d.")
        self.intro = said % {"count": len(filled_in(self.object))}
        return super().get_context_data(**context)

    def delete_object(self) -> None:
        remove_own_field(self.object, actor=self.request.actor)
