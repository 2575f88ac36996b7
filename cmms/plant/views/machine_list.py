"""The list of machines, and changing many of them at once."""

from typing import Any

import django_filters
from django.contrib import messages
from django.db.models import OuterRef, QuerySet, Subquery, Value
from django.db.models.functions import Coalesce
from django.urls import reverse
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from cmms.accounts.access import Can, allowed
from cmms.accounts.pages import FormPage, Link, ListPage
from cmms.core.web.tables import ListColumn
from cmms.plant.areas import AreaFilter
from cmms.plant.forms.register import ManyMachinesForm
from cmms.plant.models import CalendarChange, Machine, MachineCriticality
from cmms.plant.models.fields import CostField, plain_fields
from cmms.plant.services.many_machines import change_machines
from cmms.plant.views.machines import machine_crumbs, machine_url


class _MachineListFilter(django_filters.FilterSet):  # type: ignore[misc]
    area = AreaFilter(path="")
    criticality = django_filters.ChoiceFilter(
        label=_("Criticality"), choices=MachineCriticality.choices, empty_label=_("All")
    )
    state = django_filters.ChoiceFilter(
        label=_("State"),
        choices=[("active", _("In service")), ("retired", _("Retired"))],
        empty_label=_("All"),
        method="by_state",
    )

    def by_state(self, machines: QuerySet[Machine], name: str, state: str) -> QuerySet[Machine]:
        serving = Machine.objects.in_service().values("pk")
        return machines.exclude(pk__in=serving) if state == "retired" else machines.filter(pk__in=serving)


class MachineList(ListPage):
    permission = Can.VIEW
    title = _("Machines")
    queryset = Machine.objects.select_related("area")
    columns = [
        ListColumn("code", _("Code"), link=machine_url, sort="code_key"),
        ListColumn("name", _("Name")),
        ListColumn("type", _("Type")),
        ListColumn("area", _("Area"), sort="area__path_key", exported=False),
        ListColumn("serial_number", _("Serial number"), exported=False),
        ListColumn("calendar_now", _("Calendar"), show=lambda name: name or _("Around the clock")),
        ListColumn("since", _("Record begins"), on_page=False),
        ListColumn("retired", _("Retired")),
        # The export's first six columns keep their places.
        ListColumn("area__path", _("Area"), on_page=False),
    ]
    search = ["code", "name", "type", "maker", "model", "serial_number", "inventory_number"]
    filterset_class = _MachineListFilter
    export_name = "machines"
    empty_text = _("This site has no machines yet.")

    def get_queryset(self) -> QuerySet[Machine]:
        changes = CalendarChange.objects.filter(machine=OuterRef("pk"), valid_from__lte=timezone.localdate())
        latest = changes.order_by("-valid_from").values(name=Coalesce("calendar__name", Value("")))[:1]
        machines: QuerySet[Machine] = super().get_queryset()
        return machines.annotate(calendar_now=Coalesce(Subquery(latest), "calendar__name"))

    def get_columns(self) -> list[ListColumn]:
        """The export holds the whole register, as far as the person may see it."""
        sees_money = allowed(self.request.user, Can.VIEW_REPORTS)
        listed = {column.name for column in self.columns if column.exported}
        rest = [
            ListColumn(field.name, capfirst(str(field.verbose_name)), on_page=False)
            for field in plain_fields(Machine)
            if field.name not in listed and (sees_money or not isinstance(field, CostField))
        ]
        own = [_own_column(field.name) for field in self.request.site.own_fields.all()] if sees_money else []
        return [*self.columns, *rest, *own]

    def get_actions(self) -> list[Link]:
        documents = Link(_("Documents"), reverse("plant:documents"))
        if not allowed(self.request.user, Can.MANAGE):
            return [documents]
        add = Link(_("Add machine"), reverse("plant:machine_add"), primary=True)
        if not self.table.rows:
            return [add]
        return [documents, Link(_("Change many"), reverse("plant:machines_change", query=self.request.GET)), add]


def _own_column(name: str) -> ListColumn:
    return ListColumn("own_fields", name, value=lambda machine: machine.own_fields.get(name), on_page=False)


class ManyMachinesChange(FormPage):
    """It offers the machines that the list shows for the same query string."""

    permission = Can.MANAGE
    title = _("Change many machines")
    template_name = "plant/machines_change.html"
    form_class = ManyMachinesForm
    success_message = ""
    merges = False

    def get_crumbs(self) -> list[Link]:
        return machine_crumbs()

    def get_form_kwargs(self) -> dict[str, Any]:
        table = MachineList(request=self.request).table
        ticked = list(table.matches.values_list("pk", flat=True)) if table.narrowed else []
        # A first calendar describes the imported past too. A later one must not rewrite it unasked.
        has_shifts = Machine.objects.filter(site=self.request.site).with_a_calendar().exists()
        initial = {"machines": ticked, "calendar_from": timezone.localdate() if has_shifts else None}
        return {"site": self.request.site, "offered": table.matches, "initial": initial}

    def save(self, form: ManyMachinesForm) -> str:
        values = form.values()
        day = form.cleaned_data["calendar_from"] if "calendar" in values else None
        count = change_machines(form.cleaned_data["machines"], values, calendar_from=day, actor=self.request.actor)
        messages.success(self.request, _("Machines changed: %(count)d.") % {"count": count})
        return reverse("plant:machines")
