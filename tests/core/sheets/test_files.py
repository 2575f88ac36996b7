from datetime import date, datetime, time, timedelta
from pathlib import Path

import pytest

from cmms.core.sheets import limits
from cmms.core.sheets.files import load_bytes, read_grids
from cmms.core.sheets.limits import SheetError
from tests.support.logs import ods, workbook


def rows(data):
    [grid] = read_grids(data.encode() if isinstance(data, str) else data)
    return [grid.row(index) for index in range(grid.height)]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *(("Frézka č. 3", name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1250")),
        *(("Vřeteno, žádná obsluha, šroub", name) for name in ("cp1250", "iso8859-2", "cp852")),
        ("Łożysko pęknięte", "cp1250"),
        *(("Störung, Öl, Verschleiß", name) for name in ("cp1252", "cp850", "mac-roman")),
        *((text, "cp1252") for text in ("Avería, daño", "Manutenção", "Problème de pièce", "80 °C – hot")),
        ("Токарный станок, поломка шпинделя, замена подшипника", "cp1251"),
    ],
)
def test_text_is_decoded_without_being_told_how(text, encoding):
    assert rows(f"a;b\r\n1;{text}\r\n".encode(encoding))[1] == ["1", text]


def test_one_stray_byte_does_not_garble_the_rest_of_its_line():
    assert rows("Frézka č. 3;Ma".encode() + b"\xeb") == [["Frézka č. 3", "Maë"]]


def test_lines_added_in_another_encoding_are_both_read():
    assert rows("a;Vřeteno\n".encode() + "b;Řemen přetržen\n".encode("cp1250")) == [
        ["a", "Vřeteno"],
        ["b", "Řemen přetržen"],
    ]


@pytest.mark.parametrize("separator", [";", "\t", "|"])
def test_commas_in_numbers_and_prose_do_not_become_the_separator(separator):
    table = [["Title, with a comma", ""], ["why", "hours, total"], *[["belt, pump, oil", "1,5"]] * 3]
    assert rows("\n".join(map(separator.join, table))) == table


def test_a_line_break_in_quotes_stays_in_its_cell():
    assert rows('a,b\n1,"x\ny"\n2,z') == [["a", "b"], ["1", "x\ny"], ["2", "z"]]


@pytest.mark.parametrize("later", ["Belt", 'Hose 1/2"'])
def test_a_quote_left_open_swallows_no_row(later):
    found = rows(f'day,why\n2025-03-01,"Pump\n2025-03-02,Fuse\n2025-03-03,{later}\n')
    assert [row[0] for row in found] == ["day", "2025-03-01", "2025-03-02", "2025-03-03"]


def test_a_long_row_far_down_loses_no_cell():
    assert rows("a,b\n" + "1,2\n" * 400 + "3,4,5\n")[-1] == ["3", "4", "5"]


def test_native_cells_become_text_in_one_form():
    cells = [datetime(2025, 3, 4, 7, 15), date(2025, 3, 4), time(7, 15), timedelta(hours=30), 42, 1.5, "0042"]
    expected = ["2025-03-04 07:15:00", "2025-03-04", "7:15:00", "30:00:00", "42", "1.5", "0042"]
    assert rows(workbook({"S": [cells]})) == [expected]


def test_a_cell_merged_downwards_fills_its_rows():
    data = workbook({"S": [["", 1], ["", 2]]}, lambda book: book.worksheets()[0].merge_range("A1:A2", "R5"))
    assert rows(data) == [["R5", "1"], ["R5", "2"]]


def test_an_xls_sheet_is_read_with_its_merged_cells():
    assert rows((Path(__file__).parent / "excel-97.xls").read_bytes())[1:] == [
        ["Frézka", "2025-03-04 07:15:00", "1.5", "True"],
        ["Frézka", "2025-03-05 07:15:00", "2", "False"],
    ]


def test_a_missing_file_and_an_unknown_encoding_are_refused_by_name(tmp_path):
    with pytest.raises(SheetError, match=r"gone\.csv cannot be opened"):
        load_bytes(tmp_path / "gone.csv")
    with pytest.raises(SheetError, match='no text encoding called "latin-99"'):
        read_grids(b"a,b", encoding="latin-99")


def test_an_ods_sheet_is_read():
    cells = (
        '<table:table-cell office:value-type="date" office:date-value="2025-03-04T07:15:00"/>'
        '<table:table-cell office:value-type="time" office:time-value="PT01H30M00S"/>'
        '<table:table-cell office:value-type="float" office:value="1.5"/>'
    )
    assert rows(ods(f"<table:table-row>{cells}</table:table-row>")) == [["2025-03-04 07:15:00", "1:30:00", "1.5"]]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"%PDF-1.7", "not a table"),
        (bytes(range(256)) * 4, "not a table"),
        (b"<html><table>", "web page"),
        (workbook({"S": [["a"]]})[:900], "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "damaged"),
        (b"a\n" * 2_000_002, "2 million rows"),
        (b"a," * 2000, "1000 columns"),
        (workbook({"S": [["a"]]}, lambda book: book.worksheets()[0].write("XFD1048576", "x")), "stray cells"),
        (
            ods(
                '<table:table-row table:number-rows-repeated="99000000">'
                '<table:table-cell office:value-type="float" office:value="1"/></table:table-row>'
            ),
            "2 million rows",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_a_table_is_refused_with_the_cause(data, cause):
    with pytest.raises(SheetError, match=cause):
        read_grids(data)


def test_a_workbook_that_unpacks_beyond_the_cap_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 5000)
    with pytest.raises(SheetError, match="unpacks"):
        read_grids(workbook({"S": [["a"]]}))


def test_a_file_above_the_limit_is_refused_before_it_is_read(tmp_path):
    with (tmp_path / "log.csv").open("wb") as file:
        file.truncate(limits.MAX_BYTES + 1)
    with pytest.raises(SheetError, match="200 MB"):
        load_bytes(tmp_path / "log.csv")
