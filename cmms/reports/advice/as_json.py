"""The advice as JSON. Its keys are public: add to them, never rename or drop one."""

from dataclasses import asdict
from typing import Any

from cmms.reports.advice.costs import Costs
from cmms.reports.advice.result import FailureForecast, MachineAdvice, RepeatedRepairs, Task
from cmms.reports.advice.task_wording import describe_task
from cmms.reports.advice.wording import describe
from reliability.results import Limits


def short_json(advice: MachineAdvice) -> dict[str, Any]:
    return {
        "action": advice.action,
        "interval_hours": advice.interval_hours,
        "due": advice.due.isoformat() if advice.due else None,
        "tasks": [_task_json(task) for task in advice.tasks],
        "finding": advice.finding,
        "costs": _costs_json(advice.costs),
        "saving_per_year": limits_json(advice.saving_per_year),
    }


def advice_json(advice: MachineAdvice) -> dict[str, Any]:
    words, policy, trend, life = describe(advice), advice.policy, advice.trend, advice.life
    return {
        **short_json(advice),
        "dropped": list(words.dropped),
        "reason": words.reason,
        "headline": words.headline,
        "change": advice.change.value if advice.change else None,
        "overdue": advice.overdue,
        "age_hours": advice.age_hours,
        "completed_lives": advice.completed_lives,
        "censored_lives": policy.censored if policy else None,
        "missing_lives": policy.missing_failures if policy else None,
        "pooled_machines": len(advice.borrowed_from) + 1,
        "borrowed_from": list(advice.borrowed_from),
        "borrowed_lives": policy.borrowed_failures if policy else None,
        "saving_share": limits_json(advice.lead.saving_share if advice.lead else None),
        "wear_out_probability": policy.wear_out_probability if policy else None,
        "ageing_probability": policy.ageing_probability if policy else None,
        "early_repeats": _repeats_json(advice.repeats) if advice.repeats else None,
        "shape": limits_json(policy.shape if policy else None),
        "weibull": {"shape": life.shape, "scale": life.scale, "fit_p_value": life.fit_p_value} if life else None,
        "by_cost_ratio": [
            {
                "ratio": other.cost_ratio,
                "action": other.action.value,
                "interval_hours": other.interval,
                "saving_share": other.saving,
            }
            for other in (policy.alternatives if policy else ())
        ],
        "trend": {"direction": trend.direction, "p_value": trend.p_value} if trend else None,
        "next_month": _forecast_json(advice.forecast) if advice.forecast else None,
        "cautions": list(words.cautions),
        "assumptions": list(words.assumptions),
    }


def _task_json(task: Task) -> dict[str, Any]:
    words, trial = describe_task(task), task.policy.trial
    return {
        "component": task.subject.name or None,
        "every_hours": task.every_hours,
        "counting": task.counting.value,
        "due": task.due.isoformat() if task.due else None,
        "applies_to": task.subject.kind,
        "headline": words.headline,
        "reason": words.reason,
        "finding": task.policy.finding.value,
        "change": task.change.value,
        "present_hours": task.present_hours,
        "plan": task.plan.name if task.plan else None,
        "overdue": task.overdue,
        "costs": _costs_json(task.costs),
        "saving_share": limits_json(task.saving_share),
        "saving_per_year": limits_json(task.saving_per_year),
        "trial": asdict(trial) if trial else None,
        "borrowed_from": list(task.policy.borrowed_from),
    }


def _costs_json(costs: Costs) -> dict[str, Any]:
    return {**asdict(costs), "currency": costs.currency or None}


def _repeats_json(repeats: RepeatedRepairs) -> dict[str, Any]:
    return {
        "count": repeats.found.count,
        "repairs": repeats.found.repairs,
        "expected": repeats.found.expected,
        "within_hours": repeats.found.within,
        "latest": [{"start": one.start.isoformat(), "held_hours": one.hours} for one in repeats.latest],
    }


def limits_json(limits: Limits | None) -> dict[str, Any] | None:
    return asdict(limits) if limits else None


def _forecast_json(forecast: FailureForecast) -> dict[str, Any]:
    return {
        "month": f"{forecast.month:%Y-%m}",
        "operating_hours": forecast.operating_hours,
        "failures": limits_json(forecast.failures),
    }
