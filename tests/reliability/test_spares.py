import numpy as np
import pytest
from scipy import stats

from reliability.errors import InvalidInputError
from reliability.spares import stock_for_demand, stock_for_fleet, stock_from_history


def test_twenty_parts_restocked_monthly_need_twelve():
    # Computed independently from the Poisson distribution.
    stock = stock_for_fleet(20, mtbf=2000, restock_time=720, risk=0.05)
    assert (stock.hold, stock.risk) == (12, pytest.approx(0.0327, abs=5e-5))


@pytest.mark.parametrize("mean", [0, 0.01, 0.7, 30, 1e6])
@pytest.mark.parametrize("risk", [0.5, 0.05, 1e-4])
def test_the_stock_is_the_quantile_that_scipy_gives(mean, risk):
    assert stock_for_demand(mean, risk=risk).hold == stats.poisson.ppf(1 - risk, mean)


@pytest.mark.parametrize("demands", [0, 1, 12, 400])
def test_a_history_gives_the_negative_binomial_quantile(demands):
    assert stock_from_history(demands, 90, restock_time=30).hold == stats.nbinom.ppf(0.95, demands + 1, 0.75)


@pytest.mark.parametrize("rate", [0.02, 0.1, 1])
def test_a_short_history_keeps_the_accepted_risk(rate):
    seen = np.arange(200)
    holds = [stock_from_history(int(count), 60, restock_time=60).hold for count in seen]
    assert stats.poisson.pmf(seen, rate * 60) @ stats.poisson.sf(holds, rate * 60) <= 0.05


@pytest.mark.parametrize("wrong", [{"risk": 0}, {"risk": 1}, {"mean_demand": -1}, {"mean_demand": 1e300}])
def test_an_impossible_argument_is_refused(wrong):
    with pytest.raises(InvalidInputError):
        stock_for_demand(**{"mean_demand": 1} | wrong)
