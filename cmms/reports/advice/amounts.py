"""Hours and costs as the advice writes them."""

import math
from dataclasses import replace

from django.utils.translation import gettext as _

from cmms.core import formats
from cmms.reports.advice.costs import Costs
from reliability.results import Limits


def plain(value: float | None) -> str:
    """Whole from 10 on, with two significant digits below that."""
    if not value or abs(value) >= 9.95:
        return formats.number(value, 0)
    return formats.number(value, min(1 - math.floor(math.log10(abs(value))), 6))


def rough(value: float | None) -> str:
    """Two significant digits, for figures that are uncertain in the first or second."""
    return plain(None if value is None else float(f"{value:.2g}"))


def interval(hours: float) -> str:
    """Three significant digits at most: nobody schedules more finely, and the advice is far less sure."""
    return plain(hours if hours < 100 else float(f"{hours:.3g}"))


def scaled(limits: Limits, factor: float) -> Limits:
    estimate, lower, upper = (None if x is None else x * factor for x in (limits.estimate, limits.lower, limits.upper))
    return replace(limits, estimate=estimate, lower=lower, upper=upper)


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


def amount(value: float | None, costs: Costs) -> str:
    """A cost or saving with its unit. Assumed costs have none: give a share instead."""
    return money(rough(value), costs.currency) if costs.in_money else downtime(rough(value))


def saving_values(saving: Limits, costs: Costs | None = None) -> dict[str, str]:
    """For a sentence: an amount with bare limits or, without `costs`, a share."""
    show = rough if costs else share
    return {
        "amount": amount(saving.estimate, costs) if costs else share(saving.estimate),
        "confidence": share(saving.confidence),
        "lower": show(saving.lower),
        "upper": show(saving.upper),
    }
