import json
import math
import re
from dataclasses import replace
from datetime import date, time, timedelta

import numpy as np
import pytest
from django.utils import translation

from cmms.plant.spec import ComponentCosts
from cmms.reports.advice import (
    AdviceContext,
    Adviser,
    Outlook,
    Subject,
    advice_charts,
    advice_json,
    advise_machine,
    describe,
)
from cmms.reports.advice.amounts import interval
from cmms.reports.advice.caveats import cautions
from cmms.reports.advice.plans import RenewingPlan
from reliability import Weibull, advise
from reliability.clock import HOUR
from reliability.shifts import Calendar, Pattern, Shift

COSTS = {"failure_cost": 5000, "maintenance_cost": 1000}
RENEWS = {"category": "maintenance", "renews": True}
WEEKDAYS = {"day": Calendar((Pattern((Shift("Day", frozenset(range(5)), time(6), time(14)),)),))}


def typical(shape, count, scale=100):
    return np.random.default_rng(3).permutation(Weibull(shape, scale).quantile((np.arange(count) + 0.5) / count))


def failing_after(lives, **labels):
    """A first failure at hour 1, then one after each life. Each takes an hour."""
    return [(start, start + 1, labels) for start in np.cumsum([1, *(lives + 1)]).tolist()]


def advice_for(history, lives, age=10, **machine):
    stops = failing_after(lives)
    return Adviser(history(stops, now=stops[-1][1] + age, **machine)).about()


def test_a_wearing_machine_is_told_how_often_when_and_what_it_saves(history):
    lives = typical(3, 30)
    advice = advice_for(history, lives, **COSTS)
    expected = advise([*lives, 10], [True] * 30 + [False], **COSTS)
    assert (advice.action, advice.interval_hours) == ("maintain", pytest.approx(expected.interval))
    assert advice.yearly_hours == pytest.approx(8760 * 89 / 90, rel=0.005)
    assert advice.saving_per_year.estimate == pytest.approx(expected.saving_rate.estimate * advice.yearly_hours)
    words = describe(advice)
    assert words.headline == f"Maintain every {expected.interval:.0f} operating hours"
    for phrase in ("Next due on", "EUR a year", "5,000\xa0EUR a failure"):
        assert phrase in " ".join(words.lead)


def test_the_due_date_skips_the_weekend_and_allows_for_recent_utilisation(history):
    # On Friday at 10:00 the machine has run 18 of 36 required hours; 2 more hours take the 4 left that day.
    found = history([(0, 2 * 24 + 8, {"category": "standby"})], now=4 * 24 + 10, calendars=WEEKDAYS, calendar="day")
    outlook = Outlook(found.record, found.end)
    assert outlook.utilisation == 0.5
    assert [outlook.date_after(hours) for hours in (-3, 2, 2.1, 6.1)] == [
        date(2025, 1, day) for day in (10, 10, 13, 14)
    ]
    assert outlook.date_after(4 * 261 * 3).year == 2028
    assert outlook.date_after(1e6) is None


def test_maintenance_that_is_overdue_is_due_at_once(history):
    advice = advice_for(history, typical(3, 30), age=90, **COSTS)
    assert advice.overdue
    assert "overdue" in describe(advice).tasks[0].due


def test_a_retired_machine_gets_no_advice(history):
    advice = Adviser(history(failing_after(typical(3, 30)), now=4000, retired=date(2025, 4, 1), **COSTS)).about()
    assert (advice.finding, advice.tasks, advice.interval_hours, advice.forecast) == ("retired", (), None, None)


def test_random_failures_are_a_first_class_answer(history):
    advice = advice_for(history, typical(1, 100))
    assert describe(advice).headline == "Repair on failure"
    assert describe(advice).reason.startswith("Renewing the whole machine shows no gain. Logging which component")
    assert "assumed to cost 5 times" in describe(advice).costs
    assert (advice_json(advice)["action"], advice.interval_hours, advice.due) == ("run_to_failure", None, None)


