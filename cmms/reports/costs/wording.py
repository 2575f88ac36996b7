"""Costs in words."""

from collections.abc import Sequence
from decimal import Decimal

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from cmms.core import formats
from cmms.downtime.starter_reasons import shown_reason
from cmms.reports.advice.amounts import money
from cmms.reports.costs.charges import LACKS, Charge, CostSums, MachineSums
from cmms.reports.costs.groups import by_cost
from cmms.reports.terms import listed

__all__ = ["amount_text", "charge_title", "costliest", "figure_names", "missing_lines", "period_rule", "sums_text"]


def figure_names() -> dict[str, str]:
    """In the order of every table's columns."""
    return {
        "total": pgettext("costs", "Total"),
        "planned": pgettext("costs", "Planned"),
        "unplanned": pgettext("costs", "Unplanned"),
        "labour": pgettext("costs", "Labour"),
        "parts": pgettext("costs", "Parts"),
        "other": pgettext("costs", "Other"),
        "downtime": pgettext("costs", "Lost production"),
    }


def amount_text(amount: Decimal | float, currency: str) -> str:
    return money(formats.number(amount, 2), currency)


def sums_text(sums: CostSums, currency: str, figure: str = "total") -> str:
    amount = getattr(sums, figure)
    if not sums.lacks(figure):
        return amount_text(amount, currency)
    return _("at least %(amount)s") % {"amount": amount_text(amount, currency)} if amount else _("not priced")


def costliest(machines: Sequence[MachineSums], currency: str) -> str:
    """Empty where nothing can be priced. What cannot be priced may change the order, and then it says so."""
    totals = [machine.split.both.total for machine in machines]
    whole, most = sum(totals), max(totals, default=0)
    if not whole:
        return ""
    leaders = by_cost(machine for machine, total in zip(machines, totals, strict=True) if total == most)
    first, tied = leaders[0].split.both, [machine.basis for machine in leaders]
    names = [" ".join(dict.fromkeys(filter(None, (one.code, one.name)))) for one in tied]
    words = {"machine": listed(names, 3), "amount": sums_text(first, currency)}
    if any(machine.split.both.missing for machine in machines):
        return _("Counting only what has a price, %(machine)s cost most: %(amount)s.") % words
    if len(tied) > 1:
        return _("%(machine)s cost most: %(amount)s each.") % words
    if whole == most and len(by_cost(machines)) == 1:
        return _("Only %(machine)s had costs: %(amount)s.") % words
    share = formats.percent(first.total / whole, 0)
    return _("%(machine)s cost most: %(amount)s, or %(share)s of the total.") % {**words, "share": share}


def missing_lines(machines: Sequence[MachineSums]) -> list[str]:
    """A request for each thing that is missing."""
    sentences = {
        "labour": _("What does a fitter's hour cost? Without that rate, work on %(codes)s has no price."),
        "parts": _("Some parts used on %(codes)s had no price. Enter their prices, then return and use them again."),
        "downtime": _(
            "What does an hour of a machine standing cost? Without that rate, %(hours)s of breakdowns on %(codes)s"
            " have no price."
        ),
    }
    lines = []
    for figure, lack in LACKS.items():
        if lacking := by_cost(machine for machine in machines if lack in machine.split.both.missing):
            hours = formats.hours(sum(machine.split.downtime_hours for machine in lacking))
            codes = listed([machine.basis.code for machine in lacking], 5)
            lines.append(sentences[figure] % {"codes": codes, "hours": hours})
    return lines


def period_rule() -> str:
    return _(
        "An order counts whole on the day it was closed or, while open, on the day of its latest labour or part."
        " A cost written on a stop counts under Other on the day the stop began, unless its order has costs."
        " Lost production is the hours of breakdowns in shifts, in the month in which they passed, at today's rate."
        " Planned are preventive orders and maintenance stops; all else is unplanned."
    )


def charge_title(charge: Charge) -> str:
    if charge.source == "order":
        return f"#{charge.id} {charge.title}"
    if charge.source == "stop":
        reason = shown_reason(charge.title)
        return _("Stop: %(reason)s") % {"reason": reason} if reason else _("Cost written on a stop")
    return _("Breakdowns: %(hours)s in shifts") % {"hours": formats.hours(charge.hours, 2)}
