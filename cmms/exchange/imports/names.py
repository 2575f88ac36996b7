"""The machines, reasons, components and tools that an import's stops name."""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any

from django.db.models import Model, QuerySet

from cmms.core.audit import Actor
from cmms.core.row_ids import reserve_ids
from cmms.core.text import match_key
from cmms.core.writes import check_fields
from cmms.downtime.models import Reason
from cmms.exchange.imports import bulk
from cmms.exchange.imports.meanwhile import LogChangedError
from cmms.exchange.imports.planning import ImportPlan
from cmms.exchange.imports.rows import Values
from cmms.plant.models import Component, Machine, Site, Tool

__all__ = ["COLUMNS", "NameIds"]

COLUMNS = (
    *("machine_id", "category", "start", "end", "repair_start", "reason_id", "component_id", "tool_id"),
    *("tool_replaced", "renews", "note", "estimated", "repaired_by", "cost"),
)
"""A stop's column for each field of `Values`."""

_MOST_COUNTED = 200
_Name = tuple[Any, str]
"""After the id of the site or machine, or the category, in which it is unique."""


class NameIds:
    """Those that are missing get their ids at once, and their rows in `store`."""

    def __init__(self, site: Site, plan: ImportPlan, stops: Sequence[Values]) -> None:
        self.added: dict[str, list[int]] = {}
        self._new: list[tuple[type[Model], list[list[Any]]]] = []
        self._relied_on: list[tuple[QuerySet[Any], set[tuple[Any, ...]]]] = []

        before = (stop.values.machine for stop, _after in plan.changes)
        named = dict.fromkeys((*plan.new_machines, *before, *(stop.machine for stop in stops)))
        codes = [(site.pk, code) for code in named]
        stored = Machine.objects.filter(site=site.pk)
        machines = self._ids(stored, "site_id", "code", codes, calendar=plan.calendars.calendar)
        self.machines = {code: pk for (_site, code), pk in machines.items()}
        if len(self.added.get("machine", ())) != len(plan.new_machines):
            raise LogChangedError
        self._reason_uses = reasons = Counter((stop.category, stop.reason) for stop in stops)
        stored_reasons = Reason.objects.filter(site=site.pk)
        self.reasons = self._ids(stored_reasons, "category", "name", reasons, site_id=site.pk, offered=False)
        self.components, self.tools = (
            self._ids(
                model.objects.filter(machine__site=site.pk),
                "machine_id",
                "name",
                ((self.machines[stop.machine], getattr(stop, field)) for stop in stops),
            )
            for model, field in ((Component, "component"), (Tool, "tool"))
        )

    def _ids(
        self, stored: QuerySet[Any], owner: str, field: str, wanted: Iterable[_Name], **shared: Any
    ) -> dict[_Name, int]:
        model, stored = stored.model, stored.order_by().values_list(owner, f"{field}_key", "pk")
        known = {(group, key): pk for group, key, pk in stored}
        keys = {(group, name): (group, match_key(name)) for group, name in dict.fromkeys(wanted) if name}
        self._relied_on.append((stored, {(*key, known[key]) for key in keys.values() if key in known}))
        if missing := {key: name for (_group, name), key in keys.items() if key not in known}:
            ids = self.added[model._meta.model_name] = list(reserve_ids(model, len(missing)))
            known |= zip(missing, ids, strict=True)
            rows = [model(pk=known[key], **{owner: key[0], field: name}, **shared) for key, name in missing.items()]
            for machine in rows if model is Machine else ():
                check_fields(machine)
            self._new.append((model, list(map(bulk.column_values, rows))))
        return {pair: known[key] for pair, key in keys.items()}

    def store(self, actor: Actor, moment: datetime) -> None:
        if any(used and not used <= set(stored.all()) for stored, used in self._relied_on):
            raise LogChangedError
        for model, rows in self._new:
            bulk.insert(model, bulk.columns_of(model), rows)
            bulk.record_history(bulk.with_ids(model, self.added[str(model._meta.model_name)]), "+", actor, moment)

    def new_reasons(self) -> list[tuple[int, int]]:
        """The ids of the commonest that are added, each with its number of stops."""
        added, uses = set(self.added.get("reason", ())), Counter[int]()
        for name, pk in self.reasons.items():
            if pk in added:
                uses[pk] += self._reason_uses[name]
        return uses.most_common(_MOST_COUNTED)

    def row(self, stop: Values) -> tuple[object, ...]:
        """The stop's `COLUMNS`, as the database takes them."""
        machine = self.machines[stop.machine]
        return (
            machine,
            stop.category,
            *map(bulk.time_text, (stop.start, stop.end, stop.repair_start)),
            self.reasons.get((stop.category, stop.reason)),
            self.components.get((machine, stop.component)),
            self.tools.get((machine, stop.tool)),
            stop.tool_replaced,
            stop.renews,
            stop.note,
            stop.estimated,
            stop.repaired_by,
            stop.cost,
        )
