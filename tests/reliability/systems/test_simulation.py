import math
from dataclasses import replace

import pytest
from scipy.integrate import quad

from reliability.systems import Behaviour, Block, CommonCause, ModelError, System, parallel, parse_structure, simulate

UNIT = Block(mtbf=100, mttr=10)
LINE = System(parse_structure("series(a, parallel(b, c))"), dict.fromkeys("abc", UNIT))


def holds(estimate, exact):
    return estimate.low <= exact <= estimate.high


@pytest.mark.parametrize(
    "system",
    [
        LINE,
        replace(LINE, crews=1),
        replace(LINE, common_causes=(CommonCause(("b", "c"), beta=0.3),)),
        LINE.with_block("a", replace(UNIT, spares=1, switch=0.7)),
        LINE.with_block("a", replace(UNIT, spares=2, standby="hot", switch=0.6)),
        LINE.with_block("b", replace(UNIT, inspection_interval=150)),
        LINE.with_block("b", replace(UNIT, share=0.4, shape=3)),
    ],
    ids=["plain", "one crew", "common cause", "cold spare", "hot spares", "hidden", "share and wear"],
)
def test_simulation_agrees_with_the_exact_figures(system):
    result = simulate(system, 10_000, runs=40, warm_up=500, confidence=0.999)
    assert result.availability.high - result.availability.low < 0.02
    assert holds(result.availability, system.availability())
    assert holds(result.output, system.expected_output())
    assert holds(result.demand_met, system.output_levels()[1])
    assert system.crews or holds(result.stops, system.stop_frequency() * 10_000)


def test_without_repairs_the_chance_of_no_stop_is_the_reliability():
    system = System(LINE.structure, dict.fromkeys("abc", Block(mtbf=100, shape=2)))
    assert holds(simulate(system, 70, runs=1500, confidence=0.99).uninterrupted, system.reliability(70))


def test_the_order_formula_is_near_the_simulated_chance():
    system = System(LINE.structure, dict.fromkeys("abc", Block(mtbf=100, mttr=2)))
    simulated = simulate(system, 200, runs=1500, buffer=3, confidence=0.99).uninterrupted
    assert holds(simulated, system.order_probability(200, buffer=3))


@pytest.mark.parametrize(("clean_all_every", "share"), [(None, 0.17), (60, 0.39), (36, 0.65), (24, 0.96), (12, 1.0)])
def test_the_five_coolers_of_zajicek(clean_all_every, share):
    """The shares are from an independent simulation of the paper's case with linear fouling. Time is in months."""
    coolers = System(parallel(*"abcde"), dict.fromkeys("abcde", Block(mtbf=60, mttr=0, share=1 / 3)))
    fouling = Behaviour(life_sd=10, fade=1, repair_every=12, service_every=clean_all_every)
    result = simulate(coolers, 3600, behaviours=dict.fromkeys("abcde", fouling), runs=8, warm_up=360)
    assert result.demand_met.mean == pytest.approx(share, abs=0.02)


def test_service_by_age_gives_the_renewal_reward_availability():
    def survival(t):
        return math.exp(-((t * math.gamma(1 + 1 / 2.5) / 100) ** 2.5))

    up = quad(survival, 0, 50)[0]
    exact = up / (up + 2 * survival(50) + 10 * (1 - survival(50)))
    behaviours = {"a": Behaviour(service_age=50, service_hours=2, repair_sd=15)}
    result = simulate(
        System("a", {"a": replace(UNIT, shape=2.5)}), 20_000, behaviours=behaviours, runs=30, confidence=0.99
    )
    assert holds(result.availability, exact)


def test_a_unit_that_fades_by_half_delivers_three_quarters():
    behaviours = {"a": Behaviour(life_sd=0, fade=0.5)}
    result = simulate(System("a", {"a": Block(mtbf=10, mttr=0)}), 100, behaviours=behaviours, runs=2, demand=0.9)
    assert (result.output.mean, result.demand_met.mean) == pytest.approx((0.75, 0.2), abs=1e-4)


def test_a_seed_repeats_its_result_and_progress_is_told():
    told = []
    first = simulate(LINE, 500, runs=3, seed=7, progress=lambda *counts: told.append(counts))
    assert first == simulate(LINE, 500, runs=3, seed=7) != simulate(LINE, 500, runs=3, seed=8)
    assert told == [(1, 3), (2, 3), (3, 3)]


def test_shared_luck_shows_a_gain_that_separate_limits_would_hide():
    better = LINE.with_block("a", replace(UNIT, mttr=9.5))
    before, after = (simulate(system, 3000, runs=30, confidence=0.99) for system in (LINE, better))
    gain = after.gain_over(before)["availability"]
    assert after.availability.low < before.availability.high
    assert gain.low > 0
    assert holds(gain, better.availability() - LINE.availability())


def test_a_simulation_that_would_run_for_hours_is_refused():
    with pytest.raises(ModelError, match="simulated failures and services"):
        simulate(LINE, 1e9)
