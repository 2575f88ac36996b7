import json
import math
import re

import pytest
from django.core.management import CommandError, call_command

LINE = """
structure = "series(saw, at_least(2, m1, m2, m3))"
[blocks]
saw = { mtbf = 900, mttr = 3 }
m1 = { mtbf = 100, mttr = 25 }
m2 = { mtbf = 100, mttr = 25 }
m3 = { failure_rate = 0.01, mttr = 25 }
"""
CAUSE = '[[common_causes]]\nblocks = ["m1", "m2"]\n'


@pytest.fixture
def system(tmp_path, capsys):
    def run(text, at=50, form="json"):
        path = tmp_path / "system.toml"
        path.write_text(text, encoding="utf-8")
        call_command("system", path, f"--at={at}", f"--format={form}")
        out = capsys.readouterr().out
        return json.loads(out) if form == "json" else out

    return run


def two_of_three(p):
    return 3 * p**2 - 2 * p**3


def test_a_file_gives_the_figures_without_a_database(system):
    result = system(LINE)
    assert result["reliability"] == pytest.approx(math.exp(-50 / 900) * two_of_three(math.exp(-0.5)))
    assert result["availability"] == pytest.approx(900 / 903 * two_of_three(0.8))
    assert result["mttf"] == pytest.approx(3 / (1 / 900 + 0.02) - 2 / (1 / 900 + 0.03))
    assert result["minimal_paths"] == [["m1", "m2", "saw"], ["m1", "m3", "saw"], ["m2", "m3", "saw"]]
    assert result["minimal_cuts"] == [["saw"], ["m1", "m2"], ["m1", "m3"], ["m2", "m3"]]


def test_text_shows_names_as_they_are(system):
    text = system(
        'structure = "parallel([red], Frézka č. 3)"\n[blocks]\n"[red]" = {mtbf = 9}\n"Frézka č. 3" = {mtbf = 9}',
        form="text",
    )
    assert "Frézka č. 3, [red]" in text


def test_a_fault_tree_of_probabilities_with_a_common_cause(system):
    events = "".join(f"{name} = {{ failure_probability = 0.01 }}\n" for name in "abc")
    result = system(
        f'fault_tree = "vote(2, a, b, c)"\n[blocks]\n{events}[[common_causes]]\nblocks = ["a", "b", "c"]\nbeta = 0.1'
    )
    assert (1 - result["reliability"], result["mttf"]) == (pytest.approx(0.0012413, abs=5e-8), None)


def test_a_standby_unit_and_one_crew_exactly_and_simulated(system):
    result = system(
        'structure = "a"\ncrews = 1\n[blocks]\na = {mtbf = 100, mttr = 10, spares = 1}\n'
        "[simulation]\nhours = 5000\nruns = 40"
    )
    simulated = result["simulation"]["availability"]
    assert result["standby_groups"]["a"]["mttf_with_repair"] == pytest.approx(1200)
    assert simulated["low"] < result["availability"] < simulated["high"]


def test_markov_models(system):
    continuous = system('[markov]\nstart = "up"\ndown = ["down"]\nrates = { up.down = 0.01, down.up = 0.1 }', at=10)
    discrete = system('[markov]\nstart = "1"\ndown = ["2"]\nprobabilities = { 1.2 = 0.5, 2.1 = 0.25 }', at=3)
    keys = ["availability_at", "availability", "reliability", "mttf"]
    assert [continuous[key] for key in keys] == pytest.approx([0.939352, 10 / 11, math.exp(-0.1), 100], abs=1e-6)
    assert [discrete[key] for key in keys] == pytest.approx([11 / 32, 1 / 3, 1 / 8, 2])


