"""The box with which a page leads: the advice in words, and what can be done about it."""

from dataclasses import dataclass

from cmms.accounts.pages import Link
from cmms.advice.adoption import adopted_plan
from cmms.advice.links import subject_url
from cmms.advice.study import Study
from cmms.reports.advice import MachineAdvice, Wording, describe
from cmms.reports.advice.build import worn_parts
from cmms.work.models import Plan


@dataclass(frozen=True)
class Card:
    advice: MachineAdvice
    wording: Wording
    plan: Plan | None
    adopt_url: str
    """Empty where there is no interval to adopt, or no future in which to follow it."""
    worn_parts: list[Link]


def card(study: Study, advice: MachineAdvice) -> Card:
    url = ""
    if advice.interval_hours is not None and advice.yearly_hours:
        hours = str(max(round(advice.interval_hours), 1))
        url = subject_url("advice:adopt", study.machine.pk, study.subject.kind, study.subject.name, hours=hours)
    parts = [] if study.subject.name else [part.subject for part in worn_parts(study.history)]
    worn = [Link(part.name, subject_url("advice:machine", study.machine.pk, part.kind, part.name)) for part in parts]
    return Card(advice, describe(advice, study.safe_interval), adopted_plan(study), url, worn)