def test_too_few_failures_say_how_many_are_missing(history):
    words = describe(advice_for(history, typical(1, 5)))
    assert words.headline == "Keep logging: too few failures to tell yet"
    assert "Up to 3 more runs" in words.reason


def test_wear_out_that_hides_among_random_failures_shows_in_its_component(history):
    worn, chance = failing_after(typical(4, 20, 400), component="Spindle"), failing_after(typical(0.9, 190, 35) + 0.01)
    found = history([*worn, *chance[1:]], now=7700, **COSTS)
    advice = advise_machine(found.record, found.until)
    assert [(task["component"], task["counting"]) for task in advice_json(advice)["tasks"]] == [("Spindle", "renewal")]
    assert (advice.action, advice.due) == ("maintain", Adviser(found).about(Subject("component", "Spindle")).due)
    assert describe(advice).headline.startswith("Replace Spindle every")


def test_an_ageing_machine_is_overhauled_at_fixed_periods_even_if_that_costs_more_than_a_repair(history):
    # The expected failures of a power-law process are (t / 300)^2.5; an overhaul of 5 repairs pays every 486 h.
    lives = np.diff(300 * np.cumsum(typical(1, 40, 1)) ** 0.4)
    advice = advice_for(history, lives, age=1, failure_cost=100, maintenance_cost=10, overhaul_cost=500)
    assert (advice.lead.counting, advice.overdue) == ("fixed", True)
    assert advice.interval_hours == pytest.approx(486, rel=0.25)
    assert describe(advice).headline.startswith("Overhaul every")
    assert describe(advice).cautions == ()


def test_an_overhaul_during_a_breakdown_resets_the_age(history):
    lives = history([(9, 10), (20, 21), (21, 22, RENEWS), (30, 31)], now=35).lives()
    assert lives.history.start_ages.tolist() == [9, 19, 0, 8]


def maintained_every(hours, count=50, **labels):
    return [(start, start + 1, RENEWS | labels) for start in range(0, count * (hours + 1), hours + 1)]


def test_maintenance_that_no_failure_interrupts_is_lengthened_as_a_trial(history):
    advice = Adviser(history(maintained_every(45), now=2280, **COSTS)).about()
    assert (advice.change, advice.lead.present_hours) == ("lengthen", 45)
    assert describe(advice).headline.endswith("operating hours instead of 45")
    assert "This is a trial: go back to 45 h" in " ".join(describe(advice).lead)


@pytest.mark.parametrize(
    "plans",
    [
        [{"every_hours": 45, "required_by": "law"}],
        [{"every_days": 46 / 24, "required_by": "safety"}],
        [{"every_hours": 48, "required_by": "warranty", "renews": False}],
        [{"every_hours": 45}, {"every_hours": 48, "required_by": "law"}],
    ],
)
def test_a_required_plan_is_never_lengthened(history, plans):
    context = AdviceContext({"M": [RenewingPlan("Service", Subject(), "fixed", **plan) for plan in plans]})
    advice = Adviser(history(maintained_every(45), now=2280, **COSTS), context).about()
    assert (advice.change, advice.finding, advice.saving_per_year) == ("keep", "required", None)
    assert 44 < advice.interval_hours <= 48


def test_the_rhythm_of_one_component_is_not_the_machines(history):
    advice = Adviser(history(maintained_every(45, component="Filter"), now=2280, **COSTS)).about()
    assert [(task.subject.name, task.change) for task in advice.tasks] == [("Filter", "lengthen")]


def test_a_component_is_judged_at_its_own_costs(history):
    stops = failing_after(typical(3, 30), component="Belt")
    found = history(stops, now=stops[-1][1] + 1, component_costs=(ComponentCosts("belt", 50),), **COSTS)
    advice = Adviser(found).about(Subject("component", "Belt"))
    assert (advice.costs.failure, advice.costs.maintenance, advice.finding) == (50, 1000, "maintenance_not_cheaper")


def test_assumed_costs_give_the_saving_as_a_share(history):
    assert re.match(r"It saves about \d+% of", describe(advice_for(history, typical(3, 30))).tasks[0].saving)


