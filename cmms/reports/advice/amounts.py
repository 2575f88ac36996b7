"""Hours and costs as the advice writes them."""

import math

from django.utils.translation import gettext as _

from cmms.core import formats
from cmms.reports.advice.costs import Costs


def plain(value: float | None) -> str:
    """Whole from 10 on, with two significant digits below that."""
    if not value or abs(value) >= 9.95:
        return formats.number(value, 0)
    return formats.number(value, min(1 - math.floor(math.log10(abs(value))), 6))


def rough(value: float | None) -> str:
    """Two significant digits, for figures that are uncertain in the first or second."""
    return plain(None if value is None else float(f"{value:.2g}"))


def share(value: float | None) -> str:
    return formats.percent(value, 0)


def probability(value: float | None) -> str:
    """Never 0% or 100%, which no data can show."""
    if value is not None and value > 0.99:
        return _("over %(share)s") % {"share": share(0.99)}
    if value is not None and value < 0.01:
        return _("under %(share)s") % {"share": share(0.01)}
    return share(value)


def money(figure: str, currency: str) -> str:
    return f"{figure}\N{NO-BREAK SPACE}{currency}" if currency else figure


def downtime(figure: str) -> str:
    return _("%(hours)s h of downtime") % {"hours": figure}


def failure_costs(figure: str) -> str:
    return _("%(count)s × the cost of a failure") % {"count": figure}


def amount(value: float | None, costs: Costs) -> str:
    """A cost or saving with its unit."""
    figure = _figure(value, costs)
    if costs.in_money:
        return money(figure, costs.currency)
    return downtime(figure) if costs.basis == "downtime" else failure_costs(figure)


def amount_range(lower: float | None, upper: float | None, costs: Costs) -> dict[str, str]:
    """Bare figures in the unit of `amount`, to follow it in a sentence."""
    return {"lower": _figure(lower, costs), "upper": _figure(upper, costs)}


def _figure(value: float | None, costs: Costs) -> str:
    return rough(None if value is None else costs.in_shown_unit(value))
