"""The advice in plain words, in the active language."""

from dataclasses import dataclass

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from cmms.core import formats
from cmms.reports.advice.amounts import interval, plain, probability, share
from cmms.reports.advice.caveats import assumptions, cautions, cost_basis, rests_on_lives
from cmms.reports.advice.result import COVERED, ESTIMATED_TIMES, RETIRED, FailureForecast, MachineAdvice
from cmms.reports.advice.task_wording import TaskWording, describe_task
from cmms.reports.terms import listed
from reliability.policy import Action, Advice, EarlyRepeats, Finding, PlanChange

_LENDERS_NAMED = 10


@dataclass(frozen=True)
class Wording:
    """Whole sentences; one that does not apply is empty. The headline has no full stop."""

    headline: str
    reason: str
    tasks: tuple[TaskWording, ...]
    dropped: tuple[str, ...]
    also: str
    repeats: str
    borrowed: str
    costs: str
    """Also the first of the assumptions."""
    grounds: str
    forecast: str
    cautions: tuple[str, ...]
    assumptions: tuple[str, ...]

    @property
    def lead(self) -> tuple[str, ...]:
        """What follows the headline in a report or a mail."""
        first = [" ".join(filter(None, (task.due, task.saving, task.trial))) for task in self.tasks[:1]]
        further = (task.in_full for task in self.tasks[1:])
        notes = (self.also, self.repeats, *self.cautions, self.borrowed, self.costs)
        return tuple(filter(None, (self.reason, *first, *further, *self.dropped, *notes)))

    @property
    def background(self) -> tuple[str, ...]:
        """The figures one step behind the decision."""
        first = [sentence for task in self.tasks[:1] for sentence in (task.saving_range, task.counting)]
        return tuple(filter(None, (self.grounds, *first, self.forecast)))


def describe(advice: MachineAdvice) -> Wording:
    tasks = tuple(map(describe_task, advice.tasks))
    headline, reason = (tasks[0].headline, tasks[0].reason) if tasks else _without_task(advice)
    also = "; ".join(describe_task(task).headline for task in advice.also)
    overhaul = bool(advice.lead and advice.lead.is_overhaul)
    return Wording(
        headline=headline,
        reason=reason,
        tasks=tasks,
        dropped=tuple(map(_dropped, advice.dropped)),
        also=_("Separately, this pays: %(tasks)s.") % {"tasks": also} if also else "",
        repeats=_repeats(advice.repeats.found) if advice.repeats else "",
        borrowed=_borrowed(advice.borrowed_from),
        costs=cost_basis(advice.costs, overhaul=overhaul) if rests_on_lives(advice) else "",
        grounds=_grounds(advice),
        forecast=_forecast(advice.forecast) if advice.forecast else "",
        cautions=tuple(cautions(advice)),
        assumptions=(*assumptions(advice), *filter(None, [_borrowed(advice.borrowed_from)])),
    )


def _without_task(advice: MachineAdvice) -> tuple[str, str]:
    policy = advice.policy
    if policy is None or advice.withheld:
        return _withheld(advice.withheld)
    if policy.change is PlanChange.DROP and policy.present:
        headline = _("Repair on failure: maintenance every %(hours)s operating hours shows no gain")
        return headline % {"hours": interval(policy.present.interval)}, _why_repair(advice, policy)
    if policy.action is Action.RUN_TO_FAILURE:
        return _("Repair on failure"), _why_repair(advice, policy)
    if policy.finding is Finding.WORSENING and advice.trend and advice.trend.clearly_worsening:
        headline = _("Keep logging, and look for the cause: failures are becoming more frequent")
    elif policy.finding is Finding.WORSENING:  # enough to rule out "repair on failure", but no clear trend
        headline = _("Keep logging: failures may be becoming more frequent")
    elif policy.present:
        headline = _("Keep logging, and maintain as now meanwhile")
    elif policy.finding is Finding.TOO_FEW_FAILURES:
        headline = _("Keep logging: too few failures to tell yet")
    else:
        headline = _("Keep logging: not clear yet whether maintenance pays")
    return headline, _what_is_missing(advice, policy)


def _dropped(advice: MachineAdvice) -> str:
    name = advice.subject.shown or _("Whole machine")
    return f"{name}: {_without_task(advice)[0]}."


