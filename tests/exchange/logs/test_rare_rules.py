"""Refusals, warnings and layouts that few files meet."""

from datetime import date, time

import pytest

from cmms.core.errors import InputError
from cmms.exchange.logs.values import names
from cmms.plant.spec import MachineSpec, PlantSpec
from reliability.shifts import Calendar, Pattern, Shift
from tests.support.logs import likeliest, problems, read, stops, warnings, workbook

START = "2025-03-13 07:00"
HEADER = ["Machine", "Start", "Hours"]
ONE_STOP = f"Machine,Start,Hours\nA,{START},2"


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (workbook({"March": [HEADER]}), {"sheet": "Marsh"}, 'no sheet "Marsh".*Did you mean "March"'),
        (workbook({"March": []}), {}, "empty"),
        (ONE_STOP, {"corrections": {"last": {"Hours": "1"}}}, '"last" is not a row'),
        (ONE_STOP, {"causes": ["Hours"], "columns": {"duration": "Hours"}}, "either one duration column or"),
    ],
    ids=["sheet", "empty", "row", "causes"],
)
def test_what_cannot_be_read_as_asked_is_refused_with_the_cause(content, options, cause):
    with pytest.raises(InputError, match=cause):
        read(content, **options)


def test_a_column_with_thousands_of_machines_is_doubted(monkeypatch):
    monkeypatch.setattr(names, "_MOST_NEW_MACHINES", 1)
    with pytest.raises(InputError, match="really the machine column"):
        read(f"{ONE_STOP}\nB,{START},2")


def test_codes_that_are_nearly_the_same_stay_apart_with_a_warning():
    reading = read(f"Machine,Start,Hours\nM-7,{START},2\nM7,{START},1")
    assert reading.records.machine.values == ["M-7", "M7"]
    assert '"M-7", "M7"' in warnings(reading)["similar_machines"]


def test_a_hidden_log_is_named_and_read_only_when_chosen():
    sheets = {"New": [HEADER, ["A", START, 2]], "Old": [HEADER, ["B", START, 1]]}
    content = workbook(sheets, lambda book: book.worksheets()[1].hide())
    reading = read(content)
    assert (stops(reading), '"Old"' in warnings(reading)["hidden_sheet"]) == ([f"A {START} 2 repair"], True)
    assert stops(read(content, sheet="Old")) == [f"B {START} 1 repair"]


def test_a_correction_changes_only_its_own_sheet():
    content = workbook({"March": [HEADER, ["A", START, 2]], "April": [HEADER, ["B", START, 2]]})
    corrected = read(content, corrections={"April!2": {"Hours": "3"}})
    assert stops(corrected) == [f"A {START} 2 repair", f"B {START} 3 repair"]


def test_sheets_named_like_months_are_machines_if_the_plant_has_them():
    content = workbook({name: [HEADER[1:], [START, 2]] for name in ("May", "June")})
    plant = PlantSpec(machines=(MachineSpec("May"), MachineSpec("June")))
    assert read(content, plant=plant).records.machine.values == ["May", "June"]


def test_a_stop_takes_its_machine_from_its_batch_too():
    runs = [["Batch", "Date", "Machine"], ["B1", date(2025, 3, 13), "A"], ["B2", date(2025, 3, 14), "B"]]
    content = workbook({"Runs": runs, "Lost": [["Batch", "Minutes"], ["B2", 30]]})
    assert stops(read(content, sheet="Lost", join="Batch")) == ["B 2025-03-14 11:45 0.5 repair"]


def test_hours_and_minutes_that_are_named_together_are_one_time():
    content = "Machine,Date,qa,qb,qc,qd\nA,2025-03-13,7,5,1,30"
    assert stops(read(content, columns={"start": "qa + qb", "duration": "qc + qd"})) == [
        "A 2025-03-13 07:05 1.5 repair"
    ]


