"""The three things to do next."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from django.utils.translation import gettext as _

from cmms.core import formats
from cmms.reports.advice import MachineAdvice, describe
from cmms.reports.brief.names import short, short_title
from cmms.reports.document import Block, Notice, Paragraph, Section, Tone
from cmms.reports.report import MachineReport, Report
from cmms.reports.sections import ranked
from cmms.reports.sections.advice import decision_lines
from cmms.reports.terms import loss_name

_STEPS = 3


class _NextStep(NamedTuple):
    subject: str
    action: str
    why: str = ""
    tone: Tone = "info"


def next_section(report: Report) -> Section:
    steps: dict[str, _NextStep] = {}
    for step in _candidates(report):
        steps.setdefault(step.subject, step)
        if len(steps) == _STEPS:
            break
    blocks: list[Block] = [
        Notice(f"{place}. {step.subject}: {short(step.action, 110)}", [step.why] if step.why else [], step.tone)
        for place, step in enumerate(steps.values(), 1)
    ]
    nothing = Paragraph(_("The log shows nothing that calls for a change."))
    return Section(_("What to do next"), blocks or [nothing], key="next")


def _candidates(report: Report) -> Iterator[_NextStep]:
    """The most pressing first. The costliest breakdowns keep a place, however many changes of plan are advised."""
    in_service = [p for p in ranked(report) if p.covered and p.machine.in_service_on(report.period.last_day)]
    advised = [(part, part.advice) for part in in_service if part.advice]
    changes = sorted((pair for pair in advised if pair[1].calls_for_change), key=lambda pair: _urgency(pair[1]))
    broken = sorted((part for part in in_service if part.figures.hours.repair), key=lambda p: -p.figures.hours.repair)

    yield from (_follow(*pair) for pair in changes[: _STEPS - 1])
    for part in broken[:1]:
        yield _follow(part, part.advice) if part.advice and part.advice.calls_for_change else _look_into(part)
    yield from (_follow(*pair) for pair in changes)
    yield from (_follow(part, advice) for part, advice in advised if advice.overdue)
    for part, advice in advised:
        if advice.repeats:
            yield _NextStep(
                short_title(part.machine), _("Check the repairs that did not hold"), describe(advice).repeats
            )
        elif advice.trend and advice.trend.clearly_worsening:
            yield _NextStep(short_title(part.machine), _("Find out why it fails more and more often"))
    if report.work and report.work.overdue:
        yield _NextStep(_("Work orders"), _("Catch up on those overdue (%(count)d)") % {"count": report.work.overdue})
    yield from map(_look_into, broken)


def _urgency(advice: MachineAdvice) -> tuple[bool, float, date]:
    """Only savings in money compare between machines."""
    saving = advice.saving_per_year.estimate if advice.saving_per_year and advice.costs.in_money else 0
    return not advice.tasks, -(saving or 0), advice.due or date.max


def _follow(part: MachineReport, advice: MachineAdvice) -> _NextStep:
    why = " ".join(decision_lines(advice))
    return _NextStep(short_title(part.machine), describe(advice).headline, why, "warn" if advice.overdue else "info")


def _look_into(part: MachineReport) -> _NextStep:
    why = _("Breakdowns took %(hours)s.") % {"hours": formats.hours(part.figures.hours.repair)}
    if cause := next((loss for loss in part.by_reason if loss.category == "repair" and loss.name and loss.hours), None):
        values = {"reason": short(loss_name(cause)), "hours": formats.hours(cause.hours)}
        why += " " + _("Start with its largest cause: %(reason)s (%(hours)s).") % values
    return _NextStep(short_title(part.machine), _("Look into its breakdowns"), why)
