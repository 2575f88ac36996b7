"""Random structures, checked against a full list of their states. The oracle here shares no code with the diagram."""

import math
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_flow

from reliability.clock import HOUR
from reliability.intervals import Intervals
from reliability.systems import (
    Block,
    Diagram,
    Network,
    Record,
    System,
    at_least,
    block_names,
    format_structure,
    importance,
    minimal_cuts,
    minimal_paths,
    network,
    observe,
    parse_fault_tree,
    parse_structure,
)
from reliability.systems.capacity import output
from reliability.systems.structure import IN, OUT

NAMES = ["a", "0042", "Frézka č. 3", "over-a-weekend", 'in "(x)", y', "in", "g"]


@st.composite
def votes(draw, parts):
    chosen = draw(st.lists(parts, min_size=2, max_size=4))
    return at_least(draw(st.integers(1, len(chosen))), *chosen)


@st.composite
def networks(draw, parts):
    nodes = draw(st.lists(parts, min_size=2, max_size=5, unique=True))
    links = [pair for pair in combinations(nodes, 2) if draw(st.booleans())]
    links += [(None, node) for node in nodes if all(end != node for _, end in links)]
    links += [(node, None) for node in nodes if all(start != node for start, _ in links)]
    return network(draw(st.permutations(links)))


structures = st.recursive(st.sampled_from(NAMES), lambda parts: votes(parts) | networks(parts), max_leaves=12)


def for_each_block(values):
    return st.fixed_dictionaries(dict.fromkeys(NAMES, values))


def works(structure, up):
    if isinstance(structure, str):
        return structure in up
    parts = [works(part, up) for part in structure.parts]
    if not isinstance(structure, Network):
        return sum(parts) >= structure.needed
    reached = {IN}
    for _ in range(len(parts) + 1):
        reached |= {end for start, end in structure.links if start in reached and (end == OUT or parts[end])}
    return OUT in reached


def all_states(names):
    return [frozenset(up) for size in range(len(names) + 1) for up in combinations(names, size)]


def chance(up, names, working):
    return math.prod(working[name] if name in up else 1 - working[name] for name in names)


def listed_probability(structure, working):
    names = block_names(structure)
    return sum(chance(up, names, working) for up in all_states(names) if works(structure, up))


@given(structures, for_each_block(st.floats(0, 1)))
def test_probability_is_the_sum_over_working_states(structure, working):
    diagram, expected = Diagram.of(structure), listed_probability(structure, working)
    assert diagram.probability(working) == pytest.approx(expected, abs=1e-12)
    assert diagram.failure_probability({name: 1 - p for name, p in working.items()}) == pytest.approx(1 - expected)


@given(structures)
def test_paths_and_cuts_are_the_minimal_states(structure):
    names = block_names(structure)
    paths = {up for up in all_states(names) if works(structure, up)}
    cuts = {down for down in all_states(names) if not works(structure, set(names) - down)}
    for find, family in ((minimal_paths, paths), (minimal_cuts, cuts)):
        found = find(Diagram.of(structure))
        expected = {chosen for chosen in family if not any(chosen - {name} in family for name in chosen)}
        assert (set(map(frozenset, found.sets)), found.count, found.complete) == (expected, len(expected), True)
        assert [len(chosen) for chosen in found.sets] == sorted(map(len, expected))


@given(structures, for_each_block(st.floats(0.1, 0.9)))
def test_importance_follows_from_fixing_each_block(structure, working):
    down = 1 - listed_probability(structure, working)
    for found in importance(Diagram.of(structure), {name: 1 - p for name, p in working.items()}):
        perfect, broken = (1 - listed_probability(structure, {**working, found.block: p}) for p in (1, 0))
        assert found.birnbaum == pytest.approx(broken - perfect)
        assert found.improvement_potential == pytest.approx(down - perfect)
        assert found.criticality == pytest.approx(1 - perfect / down, abs=1e-8)
        assert found.risk_achievement_worth == pytest.approx(broken / down)
        assert found.risk_reduction_worth == (pytest.approx(down / perfect) if perfect > 1e-12 else None)


@given(structures, for_each_block(st.floats(1e-2, 1e6)))
def test_mean_time_to_failure_is_that_of_the_chain_of_states(structure, mtbf):
    mean = {}
    for up in all_states(block_names(structure)):
        onwards = 1 + sum(mean[up - {name}] / mtbf[name] for name in up)
        mean[up] = onwards / sum(1 / mtbf[name] for name in up) if works(structure, up) else 0
    system = System(structure, {name: Block(mtbf=mtbf[name]) for name in NAMES})
    assert system.mttf() == pytest.approx(mean[up], rel=1e-9)


