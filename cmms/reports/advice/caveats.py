"""What the advice assumes, and what in the data speaks against it."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from cmms.core import formats
from cmms.reports.advice.amounts import interval, money, plain, share
from cmms.reports.advice.costs import Costs
from cmms.reports.advice.result import MachineAdvice
from reliability.policy import Finding


def cost_basis(costs: Costs, *, overhaul: bool = False) -> str:
    if costs.in_money:
        values = {
            "failure": money(plain(costs.failure), costs.currency),
            "maintenance": money(plain((overhaul and costs.overhaul) or costs.maintenance), costs.currency),
        }
        if costs.basis == "measured":
            wording = _(
                "Costs from finished work orders, where none is entered: %(failure)s a failure, %(maintenance)s a "
                "maintenance."
            )
        elif overhaul and costs.overhaul:
            wording = _("Costs as entered: %(failure)s a failure, %(maintenance)s an overhaul.")
        else:
            wording = _("Costs as entered: %(failure)s a failure, %(maintenance)s a maintenance.")
        if overhaul and not costs.overhaul:
            wording += " " + _("An overhaul is taken to cost as much as a maintenance.")
        return wording % values
    if costs.basis == "downtime":
        return _(
            "Mean downtime stands in for the costs: %(failure)s h a failure, %(maintenance)s h a renewing maintenance."
        ) % {
            "failure": plain(costs.failure),
            "maintenance": plain(costs.maintenance),
        }
    return _(
        "The costs are not both known, so a failure is assumed to cost %(ratio)s times as much as a maintenance."
    ) % {"ratio": formats.number(costs.ratio)}


def cautions(advice: MachineAdvice) -> Iterator[str]:
    if advice.silent_since:
        yield _("Nothing is logged after %(day)s, so the advice rests on the time before that.") % {
            "day": formats.day(advice.silent_since)
        }
    if advice.gap and rests_on_lives(advice):
        yield _(
            "Nothing is logged from %(first)s to %(last)s. That time counts as running, so the advice may be wrong."
            " Fill in the log, or close the machine's calendar for those days."
        ) % {"first": formats.day(advice.gap[0]), "last": formats.day(advice.gap[1])}
    direction = advice.trend.direction if advice.trend else None
    clear = advice.trend and advice.trend.is_clear
    said = advice.finding == Finding.WORSENING or any(task.is_overhaul for task in advice.tasks)
    if direction == "worsening" and not said and clear:
        yield _("Failures are becoming more frequent, so look for the cause. The advice may be too hopeful.")
    elif direction == "worsening" and not said:
        yield _("Failures may be becoming more frequent. If so, the advice is too hopeful.")
    elif direction == "improving" and clear:
        yield _("Failures are becoming rarer, so the older history may no longer describe the machine.")
    if advice.lead and not advice.lead.policy.model_fits:
        yield _("No model fits these failures well, as when several causes are mixed. Take the interval as rough.")
    if advice.lead and advice.lead.policy.at_limit and not advice.lead.policy.trial:
        yield _("The interval is the longest that the log can vouch for. A longer one may be cheaper still.")


def assumptions(advice: MachineAdvice) -> Iterator[str]:
    if rests_on_lives(advice):
        yield cost_basis(advice.costs, overhaul=bool(advice.lead and advice.lead.is_overhaul))
        yield {
            "machine": _(
                "Maintenance marked as renewing leaves the machine as good as new. Whether a repair does so too is "
                "judged from the log."
            ),
            "component": _(
                "The component is renewed by its own repairs, and by renewing maintenance of it or of the whole "
                "machine. Other failures leave it as old as it was."
            ),
            "reason": _(
                "This cause is removed by its own repairs, and by renewing maintenance of the whole machine or of a "
                "component on which it has occurred."
            ),
            "tool": _("The tool is renewed when it is replaced, and wears whenever the machine runs."),
        }[(advice.lead or advice).subject.kind]
        yield _("The cost is averaged over all the models that the log allows.")
    if advice.policy and advice.policy.present:
        values = {"hours": interval(advice.policy.present.interval), "plan": advice.plan and advice.plan.name}
        if advice.plan:
            yield _('The present interval of %(hours)s h is that of the plan "%(plan)s".') % values
        else:
            yield _("The present interval of %(hours)s h is read from the renewing maintenance in the log.") % values
    if advice.saving_per_year:
        yield _("The machine will run %(hours)s h in the coming year: %(share)s of its shifts, as it has lately.") % {
            "hours": plain(advice.yearly_hours),
            "share": share(advice.utilisation),
        }
    if advice.forecast:
        yield _("Next month's failures follow the rate since %(day)s.") % {
            "day": formats.day(advice.forecast.rate_since)
        }


def rests_on_lives(advice: MachineAdvice) -> bool:
    return not advice.withheld and advice.finding not in (Finding.TOO_FEW_FAILURES, Finding.REQUIRED)
