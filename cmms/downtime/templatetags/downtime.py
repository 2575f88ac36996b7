from typing import Any

from django import template
from django.utils import timezone

from cmms.downtime.checks import DoubtfulEntry
from cmms.downtime.findings import distorting
from cmms.plant.models import Machine, Site

register = template.Library()


@register.simple_tag
def mistyped_in(site: Site, period: Any, machine: Machine | None = None) -> list[DoubtfulEntry]:
    """The stops with doubtful dates that distort a report's period, on one machine or on all."""
    machines = site.machines.filter(pk=machine.pk) if isinstance(machine, Machine) else site.machines.all()
    return distorting(site, machines, timezone.now(), period.bounds(site.zone))