def test_a_chain_with_two_ends_has_no_long_run_and_moves_in_whole_steps(system):
    chain = '[markov]\nstart = "new"\ndown = ["scrap"]\nprobabilities = { new.scrap = 0.1, new.sold = 0.3 }'
    result = system(chain, at=1)
    assert (result["availability"], result["mttf"], len(result["warnings"])) == (None, None, 1)
    assert result["absorption_probabilities"] == pytest.approx({"scrap": 0.25, "sold": 0.75})
    assert re.search(r"new +0.36 +-", system(chain, at=2, form="text"))
    with pytest.raises(CommandError, match="whole number of steps"):
        system(chain, at=1.5)


def test_text_has_the_levels_of_output_the_spares_and_the_simulation(system):
    text = system(
        'structure = "series(saw, parallel(a, b))"\n[simulation]\nruns = 2\n[blocks]\n'
        "saw = {mtbf = 100, mttr = 10, spares = 1}\n"
        "a = {mtbf = 9, mttr = 1, share = 0.6}\nb = {mtbf = 9, mttr = 0, share = 0.4}",
        form="text",
    )
    # Both saws are down for 0.005 / 1.105 of the time, and "a" for a tenth.
    assert re.search(rf"0.4 +{0.1 * 1.1 / 1.105:.6g}", text)
    assert re.search(r"saw +1200\b", text)
    assert "Simulation: 2 runs of 50 h" in text


def test_too_many_paths_are_counted_and_the_list_says_that_it_is_cut_short(system):
    pairs = ", ".join(f"parallel(a{n}, b{n})" for n in range(100))
    blocks = "".join(f"{side}{n} = {{ mtbf = 900, mttr = 3 }}\n" for n in range(100) for side in "ab")
    result = system(f'structure = "series({pairs})"\n[blocks]\n{blocks}')
    assert (result["minimal_path_count"], len(result["minimal_paths"]), len(result["minimal_cuts"])) == (
        2**100,
        100,
        100,
    )
    assert "Only the 100 smallest" in result["warnings"][0]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("series(saw", "series(sow", 'unknown block "sow".*Did you mean "saw"'),
        ("mttr = 3", "mtrr = 3", "blocks.saw.mtrr: unknown key"),
        ("mtbf = 900", "mtbf = -900", "blocks.saw: mtbf must be a positive number"),
        ("mtbf = 900, mttr = 3", "reliability = 1.2", "reliability must be a probability"),
        ("mtbf = 900", "mtbf = 900, failure_rate = 1", "exactly one of"),
        ("mttr = 3", "mttr = 3, spares = [1]", "spares must be a whole number"),
        ("mttr = 3", "mttr = 3, shape = 60", "shape must be from 0.1 to 50"),
        ("mttr = 3", 'mttr = 3, standby = "warm"', "standby must be cold or hot"),
        ("mttr = 3", "mttr = 3, spares = 1, inspection_interval = 8", "spares or hidden failures, not both"),
        ("mtbf = 900", "reliability = 0.9", "fixed reliability has no repairs"),
        ("[blocks]", CAUSE + "beta = 0.1\nmtbf = 5000\n[blocks]", "exactly one of beta"),
        ("[blocks]", CAUSE + "probability = 0.1\n[blocks]", "mixes rates with fixed probabilities"),
        ("[blocks]", 2 * (CAUSE + "beta = 0.1\n") + "[blocks]", "defined twice"),
        ("[blocks]", "[simulation]\nconfidence = 1\n[blocks]", "confidence must lie between"),
        ("series(saw", "__import__('os').system(saw", "Unknown group"),
        ("structure", "#", "exactly one of structure, fault_tree"),
        ("[blocks]", "[blocks", "not valid TOML"),
        ("[blocks]", "[simulation]\nruns = 1e9\n[blocks]", "runs must be"),
    ],
)
def test_a_bad_file_is_refused_with_its_place_and_cause(system, old, new, cause):
    with pytest.raises(CommandError, match=cause):
        system(LINE.replace(old, new))


@pytest.mark.parametrize("at", ["-1", "nan", "inf"])
def test_an_impossible_time_is_refused(system, at):
    with pytest.raises(CommandError, match="--at must be"):
        system(LINE, at=at)
