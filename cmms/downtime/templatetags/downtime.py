from typing import Any

from django import template
from django.utils import timezone

from cmms.accounts.access import Can, allowed, at_site
from cmms.core.templatetags.ui import history
from cmms.core.web.links import reachable_by_others
from cmms.downtime.checks import DoubtfulEntry
from cmms.downtime.findings import distorting
from cmms.downtime.history import without_cost
from cmms.downtime.models import Category, Label, Reason, Stop
from cmms.plant.models import Machine, Site

register = template.Library()


@register.simple_tag
def mistyped_in(site: Site, period: Any, machine: Machine | None = None) -> list[DoubtfulEntry]:
    """The stops with doubtful dates that distort a report's period, on one machine or on all."""
    machines = site.machines.filter(pk=machine.pk) if isinstance(machine, Machine) else site.machines.all()
    return distorting(site, machines, timezone.now(), period.bounds(site.zone))


@register.simple_tag
def floor_setup(site: Site | None) -> dict[str, object]:
    """What the guide ticks. A trial stop counts also when it was voided."""
    offered = at_site(site, Reason).filter(offered=True)
    machines = at_site(site, Machine.objects.in_service())
    count, labelled = machines.count(), Label.objects.filter(machine__in=machines, revoked_at=None).count()
    return {
        "reasons": offered.count(),
        "has_reasons": offered.filter(category=Category.REPAIR).exists(),
        "has_stop": at_site(site, Stop).exists(),
        "machines": count,
        "labelled": labelled,
        "has_labels": 0 < count == labelled and reachable_by_others(),
    }


@register.inclusion_tag("core/history.html", takes_context=True)
def stop_history(context: Any, stop: Stop, **options: bool) -> dict[str, Any]:
    shown = history(stop, **options)
    if not allowed(context["request"].user, Can.VIEW_REPORTS):
        shown["changes"] = without_cost(shown["changes"])
    return shown