def test_a_log_that_ends_early_is_neither_an_improvement_nor_one_long_life(history):
    lives = typical(3, 30)
    ended, whole = advice_for(history, lives, age=20_000), advice_for(history, lives, age=0.01)
    assert (ended.trend.direction, ended.interval_hours) == (None, pytest.approx(whole.interval_hours, rel=0.05))
    assert describe(ended).cautions[0].startswith("Nothing is logged after")


def test_early_repeats_are_a_finding_that_names_the_repairs(history):
    lives = np.insert(typical(4, 40), range(2, 40, 4), 0.5)
    repeats = advice_for(history, lives).repeats
    assert (repeats.found.count, [repair.hours for repair in repeats.latest]) == (10, [0.5] * 10)
    assert repeats.latest[-1].start.timestamp() == pytest.approx(1736121600 + 3600 * (3 + lives[:2].sum()))
    assert advice_for(history, typical(0.6, 200) + 0.01).repeats is None


def test_next_months_failures_follow_the_rate_so_far(history):
    # 10 failures in the 614 operating hours of 26 days; February has 672 hours.
    forecast = Adviser(history([(hour, hour + 1) for hour in range(30, 600, 60)], now=26 * 24)).about().forecast
    assert forecast.month == date(2025, 2, 1)
    assert forecast.failures.estimate == pytest.approx(10 / 614 * 672 * 614 / 624)
    assert forecast.failures.lower < 7 < 15 < forecast.failures.upper


def test_made_up_clock_times_withhold_the_advice(history):
    advice = Adviser(history(failing_after(np.full(30, 47), estimated=True), now=1460, **COSTS)).about()
    assert (advice.action, advice.finding, advice.trend) == ("collect_data", "estimated_times", None)
    assert "no clock times" in describe(advice).headline
    assert advice_charts(advice) == []


@pytest.mark.parametrize("language", ["en", "cs"])
@pytest.mark.parametrize("lives", [typical(3, 9), typical(0.4, 300), np.full(12, 24.0)], ids=["worn", "early", "equal"])
def test_every_chart_draws_and_the_json_is_finite(history, lives, language):
    advice = advice_for(history, lives)
    with translation.override(language):
        charts = advice_charts(advice)
        assert {"cost-curve", "trend"} <= {chart.name for chart in charts}
        assert all(chart.svg().startswith("<svg") for chart in charts)
        assert math.isfinite(json.loads(json.dumps(advice_json(advice), allow_nan=False))["shape"]["estimate"])


def test_a_component_that_fails_seldom_gets_advice_without_clock_times(history):
    often, seldom = (
        failing_after(np.full(100, 47), estimated=True),
        failing_after(typical(3, 12, 400), estimated=True, component="Pump"),
    )
    found = history([*often[1:], *seldom], now=4900, **COSTS)
    assert Adviser(found).alone(Subject()).finding == "estimated_times"
    assert Adviser(found).about(Subject("component", "Pump")).action == "maintain"


def test_a_component_does_not_seem_to_last_where_failures_name_none(history):
    failures = [(start + 30, start + 31) for start, _end, _labels in maintained_every(45)[::2]]
    advice = Adviser(history([*maintained_every(45, component="Filter"), *failures], now=2280, **COSTS)).about()
    assert advice.policy.present is not None
    assert all(task.subject.name == "" for task in advice.tasks)


def test_a_components_maintenance_that_shows_no_gain_is_named_beside_the_tasks(history):
    worn, chance = (
        failing_after(typical(4, 20, 400), component="Spindle"),
        failing_after(typical(0.8, 150, 45) + 0.01, component="Belt"),
    )
    context = AdviceContext({"M": [RenewingPlan("Belt", Subject("component", "Belt"), "renewal", 20)]})
    words = describe(Adviser(history([*worn, *chance[1:]], now=7700, **COSTS), context).about())
    assert words.dropped == ("Belt: Repair on failure: maintenance every 20 operating hours shows no gain.",)


