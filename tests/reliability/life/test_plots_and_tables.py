import pytest
from scipy import stats

from reliability import InvalidInputError, NoEstimateError
from reliability.life import hazard_plot, kaplan_meier, life_table, median_ranks, rank_regression


def test_nelsons_hazards_of_the_gearboxes_are_those_that_vintr_prints(gearboxes):
    plot = hazard_plot(*gearboxes)
    hazards = dict(zip(plot.times, plot.cumulative_hazard, strict=True))
    assert [hazards[km] for km in (1210, 4322, 8002)] == pytest.approx([0.041667, 0.542271, 1.893462], abs=1e-6)
    assert (plot.line.shape, plot.line.scale) == pytest.approx((1.685083, 7022.971), rel=1e-6)


@pytest.mark.parametrize(("on", "expected"), [("x", (1.439663, 76.10960)), ("y", (1.426967, 76.34542))])
def test_rank_regression_of_holubs_sample_agrees_with_other_libraries(on, expected):
    line = rank_regression([16, 34, 53, 75, 93, 120], on=on).line
    assert (line.shape, line.scale) == pytest.approx(expected, rel=1e-6)


def test_a_censored_life_spreads_its_rank_over_the_later_failures():
    # By hand: rank 1; then 1 + (5 - 1) / 3; then that plus (5 - 7/3) / 2.
    _, shares = median_ranks([10, 20, 30, 40], [1, 0, 1, 1])
    assert shares == pytest.approx([(rank - 0.3) / 4.4 for rank in (1, 7 / 3, 11 / 3)])


def test_no_line_goes_through_one_age():
    with pytest.raises(NoEstimateError):
        rank_regression([5, 5, 9], [1, 1, 0])


def test_kaplan_meier_of_the_gearboxes_agrees_with_other_libraries(gearboxes):
    curve = kaplan_meier(*gearboxes)
    assert [curve.at(km) for km in (0, 1210, 4322, 8002)] == pytest.approx([1, 0.958333, 0.569217, 0.106728], abs=1e-6)
    times, failed = gearboxes
    peer = stats.ecdf(stats.CensoredData.right_censored(times, [not flag for flag in failed])).sf
    with pytest.warns(RuntimeWarning):
        limits = peer.confidence_interval(method="log-log")
    assert curve.lower == pytest.approx(limits.low.evaluate(curve.times))
    assert curve.upper == pytest.approx(limits.high.evaluate(curve.times))
    with pytest.raises(NoEstimateError, match="9792"):
        curve.at(10_000)


def test_a_late_entrant_is_not_at_risk_before_it_enters():
    assert kaplan_meier([10, 20, 30], entry=[0, 0, 10]).at_risk.tolist() == [2, 2, 1]


def test_the_life_table_of_vrozina_and_david():
    table = life_table([200, 193, 171, 143, 106, 72, 48, 30, 16, 8, 5, 2, 0])
    # The book misprints the last of these as 0.875.
    assert table.hazard[:8] == pytest.approx([0.036, 0.121, 0.178, 0.297, 0.382, 0.400, 0.462, 0.609], abs=5e-4)
    assert (table.survival[3], table.density.sum()) == pytest.approx((106 / 200, 1))


def test_withdrawn_units_are_at_risk_for_half_an_interval():
    assert life_table([100, 70], withdrawn=[20]).survival == pytest.approx([1 - 10 / 90])
    with pytest.raises(InvalidInputError, match=r"survivors\[1\] is 101"):
        life_table([100, 101])
