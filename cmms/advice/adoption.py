"""From advice to a maintenance plan, and back."""

from django.db.models import Count

from cmms.advice.study import Study
from cmms.core.audit import Actor
from cmms.core.text import match_key
from cmms.downtime.models import Category, Reason
from cmms.plant.models import Component
from cmms.work.models import Plan
from cmms.work.services.plans import adopt_advice


def adopt(study: Study, interval_hours: float, *, actor: Actor) -> Plan:
    machine, key = study.machine, match_key(study.subject.name)
    match study.subject.kind:
        case "component":
            return adopt_advice(machine, interval_hours, actor=actor, component=machine.components.get(name_key=key))
        case "tool":
            return adopt_advice(machine, interval_hours, actor=actor, tool=machine.tools.get(name_key=key))
        case "reason":
            reason = machine.site.reasons.get(category=Category.REPAIR, name_key=key)
            return adopt_advice(machine, interval_hours, actor=actor, reason=reason, component=_most_hit(study, reason))
        case "machine":
            return adopt_advice(machine, interval_hours, actor=actor)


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
    hit = study.machine.components.filter(stops__reason=reason, stops__voided=False)
    return hit.annotate(failures=Count("stops")).order_by("-failures", "name_key").first()
