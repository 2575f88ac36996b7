"""The report as JSON. Its keys are public: add to them, never rename or drop one."""

import json
from dataclasses import is_dataclass
from typing import Any

from cmms.plant.spec import DEFAULT_SITE_NAME
from cmms.reports.advice import advice_json
from cmms.reports.costs.as_json import machine_costs_json, plant_costs_json
from cmms.reports.report import Figures, MachineReport, Report


def render(report: Report) -> bytes:
    return (json.dumps(report_json(report), ensure_ascii=False, allow_nan=False, indent=1) + "\n").encode()


def report_json(report: Report) -> dict[str, Any]:
    return {
        "open_questions": list(report.questions),
        "site": report.site or DEFAULT_SITE_NAME,
        "timezone": report.timezone,
        "currency": report.currency or None,
        "period": str(report.period),
        "first_day": report.period.first_day.isoformat(),
        "last_day": report.period.last_day.isoformat(),
        "as_of": f"{report.as_of:%Y-%m-%d %H:%M}",
        "coverage": report.coverage,
        "confidence": report.confidence,
        "repair_time": "clock" if report.repair_clock_time else "required",
        "warnings": list(report.warnings),
        "total": {
            **figures_json(report.total),
            **_breakdowns(report),
            "costs": plant_costs_json(report.costs, report.period),
        },
        "machines": [machine_json(machine) for machine in report.machines],
    }


def machine_json(report: MachineReport) -> dict[str, Any]:
    return {
        "code": report.machine.code,
        "name": report.machine.name or None,
        "type": report.machine.type or None,
        "first_day": report.covered.first_day.isoformat() if report.covered else None,
        "last_day": report.covered.last_day.isoformat() if report.covered else None,
        "around_the_clock": report.around_the_clock,
        "advice": advice_json(report.advice) if report.advice else None,
        **figures_json(report.figures),
        **_breakdowns(report),
        "costs": machine_costs_json(report.costs, report.figures.period) if report.costs else None,
    }


def figures_json(figures: Figures) -> dict[str, Any]:
    return {
        "hours": dict(vars(figures.hours)),
        "failures": figures.totals.failures,
        "tool_failures": figures.totals.tool_failures,
        **_plain(figures.indicators),
        **(_plain(figures.statistics) if figures.statistics else {}),
    }


def _plain(value: Any) -> dict[str, Any]:
    """`dataclasses.asdict` without its deep copy of each number, which took most of the time."""
    # A field that takes no part in comparisons holds no figure.
    parts = ((name, getattr(value, name)) for name, field in value.__dataclass_fields__.items() if field.compare)
    return {name: part if isinstance(part, float) or not is_dataclass(part) else _plain(part) for name, part in parts}


def _breakdowns(report: Report | MachineReport) -> dict[str, Any]:
    return {
        "months": [{"period": str(month.period), **figures_json(month)} for month in report.months],
        "by_reason": [_plain(loss) for loss in report.by_reason],
        "by_component": [_plain(loss) for loss in report.by_component],
        "by_shift": [_plain(shift) for shift in report.by_shift],
    }
