import math

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from reliability.safe_interval import safe_interval
from reliability.samples import describe_sample
from reliability.tolerance import extreme_sample_size, lower_limit_rank, tolerance_factor

# One-sided and exact two-sided factors, computed with SciPy and mpmath; toleranceinterval 1.0.3 agrees.
LEVELS = [(0.9, 0.95), (0.95, 0.95), (0.99, 0.9)]
FACTORS = {
    2: [(20.581468, 31.092226), (26.259674, 36.519215), (18.500078, 23.423489)],
    10: [(2.354640, 2.856311), (2.910963, 3.393429), (3.531659, 3.957962)],
    50: [(1.645565, 1.999000), (2.064993, 2.381560), (2.734892, 3.002647)],
    1000: [(1.353817, 1.708762), (1.727263, 2.036114), (2.406874, 2.653749)],
}
TRIALS = 2000
# Three standard errors of a share of 0.95.
CHANCE = 3 * math.sqrt(0.95 * 0.05 / TRIALS)


@pytest.mark.parametrize("n", FACTORS)
def test_factors_match_the_reference_values(n):
    for levels, expected in zip(LEVELS, FACTORS[n], strict=True):
        assert [tolerance_factor(n, *levels, sides) for sides in (1, 2)] == pytest.approx(expected, abs=6e-7)


@pytest.mark.parametrize(
    ("n", "coverage", "confidence"), [(2, 0.5, 0.5), (2, 0.9999, 0.9999), (3, 0.5, 0.9999), (20000, 0.9999, 0.5)]
)
def test_the_two_sided_factor_solves_its_integral_at_the_ends_of_the_range(n, coverage, confidence):
    k = tolerance_factor(n, coverage, confidence)

    def missed(z):
        centre = z / math.sqrt(n)
        r = optimize.brentq(
            lambda r: (math.erf((centre + r) / 2**0.5) - math.erf((centre - r) / 2**0.5)) / 2 - coverage, 0, 30
        )
        return 2 * stats.norm.pdf(z) * stats.chi2.cdf((n - 1) * r**2 / k**2, n - 1)

    assert integrate.quad(missed, 0, 10, epsabs=1e-11)[0] == pytest.approx(1 - confidence, rel=1e-6)


def test_the_sample_sizes_needed_are_those_of_wilks():
    assert [extreme_sample_size(p, 0.95, sides) for p in (0.9, 0.95) for sides in (1, 2)] == [29, 46, 59, 93]


@pytest.mark.parametrize("n", [8, 28, 29, 45, 46, 76, 500])
def test_the_rank_is_the_largest_that_the_binomial_sum_allows(n):
    def confidence(rank):
        return 1 - sum(math.comb(n, below) * 0.1**below * 0.9 ** (n - below) for below in range(rank))

    assert lower_limit_rank(n, 0.9, 0.95) == max((r for r in range(1, n // 5) if confidence(r) >= 0.95), default=None)


@pytest.mark.parametrize("n", [3, 7])
def test_normal_intervals_reach_their_confidence_on_normal_data(n):
    samples = [describe_sample(row) for row in np.random.default_rng(n).normal(size=(TRIALS, n))]
    mean, tolerance = (
        np.array([list(vars(getattr(sample, name)).values()) for sample in samples]).T
        for name in ("mean_interval", "tolerance")
    )
    below = stats.norm.cdf(tolerance)
    held = [
        (mean[0] < 0) & (mean[1] > 0),
        mean[2] < 0,
        mean[3] > 0,
        below[1] - below[0] >= 0.9,
        below[2] <= 0.1,
        below[3] >= 0.9,
    ]
    assert np.mean(held, axis=1) == pytest.approx([0.95] * 6, abs=CHANCE)


@pytest.mark.parametrize("law", [stats.norm(), stats.expon(), stats.lognorm(1.5)], ids=["normal", "expon", "lognorm"])
def test_distribution_free_limits_reach_what_they_state_on_any_data(law):
    data = law.rvs(size=(TRIALS, 20), random_state=np.random.default_rng(20))
    stated = describe_sample(data[0]).distribution_free
    above_minimum = law.sf(data.min(axis=1))
    between = above_minimum - law.sf(data.max(axis=1))
    for reach, share in ((stated.one_sided, above_minimum), (stated.two_sided, between)):
        assert np.mean(share >= reach.coverage) == pytest.approx(0.95, abs=CHANCE)
        assert np.mean(share >= 0.9) == pytest.approx(reach.confidence, abs=3 * math.sqrt(0.25 / TRIALS))


def test_the_safe_interval_holds_on_skewed_data():
    law = stats.weibull_min(0.9, scale=100)
    data = law.rvs(size=(600, 61), random_state=np.random.default_rng(61))
    # With 61 values the third smallest holds with confidence 0.951.
    held = np.mean([law.sf(safe_interval(row).hours) >= 0.9 for row in data])
    assert held == pytest.approx(0.951, abs=3 * math.sqrt(0.95 * 0.05 / 600))


def test_the_safe_interval_follows_its_three_rules():
    bell = stats.norm.ppf((np.arange(10) + 0.5) / 10)
    normal = safe_interval(100 + 10 * bell)
    assert (normal.method, normal.coverage) == ("normal", 0.9)
    assert normal.hours == pytest.approx(100 - 2.354640 * 10 * bell.std(ddof=1))

    assert vars(safe_interval(2.0 ** np.arange(46))) == {"hours": 2, "method": "distribution_free", "coverage": 0.9}

    negative_limit = safe_interval(20 + 10 * bell)
    assert (negative_limit.hours, negative_limit.method) == (20 + 10 * bell[0], "distribution_free")
    assert negative_limit.coverage == pytest.approx(0.05**0.1)

    assert safe_interval(100 + bell[:7]) is None


def test_equal_values_have_no_spread_and_no_normality_verdict():
    sample = describe_sample([0.1] * 9)
    assert (sample.mean, sample.sd, sample.normality, sample.tolerance.lower) == (0.1, 0, None, 0.1)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: tolerance_factor(1), "at least 2"),
        (lambda: tolerance_factor(2.5), "whole number"),
        (lambda: tolerance_factor(5, coverage=90), "coverage must be between 0 and 1"),
        (lambda: tolerance_factor(5, confidence=math.nan), "confidence must be"),
        (lambda: tolerance_factor(5, sides=3), "1 or 2 sides"),
        (lambda: describe_sample([1, math.nan]), "nan"),
    ],
)
def test_bad_arguments_are_refused_by_name(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
