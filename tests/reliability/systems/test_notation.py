import pytest
from hypothesis import given
from hypothesis import strategies as st

from reliability.systems import (
    Diagram,
    ModelError,
    at_least,
    block_names,
    minimal_cuts,
    parallel,
    parse_fault_tree,
    parse_structure,
    series,
)


def test_real_machine_codes_are_names():
    text = "series(0042, Frézka č. 3, over-a-weekend, R5/spindle, \"Lis (starý)\", 'a, b', class, 1e3, #4,)"
    assert block_names(parse_structure(text)) == (
        "0042",
        "Frézka č. 3",
        "over-a-weekend",
        "R5/spindle",
        "Lis (starý)",
        "a, b",
        "class",
        "1e3",
        "#4",
    )


def test_named_parts_are_put_in_place():
    text = "line = series(saw, mills)\nmills = AT_LEAST(2, m1, m2, m3)"
    assert parse_structure(text) == series("saw", at_least(2, "m1", "m2", "m3"))


def test_a_voting_gate_counts_failures():
    assert parse_fault_tree("OR(a, VOTE(2, b, c, d, e), AND(f, g))") == series(
        "a", at_least(3, *"bcde"), parallel("f", "g")
    )


def test_a_bridge_has_four_cuts():
    bridge = parse_structure("network(in->a->c->out, in -> b -> d -> out, a -> e -> d, b -> e -> c)")
    assert sorted("".join(sorted(cut)) for cut in minimal_cuts(Diagram.of(bridge)).sets) == ["ab", "ade", "bce", "cd"]


DOUBLING = "\n".join(f"g{n} = series(g{n + 1}, g{n + 1})" for n in range(40))
REFUSED = {
    "is empty": "  ",
    "ends too early": "series(a, b",
    r"Unexpected '\)' in line 2 of the structure, at character 4": "series(a,\n b))",
    "Unexpected ','": "series(a,, b)",
    "Unknown group '__import__'": "__import__('os').getcwd()",
    "Unknown group 'and'": "and(a, b)",
    "at least one block": "series()",
    "asks for 4 of 3": "at_least(4, a, b, c)",
    "asks for 0 of 1": "at_least(0, a)",
    "whole number first": "at_least(1.5, a, b)",
    "cycle: b -> c -> b": "network(in -> a -> b -> c -> out, c -> b)",
    "cycle: x -> y -> x": "x = series(a, y)\ny = parallel(b, x)",
    "'b' is not on a route": "network(in -> a -> out, a -> b)",
    "straight from in to out": "network(in -> out, in -> a -> out)",
    "Unexpected 'out'": "network(out -> a -> in)",
    "list of routes": "network(a, b)",
    "defined twice": "x\nx = a\nx = b",
    "not used": "series(a, b)\nx = c",
    "levels of nesting": "series(" * 5000 + "a" + ")" * 5000,
    r"100 \(levels": "\n".join(f"g{n} = g{n + 1}" for n in range(2000)),
    "places in the structure": DOUBLING,
    r"500 \(blocks": f"series({','.join(f'b{n}' for n in range(501))})",
    r"100000 \(characters": "a" * 100_001,
    "characters in a name": "a" * 101,
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_bad_structure_is_refused_with_its_cause(cause):
    with pytest.raises(ModelError, match=cause):
        parse_structure(REFUSED[cause])


@given(
    st.lists(st.sampled_from([*"(),='\"\n ab2<", "series(", "at_least(", "network(", "->", "in", "out"])).map("".join)
)
def test_any_text_is_a_structure_or_a_refusal(text):
    try:
        structure = parse_structure(text)
    except ModelError:
        return
    assert Diagram.of(structure).works(failed=())


def test_the_largest_and_deepest_structure_fits_the_stack():
    text = f"series({','.join(f'b{n}' for n in range(400))})"
    for n in range(99):
        text = f"{'series' if n % 2 else 'parallel'}({text}, c{n})"
    assert minimal_cuts(Diagram.of(parse_structure(text)), limit=1).count == 400 + 49


def test_a_diagram_that_explodes_is_refused():
    firsts = [f"x{n}" for n in range(40)]
    with pytest.raises(ModelError, match="steps of the decision diagram"):
        Diagram.of(parallel(series(*firsts), *(series(name, f"y{name}") for name in firsts)))
