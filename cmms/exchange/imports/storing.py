"""Carrying out a plan, all or nothing. Every row is made ready while others can still write."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from copy import copy
from functools import partial
from typing import Any

from django.db import IntegrityError
from django.utils import timezone

from cmms.core.audit import Actor
from cmms.core.discovery import app_modules
from cmms.core.progress import Progress
from cmms.core.row_ids import reserve_ids
from cmms.downtime.models import Stop
from cmms.exchange.imports import bulk
from cmms.exchange.imports.hiding import only_importer, part_size, write_whole
from cmms.exchange.imports.meanwhile import LogChangedError, check_unchanged
from cmms.exchange.imports.names import COLUMNS, NameIds
from cmms.exchange.imports.planning import ImportPlan
from cmms.exchange.imports.rows import Values
from cmms.exchange.models import ImportState, LogImport
from cmms.plant.models import Site
from cmms.plant.services.outdating import mark_outdated
from cmms.plant.services.sites import save_site
from reliability.clock import DAY, SECOND, to_datetime

__all__ = ["store_plan"]

_NewStop = tuple[int, tuple[str, Values]]
"""Its id, its import key and its values."""
_OWN_COLUMNS = ("id", "import_key", *COLUMNS)
_FOLLOWERS = {"machine_id": ("component_id", "tool_id"), "category": ("reason_id",)}
"""Where one of these changes, the same name is another row."""


def store_plan(
    plan: ImportPlan, record: LogImport, *, actor: Actor, progress: Progress, along: Callable[[], object]
) -> None:
    """Fill in `record` too, and then call `along` in the same transaction. May raise `LogChangedError`."""
    try:
        with only_importer(), bulk.roomy_cache():
            _PlanWriter(plan, record, actor, progress).write(along)
    except IntegrityError as error:
        raise LogChangedError from error


class _PlanWriter:
    def __init__(self, plan: ImportPlan, record: LogImport, actor: Actor, progress: Progress) -> None:
        self.plan, self.record, self.actor, self.progress = plan, record, actor, progress
        self.moment, self.site = timezone.now(), copy(plan.site)
        self.site.pk = plan.site.pk or reserve_ids(Site, 1)[0]
        self.written = [values for _key, values in plan.new] + [after for _stop, after in plan.changes]
        self.names = NameIds(self.site, plan, self.written)
        self.updates = self._updates()
        self.changed = {stop.pk for stop, _after in plan.changes}
        self.earliest: dict[str, int] = {}
        for values in (*self.written, *(stop.values for stop, _after in plan.changes)):
            self.earliest[values.machine] = min(self.earliest.get(values.machine, values.start), values.start)

    def write(self, along: Callable[[], object]) -> None:
        # In order of time, each part touches only its own stretch of most indexes.
        new = sorted(self.plan.new, key=lambda stop: stop[1].start // SECOND)
        ids, outcome = reserve_ids(Stop, len(new)), self.plan.outcome() | {"new_reasons": self.names.new_reasons()}
        ended = [stop for stop in zip(ids, new, strict=True) if stop[1][1].end is not None]
        # Even unseen, an open stop would take the place of one that somebody logs.
        add_open = self._adding([stop for stop in zip(ids, new, strict=True) if stop[1][1].end is None])

        def finish() -> None:
            self._check_and_add_names()
            # Changes go first, since they may close the open stop whose place a new one takes.
            self._change_stops()
            add_open()
            self._mark_outdated()
            self._save_record(outcome)
            along()

        app_modules("reactions")  # Loading them would otherwise take most of the last transaction.
        write_whole(ids, self._parts(ended), finish)
        self.progress(len(self.written), len(self.written))

    def _parts(self, stops: list[_NewStop]) -> Iterator[Callable[[], None]]:
        size = part_size(len(stops))
        for done in range(0, len(stops), size):
            self.progress(done, len(self.written))
            yield self._adding(stops[done : done + size])

    def _adding(self, stops: list[_NewStop]) -> Callable[[], None]:
        template = Stop(logged_by=self.actor.user, logged_via=self.actor.via, logged_at=self.moment)  # type: ignore[misc]
        others = dict(zip(bulk.columns_of(Stop), bulk.column_values(template), strict=True))
        shared = {column: value for column, value in others.items() if column not in _OWN_COLUMNS}
        rows = [(pk, key, *self.names.row(values), *shared.values()) for pk, (key, values) in stops]
        return partial(self._add, (*_OWN_COLUMNS, *shared), rows)

    def _add(self, columns: Sequence[str], rows: list[tuple[Any, ...]]) -> None:
        if rows:
            bulk.insert(Stop, columns, rows)
            bulk.record_history(bulk.with_ids(Stop, [row[0] for row in rows]), "+", self.actor, self.moment)

    def _updates(self) -> list[tuple[tuple[str, ...], list[list[Any]]]]:
        """Rows by the columns that they change, since each column that is set costs its indexes. Open stops last."""
        groups = defaultdict(list)
        for stop, after in self.plan.changes:
            differing = tuple(name for name, old, new in zip(COLUMNS, stop.values, after, strict=True) if old != new)
            groups[after.end is None, differing].append((*self.names.row(after), stop.pk))
        updates = []
        for (_is_open, differing), rows in sorted(groups.items()):
            columns = tuple({*differing, *(other for name in differing for other in _FOLLOWERS.get(name, ()))})
            places = [*map(COLUMNS.index, columns), -1]
            updates.append((columns, [[row[place] for place in places] for row in rows]))
        return [(columns, rows) for columns, rows in updates if columns]

    def _check_and_add_names(self) -> None:
        plan = self.plan
        check_unchanged(self.site, plan.mark, self.written, self.changed, moment=self.moment, via=self.actor.via)
        if not plan.site.pk:
            save_site(self.site, actor=self.actor)
        self.names.store(self.actor, self.moment)

    def _change_stops(self) -> None:
        for columns, rows in self.updates:
            if bulk.update_stops(columns, rows) != len(rows):
                raise LogChangedError
        if self.changed:
            bulk.record_history(bulk.with_ids(Stop, sorted(self.changed)), "~", self.actor, self.moment)

    def _mark_outdated(self) -> None:
        machines, new = self.names.machines, set(self.plan.new_machines)
        mark_outdated(machines[code] for code in new)
        # Those of one month share a mark, since a call for each of many machines would hold the lock for long.
        by_month = defaultdict(list)
        for code in self.earliest.keys() - new:
            by_month[self.earliest[code] // (30 * DAY)].append(code)
        for codes in by_month.values():
            mark_outdated(map(machines.__getitem__, codes), to_datetime(min(map(self.earliest.__getitem__, codes))))

    def _save_record(self, outcome: dict[str, Any]) -> None:
        record, starts = self.record, self.plan.records.start
        record.site, record.state, record.stored_at = self.site, ImportState.DONE, self.moment
        record.outcome, record.added_names = outcome, self.names.added
        record.first_start, record.last_start = to_datetime(starts.min()), to_datetime(starts.max())
        record.save()
