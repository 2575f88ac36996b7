"""Columns kept as bytes are compared with plain lists of strings, and split files with the csv module."""

import csv
import io
import random
import re

import numpy as np
import pytest

from cmms.core.sheets.cells import Cells, Labels
from cmms.core.sheets.files import read_grids


def texts(seed, count):
    """Many that differ in one character only, on either side of each width that is compared at a time."""
    chance = random.Random(seed)
    stems = ["x" * length for length in (0, 0, 0, 6, 7, 8, 62, 63, 64, 300)[: seed + 1]]
    return [
        chance.choice(stems) + "".join(chance.choices("019/:až\udc80", k=chance.randrange(4))) for _ in range(count)
    ]


def by_appearance(values):
    distinct = {value: place for place, value in enumerate(dict.fromkeys(values))}
    return [distinct[value] for value in values]


@pytest.mark.parametrize(("seed", "count"), [(0, 0), (0, 1), (1, 5), (5, 300), (8, 900), (9, 17_000)])
def test_only_equal_cells_share_a_group(seed, count):
    listed = texts(seed, count)
    cells = Cells.of(listed)
    codes, firsts = cells.groups()
    assert list(cells) == listed
    assert codes.tolist() == by_appearance(listed)
    assert list(cells[firsts]) == list(dict.fromkeys(listed))
    assert cells.groups(any_digits=True)[0].tolist() == by_appearance([re.sub("[0-9]", "0", text) for text in listed])
    assert cells.among(wanted := {"", "a", *listed[:3]}).tolist() == [text in wanted for text in listed]


def test_long_cells_that_begin_alike_are_told_apart():
    assert Cells.of(["x" * 64 + "a", "x" * 64, "x" * 64 + "b"]).groups()[0].tolist() == [0, 1, 2]


def test_changed_columns_leave_the_original_as_it_is():
    cells = Cells.of(["a", "b\0b", "č"])
    assert list(cells.replaced(np.array([2, 0]), Cells.of(["last", ""]))) == ["", "bb", "last"]
    assert list(Cells.joined([cells[1:], Cells.repeated("ř", 2), cells[:1]])) == ["bb", "č", "ř", "ř", "a"]
    assert list(cells.emptied(np.array([False, True, False]))) == ["a", "", "č"]
    assert (list(cells), cells[-1]) == (["a", "bb", "č"], "č")


def test_taken_labels_keep_only_their_own_values_in_order_of_appearance():
    taken = Labels.of(Cells.of(["a", " b", "c", "b "])).take(np.array([3, 0, 1]))
    assert (taken.values, taken.codes.tolist()) == (["b", "a"], [0, 1, 0])


@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
@pytest.mark.parametrize("letters", ["až1", "a;", 'a"', 'a;"\n'])
def test_a_file_is_split_as_the_csv_module_wrote_it(quoting, letters):
    chance = random.Random(letters)
    for _ in range(15):
        body = [["".join(chance.choices(letters, k=chance.randrange(3))) for _ in range(3)] for _ in range(3)]
        table = [["one", "two", "three"], *body]
        csv.writer(file := io.StringIO(), delimiter=";", quoting=quoting).writerows(table)
        [grid] = read_grids(file.getvalue().encode())
        assert [list(row) for row in zip(*grid.columns, strict=True)] == table


def test_a_short_row_and_a_long_one_do_not_make_up_for_each_other():
    [grid] = read_grids(b"a,b\n" + b"1,2\n" * 400 + b"3\n4,5,6")
    assert [grid.row(401), grid.row(402)] == [["3", "", ""], ["4", "5", "6"]]
