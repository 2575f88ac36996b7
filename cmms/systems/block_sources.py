"""What the name of a block can stand for: a machine by its code, or a component as "code/component"."""

from typing import NamedTuple

from cmms.core.text import match_key
from cmms.plant.models import Component, Site


class BlockSource(NamedTuple):
    name: str
    description: str
    machine_id: int
    component_id: int | None


def block_sources(site: Site) -> dict[str, BlockSource]:
    """By the name's `match_key`. A machine's code wins over a component that is spelt the same."""
    machines = {
        pk: BlockSource(code, name, pk, None) for pk, code, name in site.machines.values_list("pk", "code", "name")
    }
    stored = Component.objects.filter(machine__site=site).order_by().values_list("pk", "machine", "name")
    components = [
        BlockSource(f"{machines[owner].name}/{name}", "", owner, pk) for pk, owner, name in stored if owner in machines
    ]
    return {match_key(source.name): source for source in (*components, *machines.values())}
