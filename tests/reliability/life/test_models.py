import math

import numpy as np
import pytest
from scipy import integrate, stats

from reliability import InvalidInputError
from reliability.life import Exponential, Lognormal, Normal, Weibull


@pytest.mark.parametrize(
    ("model", "peer"),
    [
        (Weibull(2.5, 100), stats.weibull_min(2.5, scale=100)),
        (Weibull(0.7, 100), stats.weibull_min(0.7, scale=100)),
        (Exponential(0.01), stats.expon(scale=100)),
        (Lognormal(4, 0.6), stats.lognorm(0.6, scale=math.exp(4))),
        (Normal(100, 40), stats.norm(100, 40)),
    ],
)
def test_each_model_agrees_with_scipy(model, peer):
    ages = np.array([0.5, 30, 100, 280])
    assert model.survival(ages) == pytest.approx(peer.sf(ages))
    assert model.cdf(ages) == pytest.approx(peer.cdf(ages))
    assert model.density(ages) == pytest.approx(peer.pdf(ages))
    assert model.quantile(0.1) == pytest.approx(peer.ppf(0.1))
    assert model.mean == pytest.approx(peer.mean())
    assert (model.survival(0.0), model.survival(math.inf)) == pytest.approx((peer.sf(0), 0))
    for age in (70, math.inf):
        assert model.restricted_mean(age) == pytest.approx(integrate.quad(peer.sf, 0, age)[0])
    assert model.sample(np.random.default_rng(1), 20_000).mean() == pytest.approx(peer.mean(), rel=0.03)


def test_the_exponential_examples_of_vrozina_and_david():
    life, repair = Exponential.from_quantile(age=150, share=0.01), Exponential.from_quantile(age=24, share=0.75)
    assert (life.rate, life.quantile(0.05), life.survival(660)) == pytest.approx((6.700e-5, 765.5, 0.9567), rel=1e-4)
    assert (repair.rate, repair.mean) == pytest.approx((0.0578, 17.31), rel=1e-3)


@pytest.mark.parametrize(
    "call",
    [
        lambda: Weibull(0, 1),
        lambda: Normal(math.nan, 1),
        lambda: Weibull(1, 1).quantile(10),
        lambda: Weibull(1, 1).cdf(math.nan),
    ],
)
def test_impossible_values_are_refused(call):
    with pytest.raises(InvalidInputError):
        call()
