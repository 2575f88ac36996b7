"""Entering and listing production counts."""

from typing import Any

import django_filters
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from cmms.accounts.access import Can, allowed
from cmms.accounts.pages import DeletePage, FormPage, Link, ListPage, Text
from cmms.core import formats
from cmms.core.web.tables import ListColumn
from cmms.oee import services
from cmms.oee.forms import ProductionCountForm
from cmms.oee.models import ShiftCount
from cmms.plant.models import Machine

_COUNTS = ShiftCount.objects.select_related("machine__site")


class _CountFilter(django_filters.FilterSet):  # type: ignore[misc]
    machine = django_filters.ModelChoiceFilter(queryset=Machine.objects.all(), label=_("Machine"), empty_label=_("All"))
    first_day = django_filters.DateFilter("day", "gte", label=_("First day"))
    last_day = django_filters.DateFilter("day", "lte", label=_("Last day"))


class CountList(ListPage):
    permission = Can.VIEW
    title = _("Production counts")
    queryset = _COUNTS
    filterset_class = _CountFilter
    search = ["product", "shift"]
    export_name = "production-counts"
    empty_text = _("There are no counts yet. OEE needs the good and scrap parts of each shift.")

    def get_columns(self) -> list[ListColumn]:
        return [
            ListColumn("machine__code", _("Machine"), link=allowed(self.request.user, Can.LOG)),
            ListColumn("day", _("Day")),
            ListColumn("shift", _("Shift")),
            ListColumn("product", _("Product")),
            ListColumn("good", _("Good parts"), numeric=True),
            ListColumn("scrap", _("Scrap parts"), numeric=True),
            ListColumn("startup_scrap", _("Of which at start-up"), numeric=True),
            ListColumn("ideal_cycle_seconds", _("Ideal cycle time in seconds"), show=formats.number, numeric=True),
        ]

    def get_actions(self) -> list[Link]:
        may_add = allowed(self.request.user, Can.LOG)
        return [Link(_("Add count"), reverse("oee:count_add"), primary=True)] if may_add else []


class _CountPage(FormPage):
    def get_crumbs(self) -> list[Link]:
        return [Link(CountList.title, reverse("oee:counts"))]


class CountEdit(_CountPage):
    permission = Can.LOG
    queryset = _COUNTS
    form_class = ProductionCountForm
    template_name = "oee/count_form.html"

    def get_title(self) -> Text:
        return _("Correct count") if self.object else _("Add count")

    def get_actions(self) -> list[Link]:
        may_delete = self.object and allowed(self.request.user, Can.MANAGE)
        return [Link(_("Delete"), reverse("oee:count_delete", args=[self.object.pk]))] if may_delete else []

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"site": self.request.site, **(super().get_form_kwargs() or {"initial": self._initial()})}

    def _initial(self) -> dict[str, Any]:
        """A machine mostly goes on with its last product."""
        wanted = self.request.GET.get("machine", "")
        machine = (
            self.request.site.machines.filter(pk=wanted).first() if wanted.isdecimal() and len(wanted) < 18 else None
        )
        last = machine.counts.values("product", "ideal_cycle_seconds", "shift").first() if machine else None
        return {"machine": machine, "day": timezone.localdate(), **(last or {})}

    def save(self, form: ProductionCountForm) -> str:
        count = services.save_count(form.instance, actor=self.request.actor)
        return f"{reverse('oee:counts')}?machine={count.machine_id}"


class CountDelete(DeletePage, _CountPage):
    permission = Can.MANAGE
    queryset = _COUNTS
    intro = _("The shift will then be in no OEE figure.")