def _withheld(finding: str) -> tuple[str, str]:
    return {
        ESTIMATED_TIMES: (
            _("No advice: the log has no clock times"),
            _(
                "The log gives dates but no clock times, and the failures are close together. Spread evenly over their "
                "days, they would look like wear-out even if they were random. Log the time at which each stop starts."
            ),
        ),
        RETIRED: (_("No advice: the machine is retired"), _("Its history still helps the machines of its type.")),
        COVERED: (_("No task of its own"), _("The machine's other maintenance already covers it.")),
    }[finding]


def _why_repair(advice: MachineAdvice, policy: Advice) -> str:
    if advice.subject.kind == "machine" and not advice.names_components:
        return _("Renewing the whole machine shows no gain. Logging which component fails may show more.")
    if advice.subject.kind == "machine":
        return _("Neither renewing the whole machine nor replacing a component shows a gain.")
    if policy.finding is Finding.MAINTENANCE_NOT_CHEAPER:
        return _("Replacing it early costs as much as its failure, or more.")
    if policy.finding is Finding.SAVING_TOO_SMALL:
        return _("It wears, but too little for any interval to pay at these costs.")
    return _("The risk of failure does not rise with the hours run, so replacing it early shows no gain.")


def _what_is_missing(advice: MachineAdvice, policy: Advice) -> str:
    if advice.suspect:
        return _("Renewing the whole machine shows no gain, but %(name)s may wear out. More failures will tell.") % {
            "name": advice.suspect.name
        }
    match policy.finding:
        case Finding.TOO_FEW_FAILURES:
            return ngettext(
                "Up to %(missing)s more run from a repair or renewal to the next failure is needed.",
                "Up to %(missing)s more runs from a repair or renewal to the next failure are needed.",
                policy.missing_failures,
            ) % {"missing": policy.missing_failures}
        case Finding.WORSENING:
            return _("No overhaul is shown to pay at these costs yet, but repairs alone may not be enough.")
        case Finding.AGEING_UNCERTAIN:
            return _("The machine may be ageing, which would call for a periodic overhaul. A longer log will tell.")
        case Finding.SAVING_UNCERTAIN:
            return _("The failures show wear-out, but not yet that maintenance would pay. More failures will tell.")
        case Finding.NO_MODEL_FITS if advice.subject.kind == "machine" and not advice.names_components:
            return _("No model fits these failures, as when causes are mixed. Log which component fails.")
        case Finding.NO_MODEL_FITS:
            return _("No model fits these failures, as when causes are mixed. Name the causes more finely.")
        case _:
            return _("The failures neither show wear-out nor rule it out. More failures will tell.")


def _grounds(advice: MachineAdvice) -> str:
    policy = advice.policy
    if policy is None or policy.wear_out_probability is None:
        return ""
    values = {"count": formats.number(advice.completed_lives), "wear": probability(policy.wear_out_probability)}
    if advice.lead and advice.lead.is_overhaul:
        wording = _("Runs to failure: %(count)s. The probability of ageing is %(ageing)s.")
        return wording % {**values, "ageing": probability(policy.ageing_probability)}
    return _("Runs to failure: %(count)s. The probability of wear-out is %(wear)s.") % values


def _repeats(found: EarlyRepeats) -> str:
    return _(
        "%(count)s of %(repairs)s repairs were followed by another failure within %(hours)s operating hours, far more "
        "than chance explains. Check whether they removed the cause."
    ) % {"count": formats.number(found.count), "repairs": formats.number(found.repairs), "hours": plain(found.within)}


def _borrowed(codes: tuple[str, ...]) -> str:
    wording = _("The advice borrows the history of machines of the same type: %(codes)s.")
    return wording % {"codes": listed(codes, _LENDERS_NAMED)} if codes else ""


def _forecast(forecast: FailureForecast) -> str:
    failures = forecast.failures
    return _(
        "Failures expected in %(month)s if nothing changes: %(count)s (%(confidence)s range %(lower)s to %(upper)s)."
    ) % {
        "month": formats.month(forecast.month),
        "count": plain(failures.estimate),
        "confidence": share(failures.confidence),
        "lower": formats.number(failures.lower),
        "upper": formats.number(failures.upper),
    }
