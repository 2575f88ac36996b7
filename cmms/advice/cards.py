"""The box with which a page leads: the advice in words, and what can be done about it."""

from dataclasses import dataclass

from cmms.advice.adoption import adopted_plan
from cmms.advice.freshness import ranked
from cmms.advice.links import subject_url
from cmms.advice.models import Action, RankedAdvice
from cmms.advice.study import Study
from cmms.reports.advice import MachineAdvice, Wording, describe
from cmms.work.models import Plan

_PARTS_NAMED = 5


@dataclass(frozen=True)
class Card:
    advice: MachineAdvice
    wording: Wording
    plan: Plan | None
    adopt_url: str
    """Empty where there is no interval to adopt, or no future in which to follow it."""
    worn_parts: list[RankedAdvice]
    """From the stored ranking, so that "maintenance will not help" never hides a component that it would help."""


def card(study: Study, advice: MachineAdvice) -> Card:
    url = ""
    if advice.interval_hours is not None and advice.yearly_hours:
        hours = str(max(round(advice.interval_hours), 1))
        url = subject_url("advice:adopt", study.machine.pk, study.subject.kind, study.subject.name, hours=hours)
    parts = ranked(study.history.record.as_of).filter(machine=study.machine, action=Action.MAINTAIN).exclude(name="")
    worn = [] if study.subject.name else list(parts[:_PARTS_NAMED])
    return Card(advice, describe(advice, study.safe_interval), adopted_plan(study), url, worn)
