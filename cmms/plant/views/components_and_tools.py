"""A machine's components and tools."""

from typing import Any

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from cmms.accounts.access import Can
from cmms.accounts.pages import FormPage, Link, Text
from cmms.plant.forms.machines import ComponentForm, ToolForm
from cmms.plant.models import Component, Machine, Tool
from cmms.plant.services.machines import save_component_or_tool
from cmms.plant.views.machines import machine_crumbs, machine_url
from cmms.plant.views.removal import RemovalPage

_FORMS: dict[type[Component | Tool], type[ComponentForm | ToolForm]] = {Component: ComponentForm, Tool: ToolForm}


class ComponentOrToolAdd(FormPage):
    permission = Can.MANAGE
    queryset = Machine.objects.select_related("site")
    kind: type[Component | Tool] = Component

    def get_form_kwargs(self) -> dict[str, Any]:
        self.form_class = _FORMS[self.kind]
        return {}

    def get_title(self) -> Text:
        return _("Add component") if self.kind is Component else _("Add tool")

    def get_crumbs(self) -> list[Link]:
        return machine_crumbs(self.object)

    def save(self, form: ComponentForm | ToolForm) -> str:
        form.instance.machine = self.object
        save_component_or_tool(form.instance, actor=self.request.actor)
        return machine_url(self.object)


class _ComponentOrToolPage(FormPage):
    permission = Can.MANAGE

    def get_crumbs(self) -> list[Link]:
        return machine_crumbs(self.object.machine)


class ComponentOrToolEdit(_ComponentOrToolPage):
    def get_form_kwargs(self) -> dict[str, Any]:
        self.form_class = _FORMS[type(self.object)]
        return super().get_form_kwargs()

    def get_actions(self) -> list[Link]:
        return [Link(_("Delete"), reverse(f"plant:{self.object._meta.model_name}_delete", args=[self.object.pk]))]

    def save(self, form: ComponentForm | ToolForm) -> str:
        return machine_url(save_component_or_tool(form.instance, actor=self.request.actor).machine)


class ComponentOrToolDelete(RemovalPage, _ComponentOrToolPage):
    intro = _("It can be deleted only while no record refers to it.")
