"""A few bytes can stand for gigabytes. Such a workbook is refused by its limit before the parser sees it."""

import io
import struct
import zipfile

import pytest

from cmms.core.sheets import workbooks
from cmms.core.sheets.extent import WorkbookExtent
from cmms.core.sheets.files import read_grids
from cmms.core.sheets.limits import SheetError
from cmms.core.sheets.surveys import survey_xls
from tests.support.logs import ods, workbook

NOTE = "x" * 32_000
NUMBER = 'office:value-type="float" office:value="1"'


def repeated(rows, cells):
    return f'<table:table-row table:number-rows-repeated="{rows}">{cells}</table:table-row>'


def text_cell(content, more=""):
    return f'<table:table-cell office:value-type="string" {more}><text:p>{content}</text:p></table:table-cell>'


def xlsx(rows, after=""):
    """A workbook with these rows, whose shared string 0 is the long note and 1 a short word."""
    file = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(workbook({"S": [[NOTE, "word"]]}))) as plain,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive,
    ):
        for name in plain.namelist():
            sheet = f"<worksheet><sheetData>{rows}</sheetData>{after}</worksheet>"
            archive.writestr(name, sheet if name.endswith("sheet1.xml") else plain.read(name))
    return file.getvalue()


def each_row(cell, count=25_000):
    return "".join(f'<row r="{row}">{cell.format(row=row)}</row>' for row in range(1, count))


EXPANDING = {
    "a cell repeated down and across": (
        lambda: ods(repeated(1_048_000, f'<table:table-cell table:number-columns-repeated="90" {NUMBER}/>')),
        "50 million cells",
    ),
    "the same, within the rectangle's limit": (
        lambda: ods(repeated(1_048_000, f'<table:table-cell table:number-columns-repeated="45" {NUMBER}/>')),
        "600 MB",
    ),
    "many small repeats": (lambda: ods(repeated(999, f"<table:table-cell {NUMBER}/>") * 2100), "2 million rows"),
    "a repeated long text": (lambda: ods(repeated(150_000, text_cell(NOTE))), "600 MB"),
    "repeated spaces": (lambda: ods(repeated(1, text_cell('<text:s text:c="2000000000"/>'))), "600 MB"),
    "a cell behind repeated blanks": (
        lambda: ods(repeated(1, f'<table:table-cell table:number-columns-repeated="16000"/>{text_cell("x")}')),
        "1000 columns",
    ),
    "a shared text": (lambda: xlsx(each_row('<c r="A{row}" t="s"><v>0</v></c>')), "600 MB"),
    "a shared text, spelt oddly": (lambda: xlsx(each_row("<c t='s' >\n<v>&#48;</v></c>")), "600 MB"),
    "a far cell in single quotes": (lambda: xlsx("<row><c r='ZZ1000000'><v>1</v></c></row>"), "50 million cells"),
    "a far cell without a reference": (
        lambda: xlsx('<row r="1000000">' + "<c/>" * 900 + "<c><v>1</v></c></row>"),
        "50 million cells",
    ),
    "a far cell within the rectangle's limit": (
        lambda: xlsx('<row r="1000000"><c r="AW1000000"><v>1</v></c></row>'),
        "15 million empty cells",
    ),
}


@pytest.mark.parametrize("name", EXPANDING)
def test_it_is_refused_by_the_name_of_the_limit_and_never_parsed(name, monkeypatch):
    monkeypatch.setattr(workbooks, "CalamineWorkbook", None)
    make, limit = EXPANDING[name]
    with pytest.raises(SheetError, match=limit):
        read_grids(make())


def test_a_long_text_merged_over_many_rows_is_refused():
    rows = '<row r="1"><c r="A1" t="s"><v>0</v></c></row><row r="30000"><c r="B30000"><v>1</v></c></row>'
    with pytest.raises(SheetError, match="600 MB"):
        read_grids(xlsx(rows, '<mergeCells><mergeCell ref="A1:A30000"/></mergeCells>'))


def test_one_long_note_among_many_short_texts_is_read():
    [grid] = read_grids(xlsx(each_row('<c r="A{row}" t="s"><v>1</v></c>') + '<row><c r="B1" t="s"><v>0</v></c></row>'))
    assert (grid.height, grid.row(0)) == (24_999, ["word", NOTE])


def test_the_blank_rows_and_columns_with_which_an_ods_sheet_ends_count_for_nothing():
    blanks = '<table:table-cell table:number-columns-repeated="16383"/>'
    [grid] = read_grids(ods(repeated(1, text_cell("a") + blanks) + repeated(1_048_575, blanks)))
    assert (grid.height, grid.row(0)) == (1, ["a"])


def test_a_cell_merged_downwards_in_ods_fills_its_rows():
    first = repeated(1, text_cell("Date") + text_cell("R5", 'table:number-rows-spanned="3"'))
    [grid] = read_grids(ods(first + repeated(3, text_cell("later") + "<table:covered-table-cell/>")))
    assert list(grid.columns[1]) == ["R5", "R5", "R5", ""]


def test_a_shared_text_in_xls_is_measured():
    def record(kind, body=b""):
        return struct.pack("<HH", kind, len(body)) + body

    def begin(part):
        return record(0x809, struct.pack("<HHHHII", 0x600, part, 0, 1997, 0, 0))

    strings = record(0xFC, struct.pack("<IIHB", 1, 1, 32_000, 0) + NOTE.encode())
    offset = len(begin(5) + strings) + 13 + 4
    book = begin(5) + record(0x85, struct.pack("<IHBB", offset, 0, 1, 0) + b"S") + strings + record(10)
    cells = b"".join(record(0xFD, struct.pack("<HHHI", row, 0, 0, 0)) for row in range(25_000))
    with pytest.raises(SheetError, match="600 MB"):
        survey_xls(book + begin(0x10) + cells + record(10), WorkbookExtent())
