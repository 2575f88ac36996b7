"""The figures that a summary rests on, kept with it so that a later change of its period is noticed."""

import math
from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import Any

from cmms.costs.reading import site_costs
from cmms.figures.reading import site_figures
from cmms.reports.costs.charges import MachineSums
from cmms.reports.costs.groups import together
from cmms.reports.report import Loss, Report
from cmms.summaries.models import Summary
from reliability.indicators import Totals

__all__ = ["basis_of", "has_changed"]

Basis = dict[str, list[float]]


def basis_of(report: Report) -> Basis:
    machines = {part.machine.id: part.figures.totals for part in report.machines if part.covered}
    return _basis(machines, report.by_reason, report.by_component) | _money(report.costs)


def has_changed(summary: Summary, now: datetime | None = None) -> bool:
    """Whether the period's hours, failures, repair times, reasons, components or costs now differ from those issued."""
    figures = site_figures(summary.site, summary.days, now)
    current = _basis(figures.machines, figures.by_reason, figures.by_component)
    if "costs" in summary.basis:  # earlier releases issued none
        current |= _money(site_costs(figures))
    return current.keys() != summary.basis.keys() or not all(
        math.isclose(value, issued, rel_tol=1e-9, abs_tol=1e-5)
        for key, values in current.items()
        for value, issued in zip(values, summary.basis[key], strict=True)
    )


def _money(costs: Iterable[MachineSums]) -> Basis:
    split = together(costs)
    return {"costs": [float(split.planned.total), float(split.unplanned.total), len(split.both.missing)]}


def _basis(machines: Mapping[Any, Totals], by_reason: Iterable[Loss], by_component: Iterable[Loss]) -> Basis:
    """Issued summaries hold these lists for ever, so their order must stay."""
    basis = {
        f"machine {pk}": [
            *(t.hours.required, t.hours.repair, t.hours.maintenance, t.hours.standby, t.hours.tool_failure),
            *(t.failures, t.tool_failures, t.repairs, t.repair_time, t.waiting_time),
        ]
        for pk, t in machines.items()
    }
    for kind, losses in (("reason", by_reason), ("component", by_component)):
        named = (loss for loss in losses if loss.name)
        basis |= {f"{kind} {loss.category} {loss.name}": [loss.hours, loss.count] for loss in named}
    return basis
