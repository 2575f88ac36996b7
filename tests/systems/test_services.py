from pathlib import Path

import pytest
from django.utils import translation

from cmms.core.audit import Actor
from cmms.core.errors import InputError
from cmms.systems.errors import REFUSALS
from cmms.systems.models import Line
from cmms.systems.services import delete_line, make_variant, save_line
from cmms.systems.what_if import ask_comparison
from tests.support.files import find_files


@pytest.mark.parametrize(
    ("structure", "options", "cause"),
    [
        ("series(0042, R13)", {}, 'Unknown block "R13".*Did you mean "R12"'),
        ("parallel(R12, r12)", {}, "would count the same failures"),
        ("network(in -> R12 -> 0042 -> out, 0042 -> R12)", {}, "cycle"),
        ("R12", {"name": "SHAFTS"}, "already a line"),
        ("R12", {"crews": 0}, "crews must be"),
        ("R12", {"order_hours": 0}, "order_hours must be"),
        ("R12", {"blocks": {"R12": {"switch": 1.5}}}, "R12: switch must be a probability"),
        ("R12", {"blocks": {"R12": {"mtbf": 0}}}, "mtbf must be"),
        ("R12", {"blocks": {"R5": {}}}, 'no block "R5"'),
        ("parallel(R12, 0042)", {"causes": [{"blocks": ["R12", "0042"], "beta": 2}]}, "beta must be a probability"),
    ],
)
def test_a_bad_line_is_refused_and_nothing_is_stored(line, make_line, structure, options, cause):
    with pytest.raises(InputError, match=cause):
        make_line(structure, **{"name": "Other", **options})
    assert list(Line.objects.all()) == [line]


def test_a_machine_of_another_site_is_refused(make_line, other_machine):
    with pytest.raises(InputError, match="another site"):
        make_line("x", blocks={"x": {"machine": other_machine}})


def test_a_changed_structure_keeps_what_still_applies(line, person):
    causes = [{"blocks": ["0042", "R12", "Frézka č. 3"], "beta": 0.1}, {"blocks": ["0042", "Frézka č. 3"], "beta": 0.1}]
    save_line(line, actor=Actor(), blocks={"R12": {"share": 0.5}}, causes=causes)
    line.structure = "parallel(0042, R12)"
    save_line(line, actor=Actor(person("manager")))
    assert list(line.blocks.values_list("name", "share")) == [("0042", 1), ("R12", 0.5)]
    assert [cause.blocks for cause in line.common_causes.all()] == [["0042", "R12"]]
    assert [change.history_user for change in line.history.all()] == [person("manager"), None]


def test_a_renamed_machine_stays_in_its_line(line):
    line.site.machines.filter(code="R12").update(code="R13", code_key="r13")
    assert save_line(line, actor=Actor()).blocks.get(name="R12").machine.code == "R13"


def test_variants_are_copies_with_free_names_that_outlive_their_line(line):
    first, second = (make_variant(line, actor=Actor(), standby_for="0042") for _ in range(2))
    assert (first.name, second.name) == ("Shafts (standby for 0042)", "Shafts (standby for 0042) 2")
    assert [each.blocks.get(name="0042").spares for each in (line, first)] == [0, 1]
    delete_line(line, actor=Actor())
    assert list(Line.objects.values_list("variant_of", flat=True)) == [None, None]


def test_the_library_refuses_in_czech(make_line):
    with translation.override("cs"), pytest.raises(InputError, match=r"mez je 100 \(úrovně vnoření\)"):
        make_line("series(" * 200)


def test_every_translated_refusal_is_one_that_the_product_gives():
    sources = [
        *find_files("reliability/systems", "*.py"),
        Path(save_line.__wrapped__.__code__.co_filename),
    ]
    code = "".join(path.read_text(encoding="utf-8") for path in sources)
    assert [text for text in REFUSALS if f'"{text}"' not in code] == []


def test_a_line_refers_only_to_its_own_site_and_a_block_to_its_own_machines_component(line, machine, other_site):
    with pytest.raises(InputError, match="belongs to another machine"):
        save_line(line, actor=Actor(), blocks={"R12": {"component": machine.components.create(name="Spindle")}})
    for unfit in (line, other_site.lines.create(name="Theirs", structure="x")):
        with pytest.raises(InputError, match="another line of the same site"):
            ask_comparison(line, unfit, actor=Actor())
        line.variant_of = unfit
        with pytest.raises(InputError, match="another line of the same site"):
            save_line(line, actor=Actor())
