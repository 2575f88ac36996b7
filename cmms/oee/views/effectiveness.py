"""The pages that show OEE."""

from typing import Any

from django.core.paginator import Paginator
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from cmms.accounts.access import Can, allowed
from cmms.accounts.pages import FormPage, Link, Text
from cmms.core import formats
from cmms.core.web.exports import export_response
from cmms.oee import services
from cmms.oee.figures import MachineOee, machines_oee, machines_with_counts
from cmms.oee.forms import StandbyForm
from cmms.oee.wording import cautions, largest_loss, named_losses
from cmms.plant.models import Machine
from cmms.reports.pages import PeriodPage
from reliability.oee import Effectiveness

_PAGE_SIZE = 20


def _exported(result: MachineOee) -> list[object]:
    total = result.total
    ratios = total.oee, total.availability, total.performance, total.quality
    return [result.machine.code, *ratios, total.planned, *total.losses.values()]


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
        figures = ["OEE", _("OEE availability"), _("Performance"), _("Quality"), _("Planned hours")]
        rows = map(_exported, machines_oee(self.site, list(machines_with_counts(self.site, period)), period))
        return export_response(f"oee-{period}", request.GET["export"], [_("Machine"), *figures, *names], rows)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        period = self.selection.period
        counted = machines_with_counts(self.site, period)
        page = Paginator(counted, _PAGE_SIZE).get_page(self.request.GET.get("page"))
        results = machines_oee(self.site, list(page), period)
        total = Effectiveness.total(result.total for result in results)
        return super().get_context_data(
            page=page,
            rows=[(result, result.total, largest_loss(result.total), cautions(result)) for result in results],
            total=total,
            bars=_bars(total),
            uncounted=self.site.machines.in_service_on(period.first_day).exclude(pk__in=counted).count(),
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
