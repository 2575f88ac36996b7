"""A site's machines by type, whatever the case in which the type was typed."""

from collections import defaultdict

from cmms.core.text import match_key
from cmms.plant.models import Machine, Site


def machines_by_type(site: Site) -> dict[str, list[Machine]]:
    """By the type's `match_key`; machines without a type are under ""."""
    groups = defaultdict(list)
    for machine in site.machines.all():
        groups[match_key(machine.type)].append(machine)
    return dict(sorted(groups.items()))


def machines_of_type(site: Site, machine_type: str) -> list[Machine]:
    return machines_by_type(site).get(match_key(machine_type), []) if machine_type.strip() else []
