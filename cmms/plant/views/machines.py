from typing import Any

from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from cmms.accounts.access import Can
from cmms.accounts.pages import FormPage, Link, Text
from cmms.plant.forms.machines import CalendarChangeForm, MachineForm, RetirementForm
from cmms.plant.models import CalendarChange, Machine
from cmms.plant.services.documents import set_photo
from cmms.plant.services.machines import calendar_changes_of, save_machine, set_calendar_changes
from cmms.plant.views.removal import RemovalPage
from cmms.plant.views.start import guide_or


def machine_url(machine: Machine) -> str:
    return reverse("plant:machine", args=[machine.pk])


def machine_crumbs(machine: Machine | None = None) -> list[Link]:
    return [
        Link(_("Machines"), reverse("plant:machines")),
        *([Link(machine.code, machine_url(machine))] if machine else []),
    ]


class _MachineAction(FormPage):
    permission = Can.MANAGE
    queryset = Machine.objects.select_related("site")

    def get_crumbs(self) -> list[Link]:
        return machine_crumbs(self.object)


class MachineEdit(_MachineAction):
    form_class = MachineForm
    template_name = "plant/machine_form.html"

    def get_title(self) -> Text:
        return _("Edit machine") if self.object else _("Add machine")

    def get_actions(self) -> list[Link]:
        return [Link(_("Own fields"), reverse("plant:own_fields"))] if self.object else []

    def get_form_kwargs(self) -> dict[str, Any]:
        site = self.request.site
        first_calendar = site.calendars.order_by("pk").first()
        return super().get_form_kwargs() or {"instance": Machine(site=site, calendar=first_calendar)}

    def save(self, form: MachineForm) -> str:
        machine, photo = save_machine(form.machine(), actor=self.request.actor), form.cleaned_data["photo"]
        if photo or form.cleaned_data.get("remove_photo"):
            set_photo(machine, photo, actor=self.request.actor)
        return guide_or(machine_url(machine), self.request)


class MachineRetire(_MachineAction):
    title = _("Retire machine")
    submit_label = _("Retire machine")
    intro = _("Its history stays in every report. From this day on, its time is in no figure.")
    form_class = RetirementForm
    template_name = "plant/machine_retire.html"

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"initial": {"retired": self.object.retired or timezone.localdate}}

    def save(self, form: RetirementForm) -> str:
        self.object.retired = form.cleaned_data["retired"]
        return machine_url(save_machine(self.object, actor=self.request.actor))


class MachineDelete(RemovalPage, _MachineAction):
    title = _("Delete machine")
    intro = _("Only a machine without history can be deleted. Its components, tools and documents go with it.")
    leads_to = "plant:machines"


class CalendarChangeAdd(_MachineAction):
    title = _("Change calendar")
    form_class = CalendarChangeForm

    def save(self, form: CalendarChangeForm) -> str:
        changes = calendar_changes_of(self.object) | {form.cleaned_data["valid_from"]: form.cleaned_data["calendar"]}
        set_calendar_changes(self.object, changes, actor=self.request.actor)
        return machine_url(self.object)


class CalendarChangeDelete(FormPage):
    permission = Can.MANAGE
    queryset = CalendarChange.objects.select_related("machine__site")
    title = _("Take back a calendar change")
    intro = _("The calendar before it then applies for longer, and the figures since that day are recalculated.")
    submit_label = _("Take back")
    danger = True

    def get_crumbs(self) -> list[Link]:
        return machine_crumbs(self.object.machine)

    def save(self, form: object) -> str:
        changes = calendar_changes_of(self.object.machine)
        del changes[self.object.valid_from]
        set_calendar_changes(self.object.machine, changes, actor=self.request.actor)
        return machine_url(self.object.machine)