@pytest.mark.parametrize("header", ["Down time", "Duration", "Time (h)"])
def test_a_length_written_as_a_clock_is_not_taken_for_the_start(header):
    [stop] = stops(read(f"Machine,Date,{header}\nA,2025-03-13,8:00"))
    assert stop == "A 2025-03-13 08:00 8 repair"  # in the middle of its day


def test_a_flag_that_the_machine_is_down_is_no_duration():
    rows = (f"A,2025-03-{day} 07:00,{day % 2}" for day in range(13, 26))
    assert "duration" not in read("\n".join(["Machine,Start,Downtime", *rows])).columns


def test_durations_that_fit_the_times_in_no_unit_are_not_used():
    reading = read(f"Machine,Start,End,Duration\nA,{START},2025-03-13 09:00,17")
    assert stops(reading) == [f"A {START} 2 repair"]
    assert "in no unit" in warnings(reading)["duration_disagrees"]


def test_a_row_of_an_unknown_shift_is_spread_over_its_day_and_timed_machines_are_left_alone():
    day = Calendar((Pattern((Shift("Day", frozenset(range(7)), time(8), time(16)),)),))
    plant = PlantSpec(calendars={"day": day}, machines=(MachineSpec("A", calendar="day"), MachineSpec("B")))
    reading = read("Machine,Date,Start,Shift,Hours\nA,2025-03-13,,Late,2\nB,2025-03-13,07:00,,1", plant=plant)
    assert stops(reading) == ["A 2025-03-13 11:00 2 repair", f"B {START} 1 repair"]
    assert '"Late"' in warnings(reading)["unknown_shift"]


def test_a_comment_with_commas_is_skipped_and_is_no_problem():
    reading = read(f"{ONE_STOP}\n#checked,by Kim,twice\nA,2025-03-14 07:00,1")
    assert (len(stops(reading)), problems(reading)) == (2, [])


def test_problems_beyond_those_listed_are_counted():
    lines = read(ONE_STOP + "\nA,2025-03-32 07:00,1" * 5).findings.problem_lines(2)
    assert lines[2:] == ["Further rows with problems: 3."]


def test_a_category_that_no_row_has_is_pointed_out():
    assert 'No row has the category "Lunch".' in read(ONE_STOP, categories={"Lunch": "standby"}).findings.decisions


def test_the_progress_of_work_orders_raises_no_question():
    rows = (f"A,2025-03-{day} 07:00,{day},{('Open', 'Closed')[day % 2]}" for day in range(13, 25))
    assert likeliest(read("\n".join(["Machine,Start,Minutes,Status", *rows]))) == {}


def with_remedies(header, texts=("reset", "replaced hose", "cleared chips", "Fixed")):
    rows = [
        f"A,2025-03-{day:02} {day % 9 + 6}:10,{day % 3 + 1},BD,Jam,{texts[day % len(texts)]}" for day in range(1, 29)
    ]
    return "\n".join([f"Machine,Start,Hours,Type,Problem,{header}", *rows])


@pytest.mark.parametrize("header", ["What was done", "Status", "Outcome"])
def test_how_a_stop_ended_is_not_taken_for_a_good_time(header):
    reading = read(with_remedies(header))
    assert (likeliest(reading), len(stops(reading))) == ({}, 28)
    assert "unknown_category" not in warnings(reading)


@pytest.mark.parametrize("header", ["What was done", "Action taken", "Řešení", "Maßnahme"])
def test_the_remedy_is_kept_as_the_note(header):
    assert read(with_remedies(header)).records.notes()[0] == "replaced hose"
    assert read(with_remedies(header), columns={"note": ""}).records.notes()[0] == ""


def test_rows_that_clear_an_alarm_are_still_asked_about():
    pairs = [f"A,2025-03-{day:02} 07:00,2,Fault\nA,2025-03-{day:02} 09:20,,Cleared" for day in range(1, 29)]
    assert "rows:Status" in likeliest(read("\n".join(["Machine,Start,Hours,Status", *pairs])))