@given(structures, for_each_block(st.floats(5, 200)), for_each_block(st.floats(1, 30)), st.sampled_from([1, 2, None]))
def test_availability_with_shared_crews_solves_the_chain_of_states(structure, mtbf, mttr, crews):
    names = block_names(structure)
    states = {up: number for number, up in enumerate(all_states(names))}
    rates = np.zeros((len(states), len(states)))
    for (up, number), name in product(states.items(), names):
        attention = min(1, crews / max(1, len(names) - len(up))) if crews else 1
        rates[number, states[up ^ {name}]] = 1 / mtbf[name] if name in up else attention / mttr[name]
    equations = (rates - np.diag(rates.sum(axis=1))).T
    equations[0] = 1
    shares = np.linalg.solve(equations, np.eye(len(states))[0])
    is_up = np.array([works(structure, up) for up in states])

    system = System(structure, {name: Block(mtbf=mtbf[name], mttr=mttr[name]) for name in NAMES}, crews=crews)
    assert system.availability() == pytest.approx(shares[is_up].sum())
    if crews is None:
        assert system.stop_frequency() == pytest.approx(shares[is_up] @ rates[np.ix_(is_up, ~is_up)].sum(axis=1))


def without_repeats(structure, names):
    if isinstance(structure, str):
        return next(names, "shared")
    parts = [without_repeats(part, names) for part in structure.parts]
    return (
        Network(tuple(parts), structure.links) if isinstance(structure, Network) else at_least(structure.needed, *parts)
    )


def percent_delivered(structure, percent):
    if isinstance(structure, str):
        return percent[structure]
    flows = [percent_delivered(part, percent) for part in structure.parts]
    if not isinstance(structure, Network):
        enough = sum(map(bool, flows)) >= structure.needed
        return min(flows) if structure.needed == len(flows) else min(100, sum(flows)) * enough
    size = len(flows)
    pipes = np.zeros((2 * size + 2, 2 * size + 2), dtype=np.int32)
    pipes[range(size), range(size, 2 * size)] = flows
    for start, end in structure.links:
        pipes[2 * size if start == IN else size + start, 2 * size + 1 if end == OUT else end] = 1000
    return min(100, maximum_flow(csr_array(pipes), 2 * size, 2 * size + 1).flow_value)


@given(structures, for_each_block(st.sampled_from([25, 40, 60, 100])))
def test_output_levels_are_the_flows_of_all_states(structure, percent):
    structure, percent = without_repeats(structure, iter(NAMES[:4])), {**percent, "shared": 100}
    names, expected = block_names(structure), {0: 0.0}
    for up in all_states(names):
        delivered = {name: percent[name] * (name in up) for name in names}
        level = percent_delivered(structure, delivered) / 100
        assert output(structure, {name: value / 100 for name, value in delivered.items()}) == pytest.approx(level)
        expected[level] = expected.get(level, 0) + chance(up, names, dict.fromkeys(names, 0.8))
    system = System(structure, {name: Block(reliability=0.8, share=percent[name] / 100) for name in names})
    assert system.output_levels() == pytest.approx(expected)
    for name, loss in system.output_losses().items():
        perfect = system.with_block(name, Block(reliability=1, share=percent[name] / 100))
        assert loss == pytest.approx(perfect.expected_output() - system.expected_output())


@given(structures)
def test_both_notations_read_back_what_they_write(structure):
    for text, parse in (
        (format_structure(structure), parse_structure),
        (format_structure(structure, fault_tree=True), parse_fault_tree),
    ):
        read = parse(text)
        assert all(works(read, up) == works(structure, up) for up in all_states(block_names(structure)))


@given(structures, for_each_block(st.text("ooorrms-", min_size=12, max_size=12)))
def test_the_observed_line_is_its_structure_hour_by_hour(structure, hours):
    def time_in(name, kinds):
        starts = np.array([hour for hour, kind in enumerate(hours[name]) if kind in kinds])
        return Intervals.of(starts * HOUR, (starts + 1) * HOUR)

    def kind_of_line(hour):
        for kind, counted in (("o", "o"), ("s", "os"), ("m", "osm"), ("r", "osmr")):
            if works(structure, {name for name in NAMES if hours[name][hour] in counted}):
                return kind
        return "-"

    line = "".join(map(kind_of_line, range(12)))
    seen = observe(
        structure, {name: Record(*(time_in(name, kinds) for kinds in ("osmr", "o", "r", "m"))) for name in NAMES}
    )
    assert [seen.operating, seen.repair, seen.maintenance, seen.standby] == [line.count(kind) for kind in "orms"]
    assert seen.failures == sum("r" in stop for stop in line.split("o"))
    for name, lost in seen.repair_by_block.items():
        assert lost == sum(pair == ("r", "r") for pair in zip(line, hours[name], strict=True))
