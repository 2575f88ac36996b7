"""Plans as the plain values that the advice compares with. It finds this module by its name."""

from collections import defaultdict
from collections.abc import Collection

from django.db.models import Q

from cmms.plant.spec import PlantSpec
from cmms.reports.advice import Subject
from cmms.reports.advice.plans import RenewingPlan
from cmms.work.models import Counting, Plan
from cmms.work.planning.usage import subject_of
from reliability.clock import instant
from reliability.policy import IntervalCounting

_DAYS = {"day": 1, "week": 7, "month": 365 / 12, "year": 365}


def stored(machine_ids: Collection[int]) -> dict[str, list[RenewingPlan]]:
    plans = Plan.objects.filter(Q(renews=True) | ~Q(required_by=""), machine__in=machine_ids, active=True)
    found = defaultdict(list)
    for plan in plans.order_by("name_key").prefetch_related("machine", "component", "tool", "reason"):
        found[plan.machine.code].append(_as_values(plan, subject_of(plan)))
    return found


def in_file(plant: PlantSpec) -> dict[str, list[RenewingPlan]]:
    found = defaultdict(list)
    for spec in plant.sections.get("plans", ()):
        plan = Plan(**spec.values)
        if plan.active and (plan.renews or plan.required_by):
            subject = Subject("component", spec.component) if spec.component else Subject()
            found[spec.machine].append(_as_values(plan, subject))
    return found


def _as_values(plan: Plan, subject: Subject) -> RenewingPlan:
    days = plan.every_count and plan.every_count * _DAYS[plan.every_unit]
    return RenewingPlan(
        name=plan.name,
        subject=subject,
        counting=IntervalCounting.RENEWAL if plan.counting == Counting.RENEWAL else IntervalCounting.FIXED,
        every_hours=plan.every_hours,
        every_days=None if plan.working_days and plan.every_unit == "day" else days,
        every_working_days=days if plan.working_days and plan.every_unit == "day" else None,
        required_by=plan.required_by,
        renews=plan.renews,
        adopted_at=instant(plan.adopted_at) if plan.adopted_at else None,
        id=plan.pk,
    )
