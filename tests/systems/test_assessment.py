import pytest

from cmms.core.audit import Actor
from cmms.plant.models import Component
from cmms.reports.periods import Period
from cmms.systems.assessment import assess
from cmms.systems.services import save_line

SAW, LATHE = 700 / 720, 710 / 720
LATHES = 1 - (1 - LATHE) ** 2


def test_observed_lays_the_stops_over_each_other(line, log_stops):
    log_stops("0042", (500, 5), category="maintenance")
    log_stops("R12", (600, 50), category="standby")
    observed = assess(line, Period.month(2025, 6)).observed
    assert (observed.operating, observed.repair, observed.maintenance, observed.standby) == (691, 24, 5, 0)
    assert (observed.availability, observed.failures) == (691 / 715, 3)


def test_predicted_takes_the_rates_of_the_log(line):
    found = assess(line)
    assert [(block.mtbf, block.mttr, block.line_hours_lost) for block in found.blocks] == [
        (350, 10, 20),
        (710, 10, 4),
        (710, 10, 4),
    ]
    assert found.predicted.availability == pytest.approx(SAW * LATHES)
    assert found.minimal_cuts.sets == (("0042",), ("Frézka č. 3", "R12"))


def test_the_bottleneck_and_its_standby_gain(line):
    predicted = assess(line).predicted
    ratio = 10 / 350
    both_down = ratio**2 / 2 / (1 + ratio + ratio**2 / 2)
    assert (predicted.bottleneck.block, predicted.bottleneck.hours) == ("0042", pytest.approx(20 * LATHES))
    assert predicted.bottleneck.standby.cold == pytest.approx(720 * (1 - SAW - both_down) * LATHES)
    assert predicted.bottleneck.standby.hot == pytest.approx(720 * (1 - SAW) * SAW * LATHES)
    assert predicted.standby_value == pytest.approx(100 * predicted.bottleneck.standby.cold)


def test_risks_are_tried_on_the_blocks_that_back_each_other_up(line):
    predicted = assess(line).predicted
    together, own = 10 / (7100 + 10), 10 / (710 / 0.9 + 10)
    (cause,) = predicted.common_causes
    assert (cause.blocks, cause.is_set) == (("Frézka č. 3", "R12"), False)
    assert cause.hours_lost == pytest.approx(720 * SAW * (LATHES - (1 - together) * (1 - own**2)))
    assert {answer.block for answer in predicted.inspections} == {"Frézka č. 3"}
    assert [answer.hours_lost > 1e-9 for answer in predicted.crews] == [True, True, False]


def test_a_component_has_only_its_own_failures(make_line, log_stops):
    machine = log_stops("CNC", (10, 6))
    log_stops("CNC", (100, 4), (200, 10), component=Component.objects.create(machine=machine, name="Spindle"))
    found = assess(make_line("cnc/spindle"))
    assert (found.blocks[0].failures, found.blocks[0].mtbf, found.blocks[0].mttr) == (2, 350, 7)
    assert found.observed.availability == pytest.approx(700 / 714) == found.predicted.availability


def test_a_machine_not_yet_bought_changes_the_prediction_alone(make_line, log_stops):
    log_stops("saw", (100, 20))
    rates = {"mtbf": 90, "mttr": 10}
    found = assess(make_line("series(parallel(saw, spare), oven)", blocks={"spare": rates, "oven": rates}))
    assert found.observed.availability == SAW
    assert found.predicted.availability == pytest.approx((1 - 0.1 * (1 - SAW)) * 0.9)
    assert "count only in the prediction: spare, oven." in found.warnings[-1]


def test_machines_that_never_failed_give_no_bottleneck_and_no_mean_time(make_line, log_stops):
    log_stops("saw", (5, 1), category="standby")
    found = assess(make_line("saw"))
    assert (found.predicted.bottleneck, found.predicted.mttf, found.predicted.mean_up_time) == (None, None, None)
    assert "count as never failing: saw" in found.warnings[0]


def test_a_period_without_a_record_predicts_nothing_and_says_why(line):
    found = assess(line, Period.year(2020))
    assert (found.observed, found.predicted) == (None, None)
    assert 'no rates for "0042"' in found.warnings[0]


def test_a_common_cause_that_the_log_contradicts_is_explained(line):
    save_line(line, actor=Actor(), causes=[{"blocks": ["0042", "R12"], "mtbf": 10}])
    found = assess(line)
    assert (found.observed.repair, found.predicted) == (24, None)
    assert "more than all its failures" in found.warnings[0]


def test_a_machine_that_came_late_is_named_as_the_reason_for_a_gap(line):
    line.site.machines.filter(code="R12").update(since="2025-06-08")
    assert "predicted as always there: R12." in " ".join(assess(line).warnings)


def test_what_the_prediction_cannot_see_is_said(make_line, log_stops):
    log_stops("saw", (100, 0))
    warnings = " ".join(assess(make_line("saw", blocks={"saw": {"service_age": 60}})).warnings)
    assert "seem to cost nothing: saw." in warnings
    assert "only in a what-if simulation: saw." in warnings
