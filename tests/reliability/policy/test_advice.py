import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special

from reliability import InvalidInputError
from reliability.life import Weibull
from reliability.policy import Finding, advise

COSTS = {"maintenance_cost": 1, "failure_cost": 5}


def typical_lives(shape, count, scale=1000):
    return Weibull(shape, scale).quantile((np.arange(count) + 0.5) / count)


@pytest.mark.parametrize(
    ("shape", "count", "failure_cost", "finding", "action"),
    [
        (3, 8, 5, Finding.WEAR_OUT, "maintain"),
        (1, 100, 5, Finding.RANDOM_FAILURES, "run_to_failure"),
        (0.6, 50, 5, Finding.EARLY_FAILURES, "run_to_failure"),
        (1.3, 300, 3, Finding.SAVING_TOO_SMALL, "run_to_failure"),
        (3, 50, 1, Finding.MAINTENANCE_NOT_CHEAPER, "run_to_failure"),
        (3, 7, 5, Finding.TOO_FEW_FAILURES, "collect_data"),
        (1.1, 9, 10, Finding.WEAR_OUT_UNCERTAIN, "collect_data"),
        (1.6, 20, 3, Finding.SAVING_UNCERTAIN, "collect_data"),
    ],
)
def test_each_kind_of_history_gets_its_finding(shape, count, failure_cost, finding, action):
    advice = advise(typical_lives(shape, count), maintenance_cost=1, failure_cost=failure_cost)
    assert (advice.finding, advice.action) == (finding, action)
    assert (advice.interval is not None) == (action == "maintain")


def test_censored_lives_do_not_count_towards_the_eight_needed():
    advice = advise(typical_lives(3, 20), [True] * 5 + [False] * 15, **COSTS)
    assert (advice.failures, advice.censored, advice.missing_failures) == (5, 15, 3)
    assert advise([], **COSTS).missing_failures == 8


def test_with_many_lives_the_advice_is_the_best_age_of_the_true_model():
    advice = advise(typical_lives(2.5, 5000), **COSTS)
    assert advice.interval == pytest.approx(493.047, rel=0.002)
    assert advice.saving_rate.estimate == pytest.approx(5 / (1000 * math.gamma(1.4)) - 0.003462043, rel=0.005)


def test_the_advice_matches_a_brute_force_posterior_over_shape_and_scale():
    lives, failed = typical_lives(2.2, 15), np.arange(15) % 4 != 1
    shape, scale = np.geomspace(0.4, 8, 150)[:, None, None], np.geomspace(400, 6000, 150)[None, :, None]
    log_likelihood = (failed * np.log(shape / scale * (lives / scale) ** (shape - 1)) - (lives / scale) ** shape).sum(2)
    weights = special.softmax(log_likelihood)
    ages = np.arange(400, 800, 10.0)
    worn, mean_life = (ages / scale) ** shape, scale * special.gamma(1 + 1 / shape)
    costs = np.einsum("ij,ijk", weights, (5 - 4 * np.exp(-worn)) / (mean_life * special.gammainc(1 / shape, worn)))
    unmaintained = (weights * 5 / mean_life[:, :, 0]).sum()

    advice = advise(lives, failed, **COSTS)
    assert advice.interval == pytest.approx(ages[costs.argmin()], rel=0.015)
    assert advice.saving_rate.estimate == pytest.approx(unmaintained - costs.min(), rel=0.02)
    assert advice.wear_out_probability == pytest.approx(weights[shape.ravel() > 1].sum(), abs=0.003)


def test_the_same_lives_give_the_same_advice_in_any_order_and_unit():
    lives = np.random.default_rng(1).weibull(2.5, 30)
    advice = advise(lives, **COSTS)
    assert advise(lives, **COSTS) == advice
    assert advise(lives[::-1] * 1e6, maintenance_cost=30, failure_cost=150).interval == pytest.approx(
        advice.interval * 1e6
    )


def test_the_answer_at_another_ratio_is_what_asking_with_that_ratio_gives():
    lives = typical_lives(2, 30)
    advice = advise(lives, **COSTS, other_ratios=[1.5, 5, 20])
    assert [other.action for other in advice.alternatives] == ["run_to_failure", "maintain", "maintain"]
    assert advice.interval == advise(lives, **COSTS).interval
    assert advice.alternatives[2].interval == pytest.approx(
        advise(lives, maintenance_cost=1, failure_cost=20).interval, rel=1e-3
    )


def test_machines_that_fail_at_random_are_seldom_told_to_maintain():
    histories = np.random.default_rng(2).exponential(size=(300, 20))
    assert (
        np.mean([advise(lives, maintenance_cost=1, failure_cost=10).action == "maintain" for lives in histories]) <= 0.1
    )


def test_lives_that_are_all_equal_are_maintained_just_before_they_end():
    assert 80 < advise([100] * 12, **COSTS).interval < 100


@given(
    st.lists(st.tuples(st.floats(1e-6, 1e7), st.sampled_from([True, True, False])), min_size=12, max_size=30),
    st.floats(0.1, 1e9),
)
def test_any_lives_give_finite_advice(lives, ratio):
    times, failed = zip(*lives, strict=True)
    with np.errstate(over="raise", invalid="raise", divide="raise"):
        advice = advise(times, failed, maintenance_cost=1, failure_cost=ratio)
    assert advice.curve is None or np.isfinite(advice.curve.cost_rates).all()
    assert advice.interval is None or 0 < advice.interval <= max(times) * (1 + 1e-9)


def test_a_negative_life_is_refused_even_among_too_few():
    with pytest.raises(InvalidInputError, match="-4"):
        advise([3, -4], **COSTS)


def test_the_band_of_the_cost_curve_shows_no_saving_that_the_advice_rules_out():
    advice = advise(typical_lives(1, 65), **COSTS)
    assert advice.action == "run_to_failure"
    assert min(advice.curve.lower) > 0.95 * advice.run_to_failure_cost_rate
