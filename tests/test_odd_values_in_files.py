"""An odd value anywhere in a plant file, a system file or a cell gives a result or a sentence, and never a crash."""

import json
import random
import re
from contextlib import suppress
from datetime import date

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cmms.core.errors import InputError
from cmms.core.sheets.cells import Cells
from cmms.core.sheets.dates import to_days
from cmms.core.sheets.durations import parse_durations
from cmms.core.sheets.moments import ABSENT, parse_moments
from cmms.plant.file import read_plant_file
from cmms.plant.schedule import machine_schedule
from cmms.systems.file_results import file_results
from cmms.systems.system_file import read_system_file
from reliability.clock import DAY
from tests.support.files import ROOT

ODD = ["0", "-1", "0.5", "1e308", "1e-320", "inf", "nan", "1" + "0" * 400, "true", '""', '"x"', "[]", "[[]]", "{}"]
ODD += ["9999-12-31", "0001-01-01", "00:00:00", '"24:00"', "2025-03-30T02:30:00Z", '"\\u0000"', '"../x"']
VALUE = re.compile(r'"[^"\n]*"|(?<![\w"])\d[\d.:eT-]*|(?<== )\[[^\]\n]*\]|true|false')


def altered(page, count):
    """The page's examples, each time with one value replaced."""
    examples = re.findall(r"```toml\n(.*?)```", (ROOT / "docs" / page).read_text(encoding="utf-8"), re.DOTALL)
    examples = [re.sub(r" +# .*", "", example) for example in examples]
    changes = [
        example[: value.start()] + odd + example[value.end() :]
        for example in examples
        for value in VALUE.finditer(example)
        for odd in ODD
    ]
    return random.Random(1).sample(changes, min(count, len(changes)))


def plant(path):
    spec = read_plant_file(path)
    return [machine_schedule(spec, machine, date(2025, 3, 1), date(2025, 4, 5)) for machine in spec.machines]


def system(path):
    file = read_system_file(path)
    if getattr(file, "simulation", None) is None:
        json.dumps(file_results(file, 100.0, lambda done, total: None), allow_nan=False)


@pytest.mark.parametrize(("page", "use"), [("plant-file.md", plant), ("system-file.md", system)])
def test_an_odd_value_in_a_file_gives_a_result_or_a_sentence(page, use, tmp_path):
    crashes = {}
    for text in altered(page, 200):
        (tmp_path / "file.toml").write_text(text, encoding="utf-8")
        try:
            use(tmp_path / "file.toml")
        except InputError:
            pass
        except Exception as error:
            crashes[repr(error)] = text
    assert crashes == {}


def test_a_rate_too_small_to_divide_by_is_refused_by_its_key(tmp_path):
    text = '[markov]\nstart = "up"\ndown = ["down"]\n[markov.rates]\nup = { down = 1 }\ndown = { up = 1e-320 }'
    (tmp_path / "file.toml").write_text(text)
    with pytest.raises(InputError, match=r"markov\.rates\.down\.up: expected a number from"):
        system(tmp_path / "file.toml")


PIECES = [
    "0",
    "1",
    "13",
    "59",
    "99",
    "2025",
    "1904",
    "9" * 15,
    "e99",
    *".,:-/+ TZ'",
    "h",
    "min",
    "d",
    "PT",
    "pm",
    "Mar",
    "年",
]
CELLS = st.lists(st.lists(st.sampled_from(PIECES), max_size=9).map("".join), min_size=1, max_size=20)


@settings(max_examples=100)
@given(CELLS, st.booleans())
def test_any_cell_is_a_possible_time_or_length_or_none(texts, bare):
    cells = Cells.of(texts)
    moments = parse_moments(cells, bare_clocks=bare)
    days, clocks = to_days(moments, "dmy"), moments.clock[moments.has_clock]
    assert all(1950 <= date.fromordinal(719_163 + day).year <= 2099 for day in days[days != ABSENT].tolist())
    assert ((clocks >= 0) & (clocks <= DAY)).all()
    with suppress(InputError):
        lengths = parse_durations(cells)
        assert not (lengths.seconds < 0).any()
        assert not (np.isfinite(lengths.seconds) & np.isfinite(lengths.bare)).any()
