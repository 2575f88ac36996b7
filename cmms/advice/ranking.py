"""Keeping the plant's ranking up to date, a type at a time."""

import logging
import math
import time
from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import asdict
from datetime import datetime
from functools import cached_property
from itertools import groupby

from django.db import IntegrityError, transaction
from django.db.models import QuerySet

from cmms.advice.freshness import FEW_BEHIND, RENEW_AFTER, UNKNOWN, Lenders, RankingState, digest, lenders_of
from cmms.advice.in_short import follow_in_short, short_rows
from cmms.advice.models import AdviceInShort, AdviceStamp, RankedAdvice
from cmms.advice.rows import follow_rows, ranking_rows
from cmms.core.sweeps import ItemErrors, SweepError
from cmms.core.text import match_key
from cmms.figures.freshness import machines_by_type, settings_digest
from cmms.figures.keys import edition
from cmms.figures.lives import advice_context
from cmms.figures.packed_logs import current_pack, record_of
from cmms.figures.refresh import refresh_due
from cmms.plant.models import Machine
from cmms.plant.spec import MachineSpec
from cmms.reports.advice import AdviceContext, Adviser, MachineHistory
from cmms.reports.advice.context import TypeLives
from cmms.reports.advice.plans import stored_plans
from reliability.clock import instant

_log = logging.getLogger(__name__)

_READER_SECONDS = 1.0


def refresh_all(now: datetime, only: Collection[int] | None = None) -> None:
    state = RankingState(now, RENEW_AFTER)
    _refresh_each(state.awaiting() if only is None else state.awaiting().filter(pk__in=only), state, now, may_lag=True)


def catch_up(machines: QuerySet[Machine], now: datetime) -> tuple[QuerySet[RankedAdvice], int]:
    """Spend a moment on these machines, so that the ranking fills even with no worker.

    Returns the ranking of all machines, and how many of these still await their place in it.
    """
    state, ids = RankingState(now), machines.values("pk")
    pending = set(state.awaiting().filter(pk__in=ids).values_list("pk", flat=True))
    behind = set(state.shown().filter(pk__in=ids).filter(pk__in=state.behind).values_list("pk", flat=True))
    few = len(pending | behind) <= FEW_BEHIND
    due = pending | behind if few else pending
    if not due:
        return state.ranked(), 0
    try:
        _refresh_each(Machine.objects.filter(pk__in=due), state, now, may_lag=not few, seconds=_READER_SECONDS)
    except SweepError as error:
        _log.warning("Some machines are not ranked: %s", error)
    state = RankingState(now)
    return state.ranked(), state.awaiting().filter(pk__in=ids).count()


def _refresh_each(
    machines: QuerySet[Machine], state: RankingState, now: datetime, *, may_lag: bool, seconds: float = math.inf
) -> None:
    deadline = time.monotonic() + seconds

    def type_of(machine: Machine) -> tuple[int, str]:
        return machine.site_id, match_key(machine.type)

    with ItemErrors() as errors:
        for _key, group in groupby(sorted(machines.only("site", "code", "type"), key=type_of), type_of):
            due = list(group)
            lending = _TypeLending(due[0], state.lenders.get(due[0].pk), now)
            for machine in due:
                if time.monotonic() < deadline:
                    with errors.catch(f"machine {machine.code}"):
                        _refresh(machine, now, lending, may_lag=may_lag)


class _TypeLending:
    """The lives of a machine's type, read when the first of its machines borrows."""

    def __init__(self, machine: Machine, known: Lenders | None, now: datetime) -> None:
        self._machine, self._known, self._now = machine, known, now

    @cached_property
    def lenders(self) -> Lenders:
        if self._known and self._known.lent_digest != UNKNOWN:
            return self._known
        site, pk = self._machine.site, self._machine.pk
        refresh_due(self._now, machines_by_type(site.machines.all()).get((site.pk, match_key(self._machine.type)), []))
        return lenders_of([pk], self._now).get(pk, Lenders())

    @cached_property
    def _context(self) -> AdviceContext:
        # The lenders are read before their lives, so a change that slips in between outdates the result.
        return advice_context(self._machine.site, [], self._now) if self.lenders.lent_digest else AdviceContext()

    def type_lives(self, machine: MachineSpec) -> TypeLives | None:
        return self._context.type_lives(machine)


def _refresh(listed: Machine, now: datetime, lending: _TypeLending, *, may_lag: bool) -> None:
    if (pack := current_pack(listed.pk, now)) is None:
        refresh_due(now, only=[listed.pk])
        pack = current_pack(listed.pk, now)
    if pack is None or pack.machine.type != listed.type:
        return
    machine, revision = pack.machine, pack.revision
    record, plans = record_of(pack, now), stored_plans([machine.pk])
    adviser = Adviser(MachineHistory(record, instant(now)), AdviceContext(plans, lending.type_lives))
    settings = digest(settings_digest(record.plant, record.machine), machine.type, plans.get(machine.code), edition())
    stamps = AdviceStamp.objects.filter(machine=machine)
    recent = stamps.filter(edition=edition(), computed_for__gt=now - RENEW_AFTER, computed_for__lte=now).first()
    stamp = recent if may_lag and recent and recent.lent_digest and recent.settings == settings else None
    zone = record.plant.zone
    renewing = not recent or recent.computed_for.astimezone(zone).date() != now.astimezone(zone).date()
    # Another runner may store the first stamp, or the machine may be gone.
    with suppress(IntegrityError):
        if stamp and lending.lenders.near(Lenders(stamp.lenders, stamp.lent_events, stamp.lent_digest)):
            _follow(stamp, revision, adviser, settings)
            return
        rows, short = ranking_rows(machine, adviser), short_rows(machine.pk, adviser, settings, renewing=renewing)
        values = {"revision": revision, "edition": edition(), "computed_for": now, "settings": settings}
        values |= {"type": machine.type, **asdict(lending.lenders if adviser.judge.borrows else Lenders())}
        with transaction.atomic():
            # Writing the stamp first makes two runners take turns, so its rows always belong to it.
            if not stamps.update(**values):
                AdviceStamp.objects.create(machine=machine, **values)
            _replace_rows(machine.pk, rows, short)


def _follow(stamp: AdviceStamp, revision: int, adviser: Adviser, settings: str) -> None:
    """Keep the estimates, which take the pools of the whole type, and let the due dates follow the log."""
    rows, short = follow_rows(stamp.machine_id, adviser.judge), follow_in_short(stamp.machine_id, adviser, settings)
    unchanged = AdviceStamp.objects.filter(pk=stamp.pk, revision=stamp.revision, computed_for=stamp.computed_for)
    with transaction.atomic():
        if unchanged.update(revision=revision, lent_digest=UNKNOWN):
            _replace_rows(stamp.machine_id, rows, short)


def _replace_rows(machine_id: int, rows: Iterable[RankedAdvice], short: Iterable[AdviceInShort]) -> None:
    RankedAdvice.objects.filter(machine=machine_id).delete()
    RankedAdvice.objects.bulk_create(rows)
    AdviceInShort.objects.filter(machine=machine_id).delete()
    AdviceInShort.objects.bulk_create(short)
