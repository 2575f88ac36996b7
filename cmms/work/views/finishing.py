"""The screen that ends a job, reached from its order or from its breakdown."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from django.db.models import Count, Model
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from cmms.accounts.pages import Link, Text
from cmms.accounts.requests import get_visible
from cmms.core import formats
from cmms.core.errors import InputError
from cmms.downtime.forms.operator import StepForm
from cmms.downtime.models import Stop
from cmms.downtime.services.stops import end_stop
from cmms.work.forms.finishing import FinishForm
from cmms.work.models import WorkOrder
from cmms.work.models.orders import MENDABLE
from cmms.work.services.costs import counted_lengths
from cmms.work.services.order_items import kept_parts, use_part
from cmms.work.services.orders import CHANGEABLE, draft_for, order_for_breakdown, order_of
from cmms.work.services.progress import finish_order
from cmms.work.views.progress import OrderAction

_MOST_CAUSES = 15


class Finish(OrderAction):
    submit_label = _("Finish work")
    template_name = "work/finish.html"
    form_class = FinishForm
    success_message = _("The work order is done.")

    def get_title(self) -> Text:
        return _("Running again") if self.order.machine_is_down else _("Finish work")

    def get_form(self) -> Any:
        form = super().get_form()
        if clocked := self._clocked():
            said = gettext("Leave empty to keep your recorded %(length)s.")
            form.fields["spent"].help_text = said % {"length": formats.duration(clocked)}
        if not form.is_bound:
            for name, value in self._typed_before().items():
                form.initial[name] = lambda value=value: value  # a callable is a suggestion, not what is stored
        return form

    def _typed_before(self) -> dict[str, Any]:
        """What the person entered on the machine's page before they tapped "Running again"."""
        order = self.order
        step = StepForm(self.request.GET, stop=order.stop) if order.stop and self.request.GET else None
        if step is None or not step.is_valid():
            return {}
        note, component = step.cleaned_data["note"], step.cleaned_data.get("component")
        typed = {
            "at": step.moment(),
            "remedy": note and f"{order.remedy}\n{note}".strip(),
            "component": component and component.pk,
        }
        return {name: value for name, value in typed.items() if value}

    def _clocked(self) -> timedelta:
        entries = self.order.labour.filter(person=self.request.user) if self.order.pk else ()
        return sum((length for _entry, length in counted_lengths(entries, timezone.now())), timedelta())

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        order = self.order
        causes = order.machine.orders.exclude(cause="").values_list("cause", flat=True)
        return super().get_context_data(
            order=order,
            causes=list(causes.annotate(times=Count("pk")).order_by("-times", "cause")[:_MOST_CAUSES]),
            steps_left=order.checklist.filter(done=False).order_by("-required", "position") if order.pk else [],
            taken=kept_parts(order) if order.pk else [],
            **context,
        )

    def save(self, form: FinishForm) -> WorkOrder:
        values, actor, order = form.cleaned_data, self.request.actor, self.order
        if not order.pk and order.stop:
            order = order_for_breakdown(order.stop, actor=actor)
        # In the order in which parts are locked.
        for name, (part, quantity) in sorted(form.used.items(), key=lambda row: row[1][0].pk):
            try:
                use_part(order, part, quantity, actor=actor, key=values["key"] and f"{values['key'][:64]}:{name}")
            except InputError as error:
                raise InputError(f"{part.name}: {error.message}", field=name) from error
        machine_runs = values.get("machine_runs", True)
        order = finish_order(
            order,
            actor=actor,
            at=values["at"],
            started_at=values.get("began"),
            spent=values["spent"],
            machine_runs=machine_runs,
            details=form.changes(*CHANGEABLE),
        )
        if machine_runs and order.stop and order.machine_is_down:  # it was finished earlier, with the machine down
            end_stop(order.stop, actor=actor, at=values["at"])
        return order


class RunningAgain(Finish):
    """The URL names the breakdown. One that nobody took gets its order when the form is saved."""

    def get_object(self) -> WorkOrder:
        stops = Stop.objects.filter(category__in=MENDABLE, voided=False).select_related("machine__site", "reason")
        stop = get_visible(self.request, stops, pk=self.kwargs["pk"])
        return order_of(stop) or draft_for(stop)

    def get_locks(self) -> Sequence[Model]:
        return [self.order.machine]

    def get_crumbs(self) -> list[Link]:
        return [Link(self.order.machine.code, reverse("downtime:machine", args=[self.order.machine_id]))]
