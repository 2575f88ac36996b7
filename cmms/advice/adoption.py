"""From advice to a maintenance plan, and back."""

from typing import Any

from django.db import transaction
from django.db.models import Count
from django.utils.translation import gettext as _

from cmms.advice.study import Study
from cmms.core.audit import Actor
from cmms.core.text import match_key
from cmms.core.writes import lock_row
from cmms.downtime.models import Category, Reason
from cmms.plant.models import Component, Machine, Tool
from cmms.plant.services.machines import component_or_tool_named
from cmms.reports.advice import Task, describe_task
from cmms.reports.advice.task_wording import plan_name
from cmms.work.models import Plan
from cmms.work.review import follow_task
from cmms.work.services.plans import adopt_advice


def adopt(study: Study, interval_hours: float, *, actor: Actor) -> Plan:
    # The advice is computed first, so that the write lock is not held for that long.
    return _adopt(study, study.adviser.alone(study.subject, detail=False).lead, interval_hours, actor)


@transaction.atomic
def _adopt(study: Study, task: Task | None, interval_hours: float, actor: Actor) -> Plan:
    """Change the plan that the task is about, or make one. A component that only its type lists so far is added."""
    machine, kind, name = study.machine, study.subject.kind, study.subject.name
    lock_row(Machine, machine.pk)
    if task and task.plan and (plan := machine.plans.filter(pk=task.plan.id or 0).first()):
        return follow_task(plan, task, interval_hours, actor=actor)
    component = component_or_tool_named(Component, machine, name, actor=actor) if kind == "component" else None
    tool = component_or_tool_named(Tool, machine, name, actor=actor) if kind == "tool" else None
    reason = None
    if kind == "reason":
        reason = machine.site.reasons.get(category=Category.REPAIR, name_key=match_key(name))
        component = _most_hit(study, reason)
    as_advised: dict[str, Any] = {"counting": task.counting.value, "name": plan_name(task)} if task else {}
    plan = adopt_advice(
        machine, interval_hours, actor=actor, component=component, tool=tool, reason=reason, **as_advised
    )
    return follow_task(plan, task, interval_hours, actor=actor) if task and task.policy.trial else plan


def adoption_intro(study: Study) -> str:
    task = study.adviser.alone(study.subject, detail=False).lead
    sentences = [_("The work must leave what it maintains as good as new: a mere inspection saves nothing.")]
    if task is None:
        return " ".join([_("The advice has no such task now. This sets up a plan all the same."), *sentences])
    words, effect = describe_task(task), _("This sets up a plan that raises a work order whenever it is due.")
    if task.plan:
        effect = _('This changes the plan "%(plan)s".') % {"plan": task.plan.name}
    return " ".join(filter(None, (f"{words.headline}.", effect, words.counting, words.trial, *sentences)))


def adopted_plan(study: Study) -> Plan | None:
    """A plan about a reason also names a component, so only the others can be about a component or the machine."""
    plans = Plan.objects.filter(machine=study.machine).exclude(adopted_at=None).order_by("adopted_at")
    kind = study.subject.kind
    if kind != "reason":
        plans = plans.filter(reason=None)
    if kind == "machine":
        return plans.filter(component=None, tool=None).first()
    return plans.filter(**{f"{kind}__name_key": match_key(study.subject.name)}).first()


def _most_hit(study: Study, reason: Reason) -> Component | None:
    """Maintenance that names no component would count as renewing all of them."""
    stops = study.machine.stops.filter(reason=reason, voided=False).exclude(component=None)
    most = stops.values("component").annotate(failures=Count("pk")).order_by("-failures", "component__name_key").first()
    return study.machine.components.get(pk=most["component"]) if most else None
