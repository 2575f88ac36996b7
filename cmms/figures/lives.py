"""What the advice for a stored machine borrows from its type, at the present or at any earlier moment."""

from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import datetime
from functools import cache, lru_cache

from cmms.core.text import match_key
from cmms.figures.freshness import current_packs, machines_by_type
from cmms.figures.packed_logs import packed_records
from cmms.plant.from_database import stored_plant
from cmms.plant.models import Site
from cmms.reports.advice import AdviceContext, MachineHistory
from cmms.reports.advice.context import TypeLives
from cmms.reports.advice.plans import stored_plans
from reliability.clock import HOUR, instant

__all__ = ["advice_context"]

_TYPES_KEPT = 16


@dataclass(frozen=True)
class _Lending:
    """Equal as long as no machine of the type changes: for one past moment, or within one hour of the present."""

    untils: tuple[tuple[int, int], ...]
    """Each machine's id, and the instant up to which it lends."""
    versions: tuple[object, ...]
    site: Site = field(compare=False)
    now: datetime = field(compare=False)


def advice_context(site: Site, machine_ids: Collection[int], now: datetime, until: int | None = None) -> AdviceContext:
    """For advice on these machines at the instant `until`, by default now. It never writes."""
    types = cache(lambda: machines_by_type(site.machines.all()))
    of_type = cache(lambda key: _type_lives(site, types().get((site.pk, key), []), now, until))
    return AdviceContext(stored_plans(machine_ids), lambda machine: of_type(match_key(machine.type)))


def _type_lives(site: Site, ids: list[int], now: datetime, until: int | None) -> TypeLives | None:
    if len(ids) < 2:
        return None
    present = instant(now)
    until = present if until is None else until
    packs = current_packs(now).filter(machine__in=ids, computed_for__lte=now).order_by("pk")
    versions = tuple(packs.values_list("pk", "computed_for", "revision", "events_digest", "machine__code"))
    if len(versions) < len(ids):
        return _read(site, dict.fromkeys(ids, until), now)
    # Since it was packed, only a machine's running life has grown, which moves the advice very slowly.
    untils = tuple(
        (pk, until if until < present else max(instant(packed), present - present % HOUR))
        for pk, packed, *_rest in versions
    )
    return _kept(_Lending(untils, versions, site, now))


@lru_cache(maxsize=_TYPES_KEPT)
def _kept(lending: _Lending) -> TypeLives:
    """With its pools, which take the longest."""
    return _read(lending.site, dict(lending.untils), lending.now)


def _read(site: Site, untils: dict[int | None, int], now: datetime) -> TypeLives:
    plant = stored_plant(site, site.machines.filter(pk__in=list(untils)))
    records = packed_records(plant, now, max(untils.values()))
    return TypeLives(MachineHistory(record, untils[record.machine.id]) for record in records)
