import numpy as np
import pytest
from scipy import stats

from reliability import InvalidInputError, NoEstimateError
from reliability.rate import (
    demonstration_time,
    exponentiality,
    mtbf_limits,
    poisson_tolerance,
    predict_failures,
    rate_limits,
)


def test_mtbf_limits_for_a_watch_ended_by_time_and_by_a_failure():
    by_time, by_failure = (mtbf_limits(800, 2, confidence=0.9, terminated=end) for end in ("time", "failure"))
    assert (by_time.estimate, by_time.lower, by_time.upper) == pytest.approx((400, 127.069, 2251.229), abs=1e-3)
    assert by_failure.lower == pytest.approx(168.639, abs=1e-3)


def test_rate_limits_agree_with_r_desctools():
    limits = rate_limits(400, 15)
    assert (limits.lower, limits.upper) == pytest.approx((0.0209884653, 0.0618505472), rel=1e-8)


def test_no_failure_gives_only_a_lower_limit():
    limits = mtbf_limits(1000, 0, sides=1)
    assert (limits.estimate, limits.lower, limits.upper) == (None, pytest.approx(1000 / -np.log(0.05)), None)


def test_the_prediction_limit_agrees_with_the_r_envstats_manual():
    assert predict_failures(20, 36, 1, sides=1).upper == 5


@pytest.mark.parametrize(("rate", "hours", "future"), [(0.2, 5, 1), (3, 12, 1), (2, 1, 5)])
def test_prediction_limits_hold_at_least_their_confidence(rate, hours, future):
    held = 0
    for seen in range(100):
        limits, coming = predict_failures(hours, seen, future, confidence=0.9), stats.poisson(rate * future)
        held += stats.poisson.pmf(seen, rate * hours) * (coming.cdf(limits.upper) - coming.cdf(limits.lower - 1))
    assert held >= 0.9


def test_poisson_tolerance_limits_agree_with_r_tolerance():
    limits = poisson_tolerance(100, 150, 100, coverage=0.95)
    assert (limits.lower, limits.upper) == (105, 202)


def test_a_machine_with_just_the_claimed_mtbf_passes_its_demonstration_at_the_stated_risk():
    assert stats.poisson.cdf(3, demonstration_time(500, failures=3, confidence=0.9) / 500) == pytest.approx(0.1)


def test_the_test_of_exponentiality_keeps_its_level_and_tells_the_direction():
    rng = np.random.default_rng(1)
    pairs = rng.exponential(size=(1000, 2, 30))
    assert 0.03 < np.mean([exponentiality(np.minimum(a, b), a < b).rejects() for a, b in pairs]) < 0.07
    assert exponentiality(rng.weibull(2.5, 40)).statistic > 1.96
    assert exponentiality(rng.weibull(0.5, 40)).statistic < -1.96
    with pytest.raises(NoEstimateError):
        exponentiality([1, 2])


@pytest.mark.parametrize(
    "wrong",
    [
        {"hours": 0},
        {"hours": np.nan},
        {"failures": 1.5},
        {"failures": -1},
        {"confidence": 95},
        {"sides": 3},
        {"terminated": "never"},
        {"failures": 0, "terminated": "failure"},
    ],
)
def test_impossible_arguments_are_refused_by_name(wrong):
    with pytest.raises(InvalidInputError, match=next(iter(wrong))):
        mtbf_limits(**{"hours": 10, "failures": 2} | wrong)
