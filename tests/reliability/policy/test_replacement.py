"""Pinned values were computed independently with SciPy and mpmath."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reliability import InvalidInputError
from reliability.life import Exponential, Lognormal, Normal, Weibull
from reliability.policy import cost_rate, optimal_age, optimal_overhaul


@pytest.mark.parametrize("scale", [0.5, 1000, 1e7])
def test_the_best_age_scales_with_the_scale(scale):
    policy = optimal_age(Weibull(2.5, scale), maintenance_cost=1, failure_cost=5)
    assert (policy.interval / scale, policy.cost_rate * scale) == pytest.approx((0.493046958, 3.462043), rel=2e-7)


def test_the_best_overhaul_period_under_minimal_repair():
    policy = optimal_overhaul(Weibull(2.5, 1000), maintenance_cost=1, failure_cost=5)
    assert (policy.interval, policy.cost_rate) == pytest.approx((446.658, (1 + 5 * 0.446658**2.5) / 446.658), rel=2e-6)
    assert optimal_overhaul(Weibull(1, 1000), maintenance_cost=1, failure_cost=5).interval is None


@pytest.mark.parametrize(
    ("model", "maintenance_cost"),
    [
        (Weibull(1, 9), 1),
        (Weibull(0.6, 9), 1),
        (Weibull(1.001, 9), 1),
        (Weibull(3, 9), 5),
        (Weibull(3, 9), 6),
        (Exponential(1), 1),
        (Lognormal(0, 1.5), 1),
    ],
)
def test_maintenance_never_pays_without_wear_or_when_it_is_as_dear_as_a_failure(model, maintenance_cost):
    policy = optimal_age(model, maintenance_cost=maintenance_cost, failure_cost=5)
    assert (policy.interval, policy.saving, policy.cost_rate) == (None, 0, pytest.approx(5 / model.mean))


@given(
    st.one_of(
        st.builds(Weibull, st.floats(1.01, 80), st.just(10)),
        st.builds(Lognormal, st.just(2), st.floats(0.05, 1.5)),
        st.builds(Normal, st.just(10), st.floats(0.3, 3)),
    ),
    st.floats(1.01, 1e4),
)
def test_no_age_on_a_fine_grid_is_cheaper_than_the_best(model, ratio):
    costs = {"maintenance_cost": 1, "failure_cost": ratio}
    policy = optimal_age(model, **costs)
    assert cost_rate(model, np.geomspace(1e-3, 1e3, 2000), **costs).min() >= policy.cost_rate * (1 - 1e-9)
    assert cost_rate(model, policy.interval or np.inf, **costs) == pytest.approx(policy.cost_rate)


def test_a_cost_of_zero_or_something_other_than_a_model_is_refused():
    with pytest.raises(InvalidInputError, match="maintenance_cost is 0"):
        optimal_age(Weibull(2, 1), maintenance_cost=0, failure_cost=5)
    with pytest.raises(InvalidInputError, match="a fit or a distribution"):
        optimal_age([1, 2, 3], maintenance_cost=1, failure_cost=5)
