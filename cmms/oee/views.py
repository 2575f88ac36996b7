from typing import Any

import django_filters
from django.contrib import messages
from django.core.paginator import Paginator
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from cmms.accounts.access import Can, allowed
from cmms.accounts.pages import FormPage, Link, ListPage, Text
from cmms.core import formats
from cmms.core.exports import export_response
from cmms.core.tables import Column
from cmms.dashboard.views.base import PeriodPage
from cmms.oee import services
from cmms.oee.figures import machines_oee, machines_with_counts
from cmms.oee.forms import CountForm, CountSheetForm, StandbyForm
from cmms.oee.models import ShiftCount
from cmms.oee.wording import cautions, largest_loss, named_losses
from cmms.plant.models import Machine
from reliability.oee import Effectiveness

_PAGE_SIZE = 25
_COUNTS = ShiftCount.objects.select_related("machine__site")


def _bars(total: Effectiveness) -> list[dict[str, Any]]:
    largest = max(total.losses.values()) or 1
    return [
        {
            "name": name,
            "tone": tone,
            "hours": hours,
            "share": hours / total.planned,
            "width": f"{max(hours, 0) / largest:.1%}",
        }
        for name, tone, hours in (named_losses(total) if total.planned else [])
    ]


class PlantOee(PeriodPage):
    template_name = "oee/plant.html"
    title = _("Equipment effectiveness (OEE)")

    def get_actions(self) -> list[Link]:
        standby = (
            [Link(_("How standby counts"), reverse("oee:standby"))] if allowed(self.request.user, Can.MANAGE) else []
        )
        return [*standby, Link(_("Production counts"), reverse("oee:counts"))]

    def get(self, request: Any, *args: Any, **kwargs: Any) -> Any:
        if "export" not in request.GET:
            return super().get(request, *args, **kwargs)
        period = self.selection.period
        names = [name for name, _tone, _hours in named_losses(Effectiveness())]
        header = [
            _("Machine"),
            "OEE",
            _("OEE availability"),
            _("Performance"),
            _("Quality"),
            _("Planned hours"),
            *names,
        ]
        totals = (
            (one.machine.code, one.total)
            for one in machines_oee(self.site, machines_with_counts(self.site, period), period)
        )
        rows = (
            [
                code,
                total.oee,
                total.availability,
                total.performance,
                total.quality,
                total.planned,
                *total.losses.values(),
            ]
            for code, total in totals
        )
        return export_response(f"oee-{period}", request.GET["export"], header, rows)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        period = self.selection.period
        page = Paginator(machines_with_counts(self.site, period), _PAGE_SIZE).get_page(self.request.GET.get("page"))
        results = machines_oee(self.site, list(page), period)
        total = Effectiveness.total(result.total for result in results)
        return super().get_context_data(
            page=page,
            rows=[(result, result.total, largest_loss(result.total), cautions(result)) for result in results],
            total=total,
            bars=_bars(total),
            uncounted=self.site.machines.exclude(retired__lte=period.first_day)
            .exclude(pk__in=machines_with_counts(self.site, period))
            .count(),
            **context,
        )


class MachineOeePage(PeriodPage):
    template_name = "oee/machine.html"
    queryset = Machine.objects.select_related("site")

    def get_title(self) -> Text:
        return f"{self.object.code}: OEE"

    def get_crumbs(self) -> list[Link]:
        return [Link(PlantOee.title, f"{reverse('oee:plant')}?period={self.selection.period}")]

    def get_actions(self) -> list[Link]:
        period = self.selection.period
        query = f"?machine={self.object.pk}&first_day={period.first_day}&last_day={period.last_day}"
        return [Link(_("Production counts"), reverse("oee:counts") + query)]

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        period = self.selection.period
        (result,) = machines_oee(self.site, [self.object], period)
        by_month = len(period.months()) > 1
        tables = [
            (_("Shift"), result.grouped(lambda shift: shift.name or gettext("The whole day"))),
            (
                _("Month") if by_month else _("Day"),
                result.grouped(lambda shift: (formats.month if by_month else formats.day)(shift.day)),
            ),
        ]
        return super().get_context_data(
            result=result,
            total=result.total,
            bars=_bars(result.total),
            cautions=cautions(result),
            tables=tables,
            **context,
        )


class _CountFilter(django_filters.FilterSet):  # type: ignore[misc]
    machine = django_filters.ModelChoiceFilter(queryset=Machine.objects.all(), label=_("Machine"))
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

    def get_columns(self) -> list[Column]:
        return [
            Column("machine__code", _("Machine"), link=allowed(self.request.user, Can.REPORT)),
            Column("day", _("Day")),
            Column("shift", _("Shift")),
            Column("product", _("Product")),
            Column("good", _("Good parts"), numeric=True),
            Column("scrap", _("Scrap parts"), numeric=True),
            Column("startup_scrap", _("Of which at start-up"), numeric=True),
            Column("ideal_cycle_seconds", _("Ideal cycle time in seconds"), show=formats.number, numeric=True),
        ]

    def get_actions(self) -> list[Link]:
        offered = [
            (Can.MANAGE, Link(_("Import counts"), reverse("oee:count_import"))),
            (Can.REPORT, Link(_("Add count"), reverse("oee:count_add"), primary=True)),
        ]
        return [link for permission, link in offered if allowed(self.request.user, permission)]


class _CountPage(FormPage):
    def get_crumbs(self) -> list[Link]:
        return [Link(CountList.title, reverse("oee:counts"))]


class CountEdit(_CountPage):
    permission = Can.REPORT
    queryset = _COUNTS
    form_class = CountForm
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

    def save(self, form: CountForm) -> str:
        count = services.save_count(form.instance, actor=self.request.actor)
        return f"{reverse('oee:counts')}?machine={count.machine_id}"


class CountDelete(_CountPage):
    permission = Can.MANAGE
    queryset = _COUNTS
    intro = _("The shift will then be in no OEE figure.")
    submit_label = _("Delete")
    success_message = _("Deleted.")
    danger = True

    def save(self, form: Any) -> str:
        self.request.actor.delete(self.object)
        return reverse("oee:counts")


class CountImport(_CountPage):
    permission = Can.MANAGE
    form_class = CountSheetForm
    title = submit_label = _("Import counts")
    intro = _(
        "A row for each machine and shift, under the headings Machine, Day, Shift, Good, Scrap and Ideal cycle "
        "time (s); Product and Start-up scrap are optional. A row replaces an earlier count of the same shift and "
        "product."
    )
    success_message = ""

    def save(self, form: CountSheetForm) -> str:
        from cmms.oee.sheet import import_counts

        typed = form.cleaned_data
        done = import_counts(
            self.request.site,
            typed["file"].read(),
            actor=self.request.actor,
            date_order=typed["date_order"],
            decimal=typed["decimal"],
        )
        messages.success(self.request, gettext("Counts stored: %(stored)d, unchanged: %(unchanged)d.") % vars(done))
        return reverse("oee:counts")


class StandbyClasses(FormPage):
    permission = Can.MANAGE
    form_class = StandbyForm
    title = _("How standby counts")
    intro = _("Time in which no production was planned, such as for lack of orders, does not lower OEE.")

    def get_crumbs(self) -> list[Link]:
        return [Link(PlantOee.title, reverse("oee:plant"))]

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"site": self.request.site}

    def save(self, form: StandbyForm) -> str:
        for name in form.changed_data:
            services.class_standby(form.reasons[name], form.cleaned_data[name], actor=self.request.actor)
        return reverse("oee:plant")
