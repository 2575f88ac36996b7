"""The box with which a page leads: the task in one line, one reason, and what can be done about it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from django.urls import reverse

from cmms.accounts.pages import Link
from cmms.advice.adoption import adopted_plan
from cmms.advice.forms import CostsForm
from cmms.advice.links import subject_url
from cmms.advice.study import Study
from cmms.reports.advice import MachineAdvice, Subject, Task, Wording, describe_task
from cmms.reports.advice.task_wording import TaskWording
from cmms.work.models import Plan
from reliability.policy import PlanChange


@dataclass(frozen=True)
class CardTask:
    words: TaskWording
    url: str
    adopt_url: str
    """Empty where a plan already says this, or there is no future in which to follow it."""
    plan: Link | None


@dataclass(frozen=True)
class Card:
    advice: MachineAdvice
    wording: Wording
    tasks: list[CardTask]
    also: Callable[[], list[Link]]
    """The tools and reasons that pay. Only the page that names them waits for their advice."""
    plan: Link | None
    """The plan that the advice compares with, where it has no task."""
    adopted: Plan | None
    url: str
    costs_form: CostsForm | None
    """Where the advice had to do without the costs."""
    costs_url: str


def card(study: Study) -> Card:
    advice = study.advice

    def url(page: str, subject: Subject = study.subject, **query: str) -> str:
        return subject_url(f"advice:{page}", study.machine.pk, subject.kind, subject.name, **query)

    def shown(task: Task) -> CardTask:
        adoptable = advice.yearly_hours and not (task.plan and task.change is PlanChange.KEEP)
        hours = str(max(round(float(f"{task.every_hours:.3g}")), 1))
        adopt_url = url("adopt", task.subject, hours=hours) if adoptable else ""
        return CardTask(describe_task(task), url("machine", task.subject), adopt_url, _plan_link(task))

    @cache
    def also() -> list[Link]:
        tasks = () if study.subject.name else study.adviser.also()
        return [Link(describe_task(task).headline, url("machine", task.subject)) for task in tasks]

    asks = study.wording.costs and not advice.costs.in_money and study.subject.kind != "tool"
    return Card(
        advice=advice,
        wording=study.wording,
        tasks=[shown(task) for task in advice.tasks],
        also=also,
        plan=None if advice.tasks else _plan_link(advice),
        adopted=adopted_plan(study.of_lead),
        url=url("machine"),
        costs_form=CostsForm(**CostsForm.options(study)) if asks else None,
        costs_url="" if study.subject.kind == "tool" else url("costs"),
    )


def _plan_link(about: Task | MachineAdvice) -> Link | None:
    return Link(about.plan.name, reverse("work:plan", args=[about.plan.id])) if about.plan else None
