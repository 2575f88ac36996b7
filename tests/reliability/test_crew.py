"""Pinned values were computed independently with SciPy and mpmath."""

import heapq
import math
import random

import pytest

from reliability.crew import dedicated_crew, erlang_b, erlang_c, pooled_crew
from reliability.errors import InvalidInputError, NoEstimateError


@pytest.mark.parametrize(
    ("fitters", "availability", "wait"), [(1, 0.924074, 1.286592), (2, 0.950494, 0.083372), (3, 0.952255, 0.005537)]
)
def test_ten_machines_match_the_finite_source_values(fitters, availability, wait):
    crew = pooled_crew(10, fitters, mtbf=40, mrt=2)
    assert (crew.availability, crew.mean_wait) == pytest.approx((availability, wait), abs=5e-7)


def test_five_channels_match_erlangs_values():
    assert erlang_b(5, 3) == pytest.approx(0.110054, abs=5e-7)
    assert erlang_c(5, 3) == pytest.approx(0.236152, abs=5e-7)
    assert erlang_c(5, 3, longer_than=0.5) == pytest.approx(0.086875, abs=5e-7)
    assert erlang_b(5, 3, channel_availability=0.95) == pytest.approx(0.135166, abs=5e-7)


def test_waiting_with_failing_channels_is_the_mean_over_those_that_are_up():
    # By hand: one channel at load 0.5 makes 0.5 wait, two make 0.1 wait, none makes all wait.
    assert erlang_c(2, 0.5, channel_availability=0.9) == pytest.approx(0.01 + 0.18 * 0.5 + 0.81 * 0.1)


def test_a_simulated_shop_waits_as_the_formula_says():
    chance, free, waits = random.Random(1), [0.0, 0.0], []
    failures = sorted(chance.expovariate(1 / 10) for _ in range(8))
    for _ in range(60_000):
        failed = heapq.heappop(failures)
        begun = max(failed, heapq.heappop(free))
        ended = begun + chance.expovariate(1 / 2)
        heapq.heappush(free, ended)
        heapq.heappush(failures, ended + chance.expovariate(1 / 10))
        waits.append(begun - failed)
    crew = pooled_crew(8, 2, mtbf=10, mrt=2)
    assert sum(waits) / len(waits) == pytest.approx(crew.mean_wait, rel=0.05)
    assert sum(map(bool, waits)) / len(waits) == pytest.approx(crew.wait_probability, rel=0.03)


@pytest.mark.parametrize("fitters", [1, 2, 3, 7, 12])
def test_own_machines_are_never_better_than_a_pool_and_both_obey_the_cycle_of_a_machine(fitters):
    pooled, dedicated = (kind(7, fitters, mtbf=20, mrt=3) for kind in (pooled_crew, dedicated_crew))
    assert dedicated.availability <= pooled.availability + 1e-12
    for crew in (pooled, dedicated):
        assert crew.availability == pytest.approx(20 / (20 + 3 + crew.mean_wait))


def test_the_cost_is_wages_and_machines_standing():
    crew = pooled_crew(10, 2, mtbf=40, mrt=2)
    assert crew.cost_rate(fitter_cost=30, downtime_cost=100) == pytest.approx(60 + 1000 * (1 - 0.950494), abs=1e-3)


def test_thousands_of_machines_do_not_overflow():
    # One fitter is always busy, so the shop fails once in each repair time.
    assert pooled_crew(5000, 1, mtbf=100, mrt=2).availability == pytest.approx(50 / 5000)
    assert 0 < erlang_b(5000, 4900, channel_availability=0.99) < 0.02


def test_a_load_beyond_the_channels_has_no_waiting_time():
    with pytest.raises(NoEstimateError, match="grows for ever"):
        erlang_c(3, 3)


@pytest.mark.parametrize(
    "wrong", [{"fitters": 0}, {"machines": 2.5}, {"mtbf": math.nan}, {"mrt": -1}, {"machines": 10**9}]
)
def test_an_impossible_argument_is_named(wrong):
    with pytest.raises(InvalidInputError, match=next(iter(wrong))):
        pooled_crew(**{"machines": 3, "fitters": 1, "mtbf": 10, "mrt": 1} | wrong)
