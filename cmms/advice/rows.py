"""The advice in short: a row for the machine and for each of its subjects."""

from typing import cast

from cmms.advice.models import AdviceAction, AdviceFinding, RankedAdvice, SavingUnit
from cmms.plant.models import Machine
from cmms.reports.advice import WHOLE_MACHINE, Adviser, MachineAdvice, Subject
from cmms.reports.advice.judge import Judge
from cmms.reports.advice.lives import SubjectKind
from reliability.policy import IntervalCounting, PlanChange

_UNITS = {"money": SavingUnit.MONEY, "hours": SavingUnit.HOURS, "none": SavingUnit.FAILURES}
# What calls for a change comes first.
_TIERS = [*SavingUnit.values, PlanChange.DROP, PlanChange.KEEP, AdviceAction.RUN_TO_FAILURE, AdviceAction.COLLECT_DATA]
_UNRANKED = (AdviceFinding.TOO_FEW_FAILURES, AdviceFinding.ESTIMATED_TIMES, AdviceFinding.COVERED)


def ranking_rows(machine: Machine, adviser: Adviser) -> list[RankedAdvice]:
    """Without the subjects that have too little to go on, and the reasons that only repeat the machine's tasks."""
    advice, whole = adviser.about(detail=False), adviser.alone(WHOLE_MACHINE, detail=False)
    own = _row(machine, whole if whole.tasks else advice)
    own.repeats_a_task = bool(advice.tasks and not whole.tasks)
    tasks = {task.subject for task in advice.tasks}
    subjects = [one for one in adviser.subjects() if one.kind != "reason" or not tasks or one in tasks]
    rows = (_row(machine, adviser.alone(subject, detail=False)) for subject in subjects)
    return [own, *(row for row in rows if row.finding not in _UNRANKED)]


def follow_rows(machine_id: int, judge: Judge) -> list[RankedAdvice]:
    """The stored rows, with the due dates that the log gives now."""
    rows = list(RankedAdvice.objects.filter(machine=machine_id))
    for row in rows:
        if row.interval_hours is not None:
            subject = Subject(cast("SubjectKind", row.task_kind), row.task_name)
            _age, row.due, row.overdue = judge.timing(subject, row.interval_hours, IntervalCounting(row.counting))
    return rows


def subject_rows(machine: Machine, adviser: Adviser) -> list[RankedAdvice]:
    """Unsaved rows for all the machine's components, reasons and tools, in the ranking's order."""
    rows = [_row(machine, adviser.alone(subject, detail=False)) for subject in adviser.subjects()]
    return sorted(rows, key=lambda row: (row.tier, -(row.worth or 0), -(row.completed_lives or 0)))


def _row(machine: Machine, advice: MachineAdvice) -> RankedAdvice:
    costs, saving, task = advice.costs, advice.saving_per_year, advice.lead
    unit, share = _UNITS[costs.unit], task.saving_share if task else None
    figures = (saving.estimate, saving.lower, saving.upper) if saving else (None, None, None)
    estimate, lower, upper = (None if figure is None else costs.in_shown_unit(figure) for figure in figures)
    tier = advice.change if advice.change in _TIERS else unit if task else advice.action
    return RankedAdvice(
        machine=machine,
        kind=advice.subject.kind,
        name=advice.subject.name,
        action=advice.action,
        finding=advice.finding,
        change=advice.change or "",
        counting=task.counting if task else "",
        task_kind=task.subject.kind if task else "",
        task_name=task.subject.name if task else "",
        completed_lives=advice.completed_lives,
        borrowed_from=list(advice.borrowed_from),
        interval_hours=advice.interval_hours,
        present_hours=task.present_hours if task else None,
        due=advice.due,
        overdue=advice.overdue,
        saving_per_year=estimate,
        saving_lower=lower,
        saving_upper=upper,
        saving_unit=unit,
        saving_share=share.estimate if share else None,
        tier=_TIERS.index(tier),
        worth=share.estimate if share and (unit == SavingUnit.FAILURES or tier == PlanChange.KEEP) else estimate,
    )
