"""What the advice assumes, and what in the data speaks against it."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from cmms.core import formats
from cmms.reports.advice.amounts import money, plain, share
from cmms.reports.advice.costs import Costs
from cmms.reports.advice.result import MachineAdvice
from reliability.policy import Finding

_POOR_FIT = 0.01  # stricter than the usual level, since long histories reject every simple model a little


def cost_basis(costs: Costs) -> str:
    if costs.in_money:
        if costs.basis == "given":
            wording = _("Costs as entered for the machine: %(failure)s a failure, %(maintenance)s a maintenance.")
        else:
            wording = _(
                "Costs from finished work orders, where none is entered: %(failure)s a failure, %(maintenance)s a "
                "maintenance."
            )
        return wording % {
            "failure": money(plain(costs.failure), costs.currency),
            "maintenance": money(plain(costs.maintenance), costs.currency),
        }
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
    direction = advice.trend.direction if advice.trend else None
    if direction == "worsening":
        yield _(
            "Failures are becoming more frequent. Repairs may not be restoring the machine, so the advice and the "
            "safe interval may be too hopeful."
        )
    if direction == "improving":
        yield _(
            "Failures are becoming rarer. The older history may no longer describe the machine, which weakens the "
            "advice and the safe interval."
        )
    if advice.life and advice.life.fit_p_value is not None and advice.life.fit_p_value < _POOR_FIT:
        yield _(
            "The Weibull model fits these lives poorly, as when several causes are mixed. Look at the advice by "
            "component and reason."
        )
    policy = advice.policy
    if policy and policy.interval and policy.curve and policy.interval >= policy.curve.intervals[-1] * (1 - 1e-9):
        yield _(
            "The interval is the longest run seen so far. A longer one may be cheaper still, but the log cannot show "
            "it."
        )


def assumptions(advice: MachineAdvice) -> Iterator[str]:
    if rests_on_lives(advice):
        yield cost_basis(advice.costs)
        yield {
            "machine": _("Each repair, and each maintenance marked as renewing, leaves the machine as good as new."),
            "component": _(
                "The component is renewed by its own repairs, and by renewing maintenance that names it or no part at "
                "all. Other failures leave it as old as it was."
            ),
            "reason": _(
                "This cause is removed by its own repairs, and by renewing maintenance of the whole machine or of a "
                "component on which it has occurred."
            ),
            "tool": _("The tool is renewed when it is replaced, and wears whenever the machine runs."),
        }[advice.subject.kind]
        yield _("Lives follow a Weibull distribution. The cost is averaged over all the models that the lives allow.")
    if advice.pooled_machines > 1:
        yield _(
            "The lives of %(count)s machines of this type are pooled, since a test finds no difference between them."
        ) % {"count": formats.number(advice.pooled_machines)}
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
    return advice.policy is not None and advice.policy.finding is not Finding.TOO_FEW_FAILURES
