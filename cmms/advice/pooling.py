"""Whose lives the advice borrows: the machines of one type, side by side."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

from cmms.advice.study import Study, same_type
from cmms.plant.models import Machine
from cmms.reports.advice import MachineAdvice
from reliability.errors import NoEstimateError
from reliability.life import LifeData, compare_lives
from reliability.policy import LifeHistory
from reliability.results import Verdict

Outcome = Literal["pooled", "different", "untestable", "alone", "self_sufficient"]


@dataclass(frozen=True)
class Member:
    machine: Machine
    completed_lives: int
    censored_lives: int
    hours: float
    left_out: bool
    """Its log has no clock times, or does not name such subjects."""


@dataclass(frozen=True)
class Pool:
    outcome: Outcome
    members: tuple[Member, ...]
    machines_of_type: int
    test: Verdict | None = None
    """For the reader alone: no test decides whether to pool."""
    advice: MachineAdvice | None = None
    """The machine's one advice, where it borrows or has no need to."""


def pool(study: Study) -> Pool:
    machines = [study.machine, *same_type(study.machine)]
    of_type = study.context.type_lives(study.history.record.machine)
    own = None if study.lives.withheld else study.lives.history
    histories = [own, *(of_type.history(other.code, study.subject) if of_type else None for other in machines[1:])]
    members = tuple(map(_member, machines, histories))
    if len(machines) == 1:
        return Pool("alone", members, 1)
    test = None
    with suppress(NoEstimateError):
        test = compare_lives([LifeData.from_times(one.times, one.failed) for one in histories if one])
    outcome = _outcome(study, members)
    return Pool(
        outcome, members, len(machines), test, study.advice if outcome in ("pooled", "self_sufficient") else None
    )


def _outcome(study: Study, members: tuple[Member, ...]) -> Outcome:
    if study.advice.borrowed_from:
        return "pooled"
    if study.advice.policy is None:
        return "untestable"
    if study.adviser.judge.type_lives(study.subject) is None:
        return "self_sufficient"
    return "different" if any(member.hours for member in members[1:]) else "untestable"


def _member(machine: Machine, history: LifeHistory | None) -> Member:
    if history is None:
        return Member(machine, 0, 0, 0.0, left_out=True)
    failures = int(history.failed.sum())
    return Member(machine, failures, len(history) - failures, float(history.times.sum()), left_out=False)
