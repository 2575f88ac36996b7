"""One plan on many machines. Each machine has its own copy, and the copies are known by their name."""

from collections.abc import Collection, Iterable

from django.db import transaction
from django.utils.translation import gettext as _

from cmms.core.audit import Actor
from cmms.core.errors import InputError
from cmms.core.text import match_key
from cmms.core.writes import assign, lock_row
from cmms.plant.models import Component, Machine, Tool
from cmms.plant.services.machines import component_or_tool_named
from cmms.work.models import Plan
from cmms.work.services.plans import save_plan

__all__ = ["SHARED", "save_for_machines"]

# Half an interval means nothing, so these change together.
_INTERVAL = ("every_count", "every_unit", "every_hours", "every_meter")
SHARED = (
    *("name", *_INTERVAL, "working_days", "counting", "first_due", "last_done", "due_time", "lead_days"),
    *("description", "checklist", "priority", "assignee", "estimated_hours", "required_by"),
    *("stops_machine", "renews", "active"),
)


@transaction.atomic
def save_for_machines(
    pattern: Plan, machines: Iterable[Machine], *, known_as: str, changed: Collection[str], actor: Actor
) -> list[Plan]:
    """A machine with a plan named `known_as` takes only the `changed` fields; another gets a copy. All, or none."""
    changed = {*changed, *(_INTERVAL if set(changed) & set(_INTERVAL) else ())} & set(SHARED)
    copied = {name: getattr(pattern, name) for name in SHARED}
    if pattern.pk and pattern.first_due and "first_due" not in changed:
        # A machine that joins now has missed none of the pattern's earlier jobs.
        copied["first_due"] = max(pattern.next_due or pattern.first_due, pattern.machine.site.today())
    plans = []
    for machine in sorted(machines, key=lambda one: one.pk):
        lock_row(Machine, machine.pk)
        stored = machine.plans.filter(name_key=match_key(known_as)).first()
        try:
            plan = stored or _blank_for(machine, pattern, actor)
            if assign(plan, {name: getattr(pattern, name) for name in changed} if stored else copied):
                _find_counter(plan, pattern)
                save_plan(plan, actor=actor)
        except InputError as error:
            raise InputError(f"{machine.code}: {error.message}", field=error.field) from error
        plans.append(plan)
    return plans


def _blank_for(machine: Machine, pattern: Plan, actor: Actor) -> Plan:
    plan = Plan(machine=machine)
    if pattern.component:
        plan.component = component_or_tool_named(Component, machine, pattern.component.name, actor=actor)
    if pattern.tool:
        plan.tool = component_or_tool_named(Tool, machine, pattern.tool.name, actor=actor)
    return plan


def _find_counter(plan: Plan, pattern: Plan) -> None:
    if plan.every_meter is None:
        plan.meter = None
    elif plan.meter is None and pattern.meter:
        plan.meter = plan.machine.meters.filter(name_key=pattern.meter.name_key).first()
        if plan.meter is None:
            message = _("This machine has no counter named %(name)s.") % {"name": pattern.meter.name}
            raise InputError(message, field="every_meter")
