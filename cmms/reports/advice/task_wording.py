"""A task in plain words, in the active language."""

from dataclasses import dataclass

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from cmms.core import formats
from cmms.reports.advice.amounts import interval, saving_values
from cmms.reports.advice.lives import Subject
from cmms.reports.advice.result import Task
from reliability.policy import Finding, IntervalCounting, PlanChange
from reliability.policy.advice import SURE


@dataclass(frozen=True)
class TaskWording:
    """Whole sentences; one that does not apply is empty. The headline has no full stop."""

    headline: str
    reason: str
    due: str
    saving: str
    saving_range: str
    counting: str
    trial: str

    @property
    def in_full(self) -> str:
        return " ".join(filter(None, (f"{self.headline}.", self.due, self.saving, self.trial)))


def describe_task(task: Task) -> TaskWording:
    saving, saving_range = _saving(task)
    fixed = task.counting is IntervalCounting.FIXED
    return TaskWording(
        headline=task_line(task.subject, task.change, task.every_hours, task.present_hours, overhaul=task.is_overhaul),
        reason=_reason(task),
        due=_due(task),
        saving=saving,
        saving_range=saving_range,
        counting=_("Repairs do not restart the count.")
        if fixed
        else _("The count restarts at each repair or renewal."),
        trial=_trial(task),
    )


def task_line(subject: Subject, change: str, hours: float, present: float | None, *, overhaul: bool) -> str:
    """From plain values, since the ranking stores no more."""
    values = {"name": subject.shown, "hours": interval(hours), "present": interval(present or 0)}
    replaced = subject.kind in ("component", "tool")
    if change == PlanChange.KEEP:
        wording = _("Keep the present interval of %(hours)s operating hours")
    elif change == PlanChange.LENGTHEN:
        wording = _("Try every %(hours)s operating hours instead of %(present)s")
    elif replaced and present:
        return _("Replace %(name)s every %(hours)s operating hours instead of %(present)s") % values
    elif replaced:
        return _("Replace %(name)s every %(hours)s operating hours") % values
    elif overhaul and present:
        wording = _("Overhaul every %(hours)s operating hours instead of %(present)s")
    elif overhaul:
        wording = _("Overhaul every %(hours)s operating hours")
    elif present:
        wording = _("Maintain every %(hours)s operating hours instead of %(present)s")
    else:
        wording = _("Maintain every %(hours)s operating hours")
    return f"{subject.shown}: {wording % values}" if subject.name else wording % values


def plan_name(task: Task) -> str:
    """Without the interval, which can change."""
    if task.subject.kind in ("component", "tool"):
        return _("Replace %(name)s") % {"name": task.subject.name}
    return _("Periodic overhaul") if task.is_overhaul else ""


def _reason(task: Task) -> str:
    if task.policy.finding is Finding.REQUIRED:
        return {
            "law": _("The plan is required by law, so the advice never lengthens or drops it."),
            "safety": _("The plan is required for safety, so the advice never lengthens or drops it."),
            "warranty": _("The plan is required by a warranty, so the advice never lengthens or drops it."),
        }[task.plan.required_by if task.plan else "law"]
    if task.change is PlanChange.LENGTHEN:
        return _("So few failures come between maintenances that a longer interval is very likely cheaper.")
    if task.change is PlanChange.KEEP:
        return _("This maintenance pays, and no other interval is clearly cheaper.")
    if task.is_overhaul and (task.policy.ageing_probability or 0) < SURE:
        return _("The machine may well be ageing, and to miss that would cost more than a needless overhaul.")
    if task.is_overhaul:
        return _("The machine ages: repairs do not make it as good as new, so failures come ever faster.")
    if (task.policy.wear_out_probability or 0) < SURE:
        return _("It probably wears out: the risk of failure seems to rise with the hours run.")
    return _("It wears out: the risk of failure rises with the hours run.")


def _due(task: Task) -> str:
    if task.age_hours is None:
        return _("There is no due date until the first repair or renewal is logged.")
    if task.due is None:
        return _("There is no due date, as the calendar does not have enough shifts ahead.")
    if task.overdue:
        wording = _("It is overdue: do it on the next shift, on %(day)s.")
    elif task.age_hours >= task.every_hours:
        wording = _("The plan is new, and its first job is due on the next shift, on %(day)s.")
    else:
        wording = _("Next due on %(day)s.")
    return wording % {"day": formats.day(task.due)}


def _saving(task: Task) -> tuple[str, str]:
    """Assumed costs give no amount, so the saving is then a share."""
    kept = task.policy.change is PlanChange.KEEP
    if task.saving_per_year and task.costs.basis != "assumed":
        values = saving_values(task.saving_per_year, task.costs)
        wording = _("It saves about %(amount)s a year.")
        if kept:
            wording = _("Against repairs alone, it saves about %(amount)s a year.")
    elif task.saving_share:
        values = saving_values(task.saving_share)
        wording = _("It saves about %(amount)s of what these failures and their maintenance cost.")
        if kept:
            wording = _("It costs about %(amount)s less than repairs alone.")
    else:
        return "", ""
    if ((task.saving_share and task.saving_share.lower) or 0) < 0:
        wording += " " + _("A loss is not ruled out yet.")
    return wording % values, _("The %(confidence)s range of the saving is %(lower)s to %(upper)s.") % values


def _trial(task: Task) -> str:
    trial = task.policy.trial
    if trial is None or task.present_hours is None:
        return ""
    values = {"hours": interval(trial.hours), "present": interval(task.present_hours), "count": trial.most_failures}
    if not trial.most_failures:
        return _("This is a trial: go back to %(present)s h at any failure in the next %(hours)s h.") % values
    wording = ngettext(
        "This is a trial: go back to %(present)s h after more than %(count)s failure in the next %(hours)s h.",
        "This is a trial: go back to %(present)s h after more than %(count)s failures in the next %(hours)s h.",
        trial.most_failures,
    )
    return wording % values
