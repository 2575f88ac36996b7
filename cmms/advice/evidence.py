"""Would the advice have been right, and was it? A replay of the history, and the time before and after a change."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import date

import numpy as np

from cmms.advice.adoption import adopted_plan
from cmms.advice.known_then import KnownThen
from cmms.advice.study import Study
from cmms.reports.advice import Subject
from cmms.work.models import Plan
from reliability.clock import HOUR, instant, local_date, midnight
from reliability.errors import NoEstimateError
from reliability.policy import (
    CostChange,
    PolicyReplay,
    SafeIntervalReplay,
    Tally,
    compare_costs,
    replay_advice,
    replay_safe_interval,
)


@dataclass(frozen=True)
class DatedAdvice:
    """What the advice would have been from a day on."""

    day: date
    action: str
    interval_hours: float | None


@dataclass(frozen=True)
class BeforeAndAfter:
    day: date
    plan: Plan | None
    """The plan whose adoption divides the history; None where the reader chose the day."""
    change: CostChange | None
    """None while the machine has not run both before and after."""


@dataclass(frozen=True)
class AdviceEvidence:
    subject: Subject
    safe_interval: SafeIntervalReplay | None
    replay: PolicyReplay | None
    revisions: tuple[DatedAdvice, ...]
    comparison: BeforeAndAfter | None


def evidence(study: Study, changed_on: date | None = None) -> AdviceEvidence:
    """The history is divided at `changed_on`, by default where advice on this subject was adopted."""
    lives, costs = study.lives, study.advice.costs
    ended = lives.ended[lives.places]
    safe = replay = None
    with suppress(NoEstimateError):
        safe = replay_safe_interval(study.times_between_failures)
    # Today's plan stood through the history only if advice has not changed it. Otherwise the log's rhythm tells.
    planned = [one.practice for one in study.adviser.judge.practices(study.subject) if not one.plan.adopted_at]
    if study.advice.policy:
        known = KnownThen(study)
        with suppress(NoEstimateError):
            replay = replay_advice(
                lives.history,
                maintenance_cost=costs.maintenance,
                failure_cost=costs.failure,
                overhaul_cost=costs.overhaul,
                present=planned[0] if planned else None,
                pool_at=known.pool_at,
                rivals_at=known.rivals_at,
            )
    zone = study.history.record.plant.zone
    revisions = tuple(
        DatedAdvice(local_date(ended[revision.first_life - 1], zone), revision.action.value, revision.interval)
        for revision in (replay.revisions if replay else ())
    )
    return AdviceEvidence(study.subject, safe, replay, revisions, _comparison(study, changed_on))


def _comparison(study: Study, changed_on: date | None) -> BeforeAndAfter | None:
    history, costs, zone = study.history, study.advice.costs, study.history.record.plant.zone
    plan = None if changed_on else adopted_plan(study)
    if changed_on:
        moment = midnight(changed_on, zone)
    elif plan and plan.adopted_at:
        moment = instant(plan.adopted_at)
    else:
        return None
    before, after = _tally(study, history.ledger.start, min(moment, history.end)), _tally(study, moment, history.end)
    change = None
    if before.hours and after.hours:
        change = compare_costs(before, after, maintenance_cost=costs.maintenance, failure_cost=costs.failure)
    return BeforeAndAfter(local_date(moment, zone), plan, change)


def _tally(study: Study, start: int, end: int) -> Tally:
    failures, maintenances = (
        int(np.count_nonzero((events.start >= start) & (events.start < end)))
        for events in (study.lives.failures, study.lives.maintenances)
    )
    return Tally(int(study.history.ledger.operating.within(start, end)) / HOUR, failures, maintenances)
