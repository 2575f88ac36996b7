"""How many spare parts to hold, when demand comes at a constant rate."""

from collections.abc import Callable
from dataclasses import dataclass

from scipy import special

from reliability._checks import check_count, check_not_negative, check_positive, check_share
from reliability._roots import first_integer
from reliability.errors import InvalidInputError

__all__ = ["MAX_DEMAND", "Stock", "stock_for_demand", "stock_for_fleet", "stock_from_history"]

MAX_DEMAND = 1e12
"""The largest mean demand in one restocking time."""


@dataclass(frozen=True, slots=True)
class Stock:
    """The smallest stock whose risk of running out within one restocking time is at most the accepted one."""

    hold: int
    risk: float
    """The probability that demand exceeds `hold`."""
    mean_demand: float


def stock_for_demand(mean_demand: float, *, risk: float = 0.05) -> Stock:
    """The smallest s with P(X > s) ≤ risk, for Poisson demand X with this mean in one restocking time.

    >>> stock_for_demand(7.2).hold
    12
    """
    return _smallest_stock(mean_demand, risk, lambda hold: float(special.gammainc(hold + 1, mean_demand)))


def stock_for_fleet(in_service: int, *, mtbf: float, restock_time: float, risk: float = 0.05) -> Stock:
    """`stock_for_demand` for parts that each fail at the rate 1 / MTBF: the mean is n · restocking time / MTBF.

    >>> stock = stock_for_fleet(20, mtbf=2000, restock_time=720)
    >>> stock.hold, round(stock.risk, 4)
    (12, 0.0327)
    """
    check_count(in_service=in_service)
    check_positive(mtbf=mtbf, restock_time=restock_time)
    return stock_for_demand(in_service * restock_time / mtbf, risk=risk)


def stock_from_history(demands: int, observed_time: float, *, restock_time: float, risk: float = 0.05) -> Stock:
    """The stock where the rate is known only from r demands in a time T, which a short history leaves uncertain.

    X is negative binomial with r + 1 and the share q = L / (T + L) of the restocking time L: the prediction from a
    flat prior on the rate. The risk of holding s is P(X > s) = I_q(s + 1, r + 1), the regularised incomplete beta
    function. With a long history it approaches `stock_for_demand`.

    >>> stock_from_history(10, 1000, restock_time=720).hold, stock_from_history(10_000, 1e6, restock_time=720).hold
    (15, 12)
    """
    check_count(demands=demands)
    check_positive(observed_time=observed_time, restock_time=restock_time)
    share = restock_time / (observed_time + restock_time)
    mean_demand = demands * restock_time / observed_time
    return _smallest_stock(mean_demand, risk, lambda hold: float(special.betainc(hold + 1, demands + 1, share)))


def _smallest_stock(mean_demand: float, risk: float, risk_of: Callable[[int], float]) -> Stock:
    check_not_negative(mean_demand=mean_demand)
    check_share(risk=risk)
    # A very short history leaves the demand so uncertain that its mean says little.
    if mean_demand > MAX_DEMAND or risk_of(int(1000 * MAX_DEMAND)) > risk:
        raise InvalidInputError(f"the demand in one restocking time is above the limit of {MAX_DEMAND:g}")
    hold = first_integer(lambda count: risk_of(count) <= risk)
    return Stock(hold, risk_of(hold), mean_demand)