@pytest.mark.parametrize(("adopted_hours_ago", "words"), [(1, "The plan is new"), (30, "It is overdue")])
def test_a_plans_first_job_is_not_overdue_on_the_day_of_its_adoption(history, adopted_hours_ago, words):
    stops = failing_after(typical(3, 30))
    found = history(stops, now=24 * (stops[-1][1] // 24 + 4) + 12, **COSTS)
    hours, adopted_at = Adviser(found).about().interval_hours, found.end - adopted_hours_ago * HOUR
    plan = RenewingPlan("Service", Subject(), "renewal", hours, adopted_at=adopted_at)
    advice = Adviser(found, AdviceContext({"M": [plan]})).about()
    assert (advice.change, advice.overdue) == ("keep", adopted_hours_ago > 12)
    assert describe(advice).tasks[0].due.startswith(words)


def test_repair_on_failure_is_not_advised_while_a_component_may_wear(history):
    worn = [(hour, hour + 0.5, {"component": "Pump"}) for hour in np.cumsum([3, 700, 1500, 2300, 1100, 1900]).tolist()]
    chance = failing_after(typical(0.9, 190, 38) + 0.01)
    assert Adviser(history(chance, now=chance[-1][1] + 1, **COSTS)).about().action == "run_to_failure"
    cheap = {"failure_cost": 1500, "maintenance_cost": 1000}
    advice = Adviser(history([*worn, *chance], now=chance[-1][1] + 1, **cheap)).about()
    assert (advice.action, advice.suspect) == ("collect_data", Subject("component", "Pump"))
    assert "Pump may wear out" in describe(advice).reason


def test_a_component_cannot_speak_for_dropping_the_maintenance_of_the_whole_machine(history):
    failures = failing_after(typical(1, 80, 60), component="Belt")
    stops = [*failures, *maintained_every(45, count=int(failures[-1][1] // 46))]
    belt = Adviser(history(stops, now=failures[-1][1], failure_cost=1100, maintenance_cost=1000)).judge(
        Subject("component", "Belt")
    )
    assert (belt.action, belt.policy.present is not None, belt.change) == ("run_to_failure", True, None)


@pytest.mark.parametrize(
    ("growth", "p_value", "said"),
    [
        (0.52, (0.01, 0.05), None),
        (1.5, (0, 0.01), "are becoming rarer"),
        (-0.52, (0.01, 0.05), "may be becoming more frequent"),
        (-1.5, (0, 0.01), "are becoming more frequent"),
    ],
)
def test_a_trend_that_chance_often_gives_is_not_stated_as_a_fact(history, growth, p_value, said):
    lives = np.tile([60.0, 140, 140, 60], 10) * np.exp(growth * np.linspace(0, 1, 40))
    z = abs(np.corrcoef(lives, np.arange(40))[0, 1]) * math.sqrt(39)
    assert p_value[0] < math.erfc(z / math.sqrt(2)) < p_value[1]
    stops = failing_after(lives, component="Spindle")
    stops = [(start + 80, end + 80, labels) for start, end, labels in stops]
    advice = Adviser(history(stops, now=stops[-1][1] + 10, **COSTS)).about()
    told = " ".join(cautions(replace(advice, tasks=())))
    assert advice.trend.direction == ("improving" if growth > 0 else "worsening")
    assert said in told if said else "becoming" not in told


def test_a_silence_that_a_failure_has_ended_is_named(history):
    lives = typical(3, 30)
    assert advice_for(history, lives, **COSTS).gap is None
    stops = failing_after(np.append(lives, 4000))
    advice = Adviser(history(stops, now=stops[-1][1] + 10, **COSTS)).about()
    # The record begins on Monday 6 January 2025.
    assert advice.gap == tuple(date(2025, 1, 6) + timedelta(hours=hour) for hour in (stops[-2][1], stops[-1][0]))
    assert "counts as running, so the advice may be wrong" in " ".join(cautions(advice))


def test_an_interval_is_rounded_once():
    assert [interval(hours) for hours in (2.449, 48.53, 49.46, 1234)] == ["2.4", "49", "49", "1,230"]
