import numpy as np
import pytest

from cmms.figures.changes import PeriodChanges, compare, compare_machines
from cmms.figures.tally import COLUMNS, FigureSums, SumsByMachine
from reliability.ledger import Hours
from reliability.repairable import compare_rates


def of_machines(sums):
    rows = [[(vars(one.hours) | vars(one))[name] for name in COLUMNS] for one in sums.values()]
    return SumsByMachine(list(sums), np.array(rows, float).reshape(-1, len(COLUMNS)))


def tally(operating, repairs):
    total, squares = float(np.sum(repairs)), float(np.sum(np.square(repairs)))
    count = len(repairs)
    return FigureSums(Hours(operating=operating, repair=total), count, 0, count, total, 0, total, squares, squares)


def simulated(random, hours, *, rate=0.02, scale=1.0, sigma=1.0):
    return tally(hours, scale * random.lognormal(0, sigma, random.poisson(rate * hours)))


def test_the_rate_is_judged_as_the_exact_test_of_two_poisson_rates_judges_it():
    for before in range(0, 24, 2):
        for after in range(24):
            found = compare(tally(400, np.ones(before)), tally(250, np.ones(after))).failure_rate
            assert found == compare_rates(before, 400, after, 250).direction


@pytest.mark.parametrize(("hours_before", "hours_after"), [(400, 400), (2000, 2000), (2500, 250)])
@pytest.mark.parametrize("sigma", [0.5, 1.2])
def test_a_machine_that_has_not_changed_is_rarely_said_to_have(hours_before, hours_after, sigma):
    random, runs = np.random.default_rng(1), 600
    found = [
        compare(simulated(random, hours_before, sigma=sigma), simulated(random, hours_after, sigma=sigma))
        for _ in range(runs)
    ]
    limit = 0.05 + 2 * (0.05 * 0.95 / runs) ** 0.5
    for figure in ("failure_rate", "repair_time", "availability"):
        assert sum(getattr(changes, figure) is not None for changes in found) / runs < limit


def test_real_changes_are_found_with_their_direction():
    random = np.random.default_rng(2)
    usual = simulated(random, 3000)
    assert compare(usual, simulated(random, 3000, scale=3)) == PeriodChanges(None, "up", "down")
    assert compare(usual, simulated(random, 3000, rate=0.005)).failure_rate == "down"


def test_one_long_breakdown_is_no_proof_of_a_change():
    assert not compare(tally(400, [1, 2, 1, 3, 2]), tally(300, [2, 1, 2, 1, 100]))


def test_nothing_is_found_without_hours_or_failures():
    assert not compare(FigureSums(), tally(400, np.ones(30)))
    assert not compare(tally(400, []), tally(400, []))
    assert compare_machines(of_machines({}), of_machines({}), []) == {}
    assert not compare_machines(of_machines({}), of_machines({4: tally(400, np.ones(30))}), [4])[4]


def test_among_500_machines_the_changed_one_is_found_and_chance_is_not():
    random = np.random.default_rng(3)
    before, after = ({pk: simulated(random, 1000) for pk in range(500)} for _ in range(2))
    after[7] = simulated(random, 1000, rate=0.09)
    found = compare_machines(of_machines(before), of_machines(after), list(after))
    assert [pk for pk, changes in found.items() if changes.failure_rate] == [7]
