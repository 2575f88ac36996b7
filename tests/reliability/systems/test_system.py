"""Published cases are from Vrožina and David, Spolehlivost a diagnostika; the rest are closed forms."""

import math
from dataclasses import replace

import pytest

from reliability.systems import (
    Block,
    CommonCause,
    Diagram,
    ModelError,
    System,
    at_least,
    minimal_cuts,
    minimal_paths,
    parallel,
    parse_structure,
    series,
)

UNIT = Block(mtbf=100, mttr=10)
TWO_OF_THREE = at_least(2, *"abc")


def test_the_textbook_series_parallel_system():
    rates = dict(zip("12345", [6e-5, 1.1e-4, 7.5e-5, 1.5e-4, 2.5e-4], strict=True))
    structure = parse_structure("series(1, parallel(2, series(3, parallel(4, 5))))")
    system = System(structure, {name: Block(mtbf=1 / rate) for name, rate in rates.items()})
    assert system.reliability(1000) == pytest.approx(0.931872, abs=5e-7)


def test_the_textbook_cuts_follow_from_its_paths():
    diagram = Diagram.of(parallel(*(series(*path) for path in ("13", "24", "145", "236"))))
    assert {"".join(sorted(cut)) for cut in minimal_cuts(diagram).sets} == {"12", "34", "146", "235"}


def test_one_unit_settles_to_its_availability():
    system = System("a", {"a": UNIT})
    assert [system.availability(at) for at in (0, 10, 1e6, None)] == pytest.approx(
        [1, 0.939352, 10 / 11, 10 / 11], abs=5e-7
    )


def test_two_hundred_blocks_are_counted_and_not_listed():
    structure = series(*(parallel(f"a{n}", f"b{n}") for n in range(100)))
    system = System(structure, {f"{side}{n}": UNIT for n in range(100) for side in "ab"})
    paths = minimal_paths(system.diagram, limit=3)
    assert (paths.count, len(paths.sets), paths.complete) == (2**100, 3, False)
    assert system.availability() == pytest.approx((1 - 1 / 121) ** 100)


def test_the_mean_life_of_a_large_vote_is_a_harmonic_sum():
    names = [str(n) for n in range(60)]
    system = System(at_least(30, *names), dict.fromkeys(names, UNIT))
    assert system.mttf() == pytest.approx(sum(100 / n for n in range(30, 61)), rel=1e-9)


@pytest.mark.parametrize("shape", [0.1, 0.5, 3, 50])
def test_weibull_lives_in_series_are_weibull(shape):
    system = System(series("a", "b"), dict.fromkeys("ab", Block(mtbf=100, shape=shape)))
    assert system.mttf() == pytest.approx(100 / 2 ** (1 / shape), rel=1e-9)


def test_a_tiny_top_event_keeps_its_digits():
    assert Diagram.of(parallel(*"abc")).failure_probability(dict.fromkeys("abc", 1e-9)) == pytest.approx(
        1e-27, rel=1e-9, abs=0
    )


def test_beta_factor_of_two_out_of_three():
    system = System(TWO_OF_THREE, dict.fromkeys("abc", Block(reliability=0.99)), (CommonCause(tuple("abc"), beta=0.1),))
    assert 1 - system.reliability(1) == pytest.approx(0.0012413, abs=5e-8)


def test_marshall_olkin_approaches_the_rare_event_formula():
    q1, q2, q3 = 1e-4, 2e-8, 1e-8
    causes = [CommonCause(tuple(pair), probability=q2) for pair in ("ab", "ac", "bc")]
    blocks = dict.fromkeys("abc", Block(reliability=1 - (q1 + 2 * q2 + q3)))
    system = System(TWO_OF_THREE, blocks, (*causes, CommonCause(tuple("abc"), probability=q3)))
    assert 1 - system.availability() == pytest.approx(3 * q1**2 + 3 * q2 + q3, rel=1e-3)


def test_a_shock_leaves_each_block_its_own_rate():
    system = System(parallel("a", "b"), dict.fromkeys("ab", UNIT), (CommonCause(("a", "b"), mtbf=500),))
    assert system.reliability(50) == pytest.approx(2 * math.exp(-0.5) - math.exp(-(0.02 - 0.002) * 50))
    assert next(iter(system.output_losses())) == "a + b"


@pytest.mark.parametrize(("beta", "mttf"), [(0, 150), (1, 100)])
def test_the_ends_of_the_beta_factor(beta, mttf):
    system = System(parallel("a", "b"), dict.fromkeys("ab", UNIT), (CommonCause(("a", "b"), beta=beta),))
    assert system.mttf() == pytest.approx(mttf)


def test_three_pumps_of_sixty_percent():
    system = System(parallel(*"abc"), dict.fromkeys("abc", Block(reliability=0.9, share=0.6)))
    assert system.output_levels() == pytest.approx({1: 0.972, 0.6: 0.027, 0: 0.001})


def test_a_buffer_absorbs_short_stops():
    assert System("a", {"a": UNIT}).order_probability(80, buffer=5) == pytest.approx(math.exp(-0.8 * math.exp(-0.5)))


def test_one_crew_for_a_block_and_its_cold_spare():
    system = System("a", {"a": replace(UNIT, spares=1)}, crews=1)
    assert system.availability() == pytest.approx(1.1 / 1.11)


def test_the_gain_of_a_spare_is_the_difference_that_it_makes():
    system = System(series("a", parallel("b", "c")), {"a": UNIT, "b": replace(UNIT, share=0.7), "c": UNIT})
    spared = replace(UNIT, spares=1, switch=0.9)
    assert system.output_gain("a", spared) == pytest.approx(
        system.with_block("a", spared).expected_output() - system.expected_output()
    )


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: System(series("a", "b"), {"a": UNIT}), "Unknown block 'b'"),
        (lambda: Diagram.of("a").probability({"a": 1.2}), "a must be a probability"),
        (lambda: Block(reliability=-0.1), "reliability must be a probability"),
        (lambda: Block(mtbf=math.nan), "mtbf must be a positive number"),
        (lambda: Block(mtbf="900"), "mtbf must be a positive number"),
        (lambda: Block(mtbf=True), "mtbf must be a positive number"),
        (lambda: Block(mtbf=1, share=60), "at most 1"),
        (lambda: Block(mtbf=1, spares=1.5), "spares must be a whole number"),
        (lambda: System("a", {"a": Block(mtbf=1)}).availability(), "needs a repair time"),
        (lambda: System("a", {"a": UNIT}).reliability(-1), "hours must be"),
        (lambda: System("a", {"a": UNIT}, (CommonCause(("a", "x"), beta=0.1),)), "Unknown block 'x'"),
        (
            lambda: System(series(*"ab"), dict.fromkeys("ab", UNIT), (CommonCause(("a", "b"), mtbf=50),)),
            "more than all",
        ),
        (lambda: System(parallel(*"aa"), {"a": replace(UNIT, share=0.5)}), "appears twice"),
    ],
)
def test_a_bad_model_is_refused_with_its_cause(build, cause):
    with pytest.raises(ModelError, match=cause):
        build()
