from typing import Any

from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from cmms.accounts.access import Can, allowed
from cmms.accounts.pages import DeletePage, FormPage, Link, ListPage, Text
from cmms.accounts.requests import PageRequest, get_visible, requires
from cmms.core.web.exports import export_response
from cmms.core.web.tables import ListColumn
from cmms.reports.responses import image_response
from cmms.work.charts import meter_chart
from cmms.work.forms.meters import MeterForm, ReadingForm
from cmms.work.models import ACTIVE, Meter, Reading
from cmms.work.selection import OfMachineFilter, meters_with_latest
from cmms.work.services.readings import may_correct, remove_meter, remove_reading, save_meter, save_reading
from cmms.work.trend import trend_of
from cmms.work.views.base import MachineFormPage
from cmms.work.wording import amount, trend_sentence

_METERS = Meter.objects.select_related("machine__site")
_PAGE_SIZE = 20


def _crumbs(meter: Meter | None = None) -> list[Link]:
    own = [Link(meter.name, meter.get_absolute_url())] if meter else []
    return [Link(_("Readings"), reverse("work:meters")), *own]


def _latest(meter: Any) -> str:
    beyond = meter.latest is not None and meter.limit_reached(meter.latest) is not None
    return format_html('<span class="{}">{}</span>', "badge bad" if beyond else "", amount(meter, meter.latest))


def _limits(meter: Meter) -> str:
    limits = (("≤", meter.lower_limit), ("≥", meter.upper_limit))
    return ", ".join(f"{sign} {amount(meter, limit)}" for sign, limit in limits if limit is not None)


class MeterList(ListPage):
    permission = Can.VIEW
    title = _("Readings")
    queryset = meters_with_latest()
    columns = [
        ListColumn("name", _("Meter"), link=True, sort="name_key"),
        ListColumn("machine__code", _("Machine"), sort="machine__code_key"),
        ListColumn("latest", _("Latest reading"), html=_latest, numeric=True),
        ListColumn("unit", _("Unit"), on_page=False),
        ListColumn("latest_at", _("Time")),
        ListColumn("limits", _("Raises work at"), value=_limits),
    ]
    search = ["name", "machine__code"]
    filterset_class = OfMachineFilter
    export_name = "meters"
    empty_text = _("There are no meters yet. Add one for a counter, a vibration or a temperature.")

    def get_actions(self) -> list[Link]:
        may_add = allowed(self.request.user, Can.MANAGE)
        return [Link(_("Add meter"), reverse("work:meter_add"), primary=True)] if may_add else []


class MeterDetail(FormPage):
    permission = Can.VIEW
    write_permission = Can.LOG
    template_name = "work/meter.html"
    queryset = _METERS
    form_class = ReadingForm

    def get_crumbs(self) -> list[Link]:
        return _crumbs()

    def get_actions(self) -> list[Link]:
        may_edit = allowed(self.request.user, Can.MANAGE)
        return [Link(_("Edit"), reverse("work:meter_edit", args=[self.object.pk]))] if may_edit else []

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"instance": Reading(meter=self.object)}

    def get(self, request: Any, *args: Any, **kwargs: Any) -> Any:
        if "export" not in request.GET:
            return super().get(request, *args, **kwargs)
        rows = self.object.readings.values_list("at", "value", "restarts_at", "total").iterator()
        header = [_("Time"), _("Value"), _("Replaced by a counter that shows"), _("Total")]
        return export_response("readings", request.GET["export"], header, rows)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        meter = self.object
        latest = meter.readings.first()
        return super().get_context_data(
            meter=meter,
            latest=latest,
            chart=meter_chart(meter),
            beyond=latest and meter.limit_reached(latest.total) is not None,
            limits=_limits(meter),
            trend=trend_sentence(meter, trend_of(meter)),
            page=Paginator(meter.readings.select_related("by"), _PAGE_SIZE).get_page(self.request.GET.get("page")),
            open_order=meter.orders.filter(status__in=ACTIVE).first(),
            **context,
        )

    def save(self, form: ReadingForm) -> Meter:
        return save_reading(form.instance, actor=self.request.actor).meter


@requires(Can.VIEW)
def chart(request: PageRequest, pk: int) -> HttpResponse:
    return image_response(request, meter_chart(get_visible(request, _METERS, pk=pk)))


class MeterEdit(MachineFormPage):
    permission = Can.MANAGE
    queryset = _METERS
    form_class = MeterForm
    template_name = "work/meter_form.html"

    def get_title(self) -> Text:
        return _("Edit meter") if self.object else _("Add meter")

    def get_crumbs(self) -> list[Link]:
        return _crumbs(self.object)

    def new_row(self) -> Meter:
        return Meter(machine=self.machine)

    def save(self, form: MeterForm) -> Meter:
        return save_meter(form.instance, actor=self.request.actor)


class MeterDelete(DeletePage):
    permission = Can.MANAGE
    queryset = _METERS
    title = submit_label = _("Delete meter")
    leads_to = "work:meters"

    def get_crumbs(self) -> list[Link]:
        return _crumbs(self.object)

    def delete_object(self) -> None:
        remove_meter(self.object, actor=self.request.actor)


class _ReadingAction(FormPage):
    permission = Can.LOG
    queryset = Reading.objects.select_related("meter__machine__site")

    def get_object(self) -> Reading:
        reading: Reading = super().get_object()
        if not may_correct(self.request.user, reading):
            raise PermissionDenied
        return reading

    def get_crumbs(self) -> list[Link]:
        return _crumbs(self.object.meter)


class ReadingEdit(_ReadingAction):
    title = _("Correct reading")
    template_name = "work/reading_form.html"
    form_class = ReadingForm

    def save(self, form: ReadingForm) -> Meter:
        return save_reading(form.instance, actor=self.request.actor).meter


class ReadingDelete(DeletePage, _ReadingAction):
    title = submit_label = _("Delete reading")

    def delete_object(self) -> None:
        remove_reading(self.object, actor=self.request.actor)
