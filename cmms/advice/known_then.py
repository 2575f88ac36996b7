"""What was known, beside a subject's own lives, when each of them began. A replay may use no more."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from cmms.advice.study import Study, same_type
from cmms.figures.packed_logs import packed_records
from cmms.plant.from_database import stored_plant
from cmms.reports.advice import MachineHistory, Subject
from cmms.reports.advice.context import ENOUGH_ALONE, lends
from cmms.reports.advice.judge import RIVAL_KINDS
from cmms.reports.advice.lives import Lives
from reliability.policy import FAILURES_FOR_A_PLAN, LifeHistory, TypePool

_POOL_GROWTH = 1.2


class KnownThen:
    """Ask about the lives in their order, by their index in `study.lives.history`."""

    def __init__(self, study: Study) -> None:
        self._study, self._judge = study, study.adviser.judge
        self._pooled, self._pool = 0, TypePool({})

    def pool_at(self, life: int) -> TypePool | None:
        """It is built anew when the others' lives have grown by a fifth, so it may know less than was known."""
        if self._study.lives.history.failed[:life].sum() >= ENOUGH_ALONE:
            return None
        moment = self._began(life)
        known = {code: int(lives.ended[lives.places].searchsorted(moment)) for code, lives in self._theirs.items()}
        if sum(known.values()) > _POOL_GROWTH * self._pooled:
            self._pooled = sum(known.values())
            self._pool = TypePool({code: _first(self._theirs[code].history, n) for code, n in known.items() if n})
        return self._pool if self._pooled else None

    def rivals_at(self, life: int) -> int:
        """How many subjects of its kind had failed often enough, here or in the type, to look worn by chance."""
        kind, moment = self._study.subject.kind, self._began(life)
        if kind not in RIVAL_KINDS:
            return 0
        return sum(self._had_failed_enough(subject, moment) for subject in self._judge.known(kind))

    def _had_failed_enough(self, subject: Subject, moment: int) -> bool:
        def failures(lives: Lives) -> int:
            return int(np.count_nonzero(lives.failed & (lives.ended <= moment)))

        own = failures(self._study.history.observed.lives(subject))
        if own >= FAILURES_FOR_A_PLAN:
            return True
        return own + sum(map(failures, self._lent(subject).values())) >= FAILURES_FOR_A_PLAN

    def _began(self, life: int) -> int:
        own = self._study.lives
        return int(own.ended[own.places[life - 1]])

    @cached_property
    def _theirs(self) -> dict[str, Lives]:
        return self._lent(self._study.subject)

    def _lent(self, subject: Subject) -> dict[str, Lives]:
        others = [other for other in self._others if lends(other, subject)] if self._judge.pools(subject) else []
        every = {other.record.machine.code: other.lives(other.spelt_here(subject) or subject) for other in others}
        return {code: lives for code, lives in every.items() if not lives.withheld}

    @cached_property
    def _others(self) -> list[MachineHistory]:
        machine, own = self._study.machine, self._study.history
        others = same_type(machine)
        records = packed_records(stored_plant(machine.site, others), own.record.as_of) if others else ()
        return [MachineHistory(record, own.until).observed for record in records]


def _first(history: LifeHistory, count: int) -> LifeHistory:
    running = history.running and count == len(history)
    return replace(history, times=history.times[:count], failed=history.failed[:count], running=running)
