from datetime import timedelta
from itertools import islice
from typing import Any

from django.db.models import F
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from cmms.accounts.access import Can, allowed
from cmms.accounts.pages import DeletePage, FormPage, Link, ListPage, Page, Text
from cmms.core import formats
from cmms.core.errors import InputError
from cmms.core.web.tables import ListColumn
from cmms.reports.advice import describe
from cmms.reports.periods import Period
from cmms.work.forms.plans import PlanForm, suggested_plan
from cmms.work.models import Plan, Trigger
from cmms.work.performance import backlog, compliance
from cmms.work.planning.forecast import PlanForecast, Position
from cmms.work.planning.upcoming import forecasts, positions, with_relations
from cmms.work.planning.usage import subject_of
from cmms.work.review import AdviceCheck, check_against_advice, follow_task
from cmms.work.selection import OfMachineFilter, listed_orders
from cmms.work.services.plans import remove_plan, save_plan
from cmms.work.views.base import MachineFormPage
from cmms.work.wording import amount, interval_of

_PLANS = with_relations(Plan.objects.all())
_DATES_SHOWN = 6
_ORDERS_SHOWN = 8


def plan_crumbs(plan: Plan | None = None) -> list[Link]:
    own = [Link(plan.name, plan.get_absolute_url())] if plan else []
    return [Link(_("Plans"), reverse("work:plans")), *own]


def _next_due(plan: Plan) -> str:
    if not plan.active:
        return str(_("switched off"))
    overdue = plan.next_due and plan.next_due < timezone.localdate()
    return format_html('<span class="{}">{}</span>', "text-bad" if overdue else "", formats.day(plan.next_due))


def _forecast(plan: Plan) -> PlanForecast:
    return next(forecasts([plan], timezone.now()))


def _advice_check(forecast: PlanForecast) -> AdviceCheck | None:
    return check_against_advice(forecast.plan, forecast.hours.history) if forecast.hours else None


class PlanList(ListPage):
    permission = Can.VIEW_REPORTS
    template_name = "work/plans.html"
    title = _("Maintenance plans")
    queryset = _PLANS.order_by(F("next_due").asc(nulls_last=True))
    columns = [
        ListColumn("name", _("Plan"), link=True, sort="name_key"),
        ListColumn("machine__code", _("Machine"), sort="machine__code_key"),
        ListColumn("interval", _("Interval"), value=interval_of),
        ListColumn("next_due", _("Next due"), html=_next_due),
        ListColumn("assignee", _("Assignee"), value=lambda plan: str(plan.assignee or ""), sort="assignee__username"),
        ListColumn("counting", _("Counting"), on_page=False),
        ListColumn("active", _("Raises work orders"), on_page=False),
        ListColumn("working_days", _("Working days only"), on_page=False),
        ListColumn("required_by", _("Required by"), on_page=False),
    ]
    search = ["name", "machine__code"]
    filterset_class = OfMachineFilter
    export_name = "plans"
    empty_text = _("There are no plans yet. Add one, or adopt a machine's advice.")

    def get_actions(self) -> list[Link]:
        may_add = allowed(self.request.user, Can.MANAGE)
        many = Link(_("Plan for many machines"), reverse("work:plans_add"))
        return [Link(_("Add plan"), reverse("work:plan_add"), primary=True), many] if may_add else []

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        site, today = self.request.site, timezone.localdate()
        kept = compliance(site, Period(today - timedelta(days=89), today))
        return super().get_context_data(compliance=kept, backlog=backlog(site), **context)


class PlanDetail(Page):
    permission = Can.VIEW_REPORTS
    template_name = "work/plan.html"
    queryset = _PLANS

    def get_crumbs(self) -> list[Link]:
        return plan_crumbs()

    def get_actions(self) -> list[Link]:
        may_edit = allowed(self.request.user, Can.MANAGE)
        offered = {"work:plan_edit": _("Edit"), "work:plans_edit": _("Change or copy for many machines")}
        return [Link(label, reverse(name, args=[self.object.pk])) for name, label in offered.items() if may_edit]

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        plan, forecast = self.object, _forecast(self.object)
        position = positions(Plan.objects.filter(pk=plan.pk))[plan.pk]
        first = forecast.pending(position) if plan.active else None
        later = (one.day for one in forecast.series(first and forecast.successor(first, catch_up=True)))
        check = _advice_check(forecast)
        return super().get_context_data(
            plan=plan,
            interval=interval_of(plan),
            next_due=first and first.day,
            overdue=first and first.day < forecast.today,
            later=list(islice(later, _DATES_SHOWN)),
            progress=_progress(forecast, position),
            open_order=position.open_order,
            orders=listed_orders().filter(plan=plan)[:_ORDERS_SHOWN],
            check=check,
            about={subject.kind: subject.name} if (subject := subject_of(plan)).name else {},
            advice=check and describe(check.advice),
            no_record=forecast.hours and not plan.machine.since and not len(forecast.hours.record.log),
            **context,
        )


def _progress(forecast: PlanForecast, position: Position) -> list[dict[str, object]]:
    """How much of each interval by use has run."""
    bars: list[dict[str, object]] = []
    for target in forecast.targets(position.previous):
        if target.trigger in forecast.usage:
            use, every = forecast.usage[target.trigger]
            run = max(every - (target.mark - use.at(forecast.now)), 0)
            meter = forecast.plan.meter if target.trigger == Trigger.METER else None
            done, whole = (amount(meter, one) if meter else formats.hours(one, 0) for one in (run, every))
            percent = min(round(100 * run / every), 100)
            bars.append({"label": meter or _("Operating hours"), "done": done, "whole": whole, "percent": percent})
    return bars


class PlanEdit(MachineFormPage):
    permission = Can.MANAGE
    queryset = _PLANS
    form_class = PlanForm
    template_name = "work/plan_form.html"

    def get_title(self) -> Text:
        return _("Edit plan") if self.object else _("Add plan")

    def get_crumbs(self) -> list[Link]:
        return plan_crumbs(self.object)

    def new_row(self) -> Plan:
        return suggested_plan(machine=self.machine)

    def save(self, form: PlanForm) -> Plan:
        return save_plan(form.instance, actor=self.request.actor)


class _PlanAction(FormPage):
    permission = Can.MANAGE
    queryset = _PLANS

    def get_crumbs(self) -> list[Link]:
        return plan_crumbs(self.object)


class PlanDelete(DeletePage, _PlanAction):
    title = submit_label = _("Delete plan")
    leads_to = "work:plans"

    def delete_object(self) -> None:
        remove_plan(self.object, actor=self.request.actor)


class PlanFollowAdvice(_PlanAction):
    title = submit_label = _("Use the advised interval")

    def save(self, form: object) -> Plan:
        check = _advice_check(_forecast(self.object))
        task = check.advice.lead if check else None
        if task is None:
            raise InputError(str(_("The advice gives no interval at present.")))
        return follow_task(self.object, task, task.every_hours, actor=self.request.actor)
