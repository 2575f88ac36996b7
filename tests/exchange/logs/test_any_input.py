"""Whatever comes in, the reader gives stops that can be stored, or a sentence."""

import csv
import io
from datetime import datetime, timedelta

from hypothesis import given, settings
from hypothesis import strategies as st

from cmms.core.errors import InputError
from cmms.plant.spec import PlantSpec
from tests.support.logs import read, stops, workbook

PLANT = PlantSpec(timezone="Europe/Prague")
SAMPLE = "Stroj;Datum;Od;Do;Doba (min);Druh\nR5;13.3.2025;7:15;8:45;90;Porucha\nR6;14.3.2025;23:00;1:00;120;Údržba\n"
FILES = [SAMPLE.encode(name) for name in ("utf-8", "cp1250", "utf-16")]
FILES.append(workbook({"03": [line.split(";") for line in SAMPLE.splitlines()]}))
HEADERS = "machine,date,start,end,end date,duration,minutes,time,category,reason,repair_start,shift,renews,id,unit,"
CELLS = [
    *("", "R5", "2025-03-13", "13.3.2025 7:15", "2025-03-30 02:30", "2025-03-14T01:00Z", "7:15", "24:00", "0", "90"),
    *(
        "1,5",
        "1e99",
        "-1",
        "45729.3",
        "9999999999999",
        "1900-01-01",
        "2099-12-31 23:59",
        "tool",
        "Total",
        "h",
        '"',
        "²:",
    ),
]


def check(data, **options):
    try:
        reading = read(data, plant=PLANT, **options)
    except InputError as error:
        message = error.message
    else:
        log = reading.records.as_log(PLANT)
        assert all(log.machine)
        assert ((log.start > -(10**15)) & (log.start < 10**16)).all()
        message = reading.findings.decisions[0]
    assert message.endswith((".", "?"))


@given(st.binary(max_size=300) | st.text(max_size=200).map(lambda text: b"machine,start\n" + text.encode()))
def test_any_bytes_give_a_result_or_a_clear_error(data):
    check(data)


@settings(max_examples=120)
@given(
    st.sampled_from(FILES), st.lists(st.tuples(st.floats(0, 1), st.integers(0, 5), st.binary(max_size=4)), max_size=4)
)
def test_a_damaged_log_gives_a_result_or_a_clear_error(data, edits):
    for share, removed, inserted in edits:
        at = int(share * len(data))
        data = data[:at] + inserted + data[at + removed :]
    check(data)


@settings(max_examples=150)
@given(
    st.lists(st.sampled_from(HEADERS.split(",")), min_size=1, max_size=6),
    st.lists(st.lists(st.sampled_from(CELLS), max_size=7), max_size=6),
    st.booleans(),
)
def test_any_mix_of_headers_and_cells_gives_a_result_or_a_clear_error(headers, rows, named):
    options = {"columns": {"start": headers[0]}, "duration_unit": "h"} if named else {}
    check("\n".join(map(";".join, [headers, *rows])), **options)


@given(
    st.lists(
        st.tuples(
            st.sampled_from(["0042", "NA", "Frézka č. 3"]),
            st.integers(0, 200_000),
            st.integers(1, 700),
            st.text('ab ,;"\n\t', max_size=8),
        ),
        min_size=1,
        max_size=8,
    ),
    st.sampled_from(",;\t|"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1250"]),
    st.sampled_from(["%Y-%m-%dT%H:%M:%SZ", "%d.%m.%Y %H:%M", "%m/%d/%y %I:%M %p", "%d %b %Y %H:%M"]),
    st.permutations(range(4)),
)
def test_the_same_stops_are_read_however_the_file_was_saved(rows, separator, encoding, pattern, order):
    rows = [
        (code, datetime(2025, 1, 20) + timedelta(minutes=at), *rest) for code, at, *rest in [("R5", 1, 1, ""), *rows]
    ]
    table = [["Machine", "Start", "Minutes", "Note"], *([code, f"{at:{pattern}}", *rest] for code, at, *rest in rows)]
    file = io.StringIO()
    csv.writer(file, delimiter=separator).writerows([row[at] for at in order] for row in table)
    expected = [f"{code} {at:%Y-%m-%d %H:%M} {minutes / 60:g} repair" for code, at, minutes, _note in rows]
    assert stops(read(file.getvalue().encode(encoding))) == expected
