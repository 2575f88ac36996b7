import math

import pytest

from reliability.systems import ContinuousChain, DiscreteChain, ModelError, StandbyGroup, hidden_unavailability


def test_the_two_state_chain_of_vrozina_and_david():
    chain = DiscreteChain({(1, 1): 1 / 2, (1, 2): 1 / 2, (2, 1): 1 / 4, (2, 2): 3 / 4})
    assert [chain.transient(1, steps)[1] for steps in (1, 2, 3)] == [1 / 2, 3 / 8, 11 / 32]
    assert chain.steady_state() == pytest.approx({1: 1 / 3, 2: 2 / 3})


def test_the_gamblers_ruin_has_its_known_length_and_odds():
    chain = DiscreteChain({(n, n + step): 0.5 for n in range(1, 10) for step in (-1, 1)})
    assert chain.time_to_absorption(3) == pytest.approx(3 * 7)
    assert chain.absorption_probabilities(3) == pytest.approx({0: 0.7, 10: 0.3})
    assert chain.time_to_absorption(3, [10]) == math.inf
    with pytest.raises(ModelError, match="no single steady state"):
        chain.steady_state()


def test_one_repairable_unit_over_time():
    chain = ContinuousChain({("new", "up"): 1, ("up", "down"): 0.01, ("down", "up"): 0.1})
    assert chain.transient("up", 10)["up"] == pytest.approx(0.939352, abs=5e-7)
    assert chain.steady_state() == pytest.approx({"new": 0, "up": 10 / 11, "down": 1 / 11})
    assert chain.transient("new", 1e15) == pytest.approx(chain.steady_state())


@pytest.mark.parametrize(("standby", "hours"), [("hot", 650), ("cold", 1200)])
def test_two_units_and_one_repairer(standby, hours):
    assert StandbyGroup(mtbf=100, mttr=10, standby=standby, crews=1).mttf() == pytest.approx(hours)


def test_time_to_failure_holds_when_failures_are_very_rare():
    assert StandbyGroup(mtbf=1e12, mttr=1e-3).mttf() == pytest.approx((2e-12 + 1e3) / 1e-24, rel=1e-12)


def test_a_time_beyond_any_float_is_infinite():
    assert StandbyGroup(mtbf=1e15, mttr=1e-15, spares=10).mttf() == math.inf


def test_an_imperfect_switch_without_repair_has_the_textbook_forms():
    cold, hot = (StandbyGroup(mtbf=100, switch=0.9, standby=standby) for standby in ("cold", "hot"))
    unit = math.exp(-0.7)
    assert cold.reliability(70) == pytest.approx(unit * (1 + 0.9 * 0.7))
    assert hot.reliability(70) == pytest.approx(unit + 0.9 * unit * (1 - unit))
    assert cold.mttf() == pytest.approx(190)


def test_a_hot_group_with_a_crew_each_is_a_vote():
    assert StandbyGroup(mtbf=90, mttr=10, needed=2, standby="hot").availability() == pytest.approx(0.972)


def test_hidden_failures_follow_the_mean_of_one_interval():
    assert hidden_unavailability(1000, 500) == pytest.approx(1 - (1 - math.exp(-0.5)) / 0.5)
    assert hidden_unavailability(1e12, 100, mttr=8) == pytest.approx(58e-12, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: DiscreteChain({(1, 2): 1.5}), "must be a probability"),
        (lambda: DiscreteChain({(1, 1): 0.5, (1, 2): 0.4}), "add up to 0.9"),
        (lambda: DiscreteChain({(1, 2): 0.7, (1, 3): 0.7}), "add up to 1.4"),
        (lambda: ContinuousChain({(1, 2): -1}), "zero or more"),
        (lambda: ContinuousChain({(1, 2): 1}).transient(3, 1), "Unknown state 3"),
        (lambda: ContinuousChain({(n, n + 1): 1 for n in range(500)}), "Markov states"),
    ],
)
def test_a_bad_chain_is_refused_with_its_cause(build, cause):
    with pytest.raises(ModelError, match=cause):
        build()
