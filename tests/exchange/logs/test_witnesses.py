"""What a column holds must raise the question, and put the right answer first, where its words say nothing."""

from datetime import date, datetime, time, timedelta

import pytest

from cmms.core.errors import InputError
from cmms.core.sheets.decoding import decode
from cmms.core.sheets.files import read_grids
from cmms.exchange.logs.doubts import examination
from cmms.exchange.logs.doubts.meanings import sounds_like, sounds_running
from cmms.exchange.logs.questions import questions_of
from tests.support.logs import likeliest, problems, read, stops, warnings, workbook
from tests.support.plant_exports import text

DAY = datetime(2025, 3, 13)


def scattered(count):
    """Starts at all times of day, one a day."""
    return [DAY + timedelta(days=at, minutes=at * 317 % 1300) for at in range(count)]


def with_reasons(*reasons):
    rows = (("A", start, 10 + at * 7 % 50, reasons[at % len(reasons)]) for at, start in enumerate(scattered(18)))
    return text("Machine;Start;Minutes;Reason", rows)


def first_answer(content):
    with pytest.raises(InputError) as refusal:
        read(content)
    return questions_of(refusal.value)[0].answers[0].change.columns


def test_a_list_of_parts_raises_no_question():
    assert read(with_reasons("Spindle", "Belt", "Oil leak")).questions == ()


def test_beside_a_plain_word_for_a_failure_the_other_reasons_are_likeliest_none():
    [question] = read(with_reasons("Machine fault", "Snow", "Stocktaking")).questions
    assert [answer.effect.failures for answer in question.answers[:2]] == [6, 18]


def test_reasons_in_another_languages_letters_are_asked_about():
    [question] = read(with_reasons("Ρουλεμάν", "Διάλειμμα")).questions
    assert question.answers[0].label == "All are failures"


FINNISH = {"machine": "Kone", "start": "Alku", "duration": "Kesto"}


def in_finnish(*reasons):
    rows = (("A", start, 10 + at * 7 % 50, reasons[at % len(reasons)]) for at, start in enumerate(scattered(30)))
    return text("Kone;Alku;Kesto;Syy", rows)


def test_under_headers_of_an_unknown_language_the_reasons_are_asked_about():
    reading = read(in_finnish("Laakeri", "Hihna", "Kahvi"), columns=FINNISH | {"reason": "Syy"}, duration_unit="min")
    assert ([question.key for question in reading.questions], warnings(reading)) == (["words"], {})


def test_a_long_list_under_an_unknown_header_leads_to_what_its_words_mean():
    content = in_finnish("Kahvi", *(f"Osa {letter}" for letter in "BCDEFGHIJ"))
    [question] = read(content, columns=FINNISH, duration_unit="min").questions
    assert question.answers[1].change.columns == {"category": "Syy"}
    [question] = read(content, columns=FINNISH | {"category": "Syy"}, duration_unit="min").questions
    assert '"Kahvi"' in question.text


def test_reasons_of_which_none_is_understood_are_named_in_a_warning_until_they_are_sorted():
    content = with_reasons("Laakeri", "Hihna", "Kahvi")
    reading = read(content)
    assert reading.questions == ()
    assert 'all as failures: "Laakeri", "Hihna", "Kahvi"' in warnings(reading)["unknown_reasons"]
    assert warnings(read(content, categories={"Kahvi": "standby"})) == {}
    assert warnings(read(with_reasons("Spindle", "Belt", "Oil leak"))) == {}


def test_one_word_that_two_languages_share_does_not_vouch_for_the_rest():
    said = warnings(read(with_reasons("Laakeri", "Hihna", "Kahvi", "Moottori", "Error")))["unknown_reasons"]
    assert 'failures: "Laakeri", "Hihna", "Kahvi", "Moottori".' in said


def test_a_reason_that_keeps_to_a_timetable_is_likeliest_a_break():
    meals = (f"A;{DAY + timedelta(days=at, hours=23, minutes=at % 4)};{20 + 3 * at};Ruokailu" for at in range(6))
    content = with_reasons("Laakeri").rstrip() + "\n" + "\n".join(meals)
    assert read(content).questions[0].answers[0].change.categories == {"Ruokailu": "standby", "Laakeri": "repair"}


def test_a_negation_is_a_word_and_not_a_syllable():
    assert (sounds_running("설비 고장"), sounds_running("비상 정지"), sounds_like("Non-repair")) == (False, False, None)


def test_an_id_that_repeats_and_parts_the_overlaps_is_likeliest_the_machine():
    rows = ((701 + unit, start + timedelta(minutes=9 * unit), 60) for start in scattered(4) for unit in range(3))
    assert likeliest(read(text("ID;Start;Minutes", rows)))["machine"] == "--column machine=ID"


def test_a_column_that_follows_the_clock_is_not_likeliest_the_machine():
    rows = ((start, 20, ("Yö", "Aamu", "Ilta")[start.hour // 8]) for start in scattered(20))
    assert likeliest(read(text("Start;Minutes;Vuoro", rows)))["machine"] == "--column machine="


def test_warnings_beside_stops_are_likeliest_no_stops():
    rows = (("A", start, 20, ("Stop", "Warning")[at % 2]) for at, start in enumerate(scattered(8)))
    assert likeliest(read(text("Machine;Start;Minutes;Status", rows))) == {"rows:Status": "--where Status=Stop"}


def test_two_columns_that_add_up_to_a_run_show_its_lost_time_and_their_unit():
    rows = ((at, at + timedelta(hours=4), 900 + at.day, 240 - at.day, at.day) for at in scattered(6))
    answer = read(text("Start;End;Pieces;Netto;Pause", rows)).questions[0].answers[0]
    assert (answer.change.columns["duration"], answer.change.duration_unit) == ("Pause", "min")


def test_under_unknown_headers_a_price_is_no_length_and_an_update_no_start():
    rows = [
        (start + timedelta(days=3, minutes=at * 41), start, f"{30.37 + at**2 * 7.01:.2f}", 5 + at * 7 % 11 * at)
        for at, start in enumerate(scattered(12))
    ]
    assert {"start": "qb", "duration": "qd"}.items() <= first_answer(text("qa;qb;qc;qd", rows)).items()


def batches(*more):
    runs = [[date(2025, 3, 13 + at), "Cola", f"B{at}", time(8), time(11)] for at in range(3)]
    lost = [["Batch", "Reason", "Minutes"], ["B0", "Jam", 30], ["B2", "Jam", 90]]
    return workbook({"Runs": [["Date", "Product", "Batch", "Start", "End"], *runs, *more], "Downtime": lost})


def test_stops_take_their_dates_from_their_batches_on_another_sheet():
    assert likeliest(read(batches()))["sheets"] == "--sheet Downtime --join Batch"
    reading = read(batches(), sheet="Downtime", join="Batch")
    assert [stop.split()[1::2] for stop in stops(reading)] == [["2025-03-13", "0.5"], ["2025-03-15", "1.5"]]
    assert reading.records.estimated.all()


def test_a_batch_with_two_dates_dates_no_stop():
    reading = read(batches([date(2025, 3, 20), "Cola", "B2", time(8), time(9)]), sheet="Downtime", join="Batch")
    assert (len(stops(reading)), len(problems(reading))) == (1, 1)


@pytest.mark.parametrize("options", [{"join": "Batch"}, {"join": "Reason", "sheet": "Downtime"}])
def test_a_join_that_cannot_be_made_is_refused(options):
    with pytest.raises(InputError, match="sheet"):
        read(batches(), **options)


@pytest.fixture
def small_samples(monkeypatch):
    monkeypatch.setattr(examination, "_WHOLE_ROWS", 500)
    monkeypatch.setattr(examination, "_SAMPLE_ROWS", 300)


def test_a_state_between_the_stretches_of_a_sample_is_asked_about(small_samples):
    # The stretches begin about every 104 rows and are 15 long.
    states = ["Running" if 1070 < at < 1110 else "Down" for at in range(2000)]
    rows = (("A", DAY + timedelta(minutes=50 * at), 5, state) for at, state in enumerate(states))
    assert "rows:State" in likeliest(read(text("Machine;Start;Minutes;State", rows)))


def test_a_sample_of_events_foretells_no_figures(small_samples):
    rows = (("A", DAY + timedelta(minutes=40 * at + at * at % 31), ("Running", "Down")[at % 2]) for at in range(900))
    answer = read(text("Machine;Time stamp;State", rows)).questions[0].answers[0]
    assert (answer.change.layout, answer.effect) == ("events", None)


@pytest.mark.parametrize(
    ("words", "page"),
    [
        ("设备,开始时间", "gbk"),
        ("机台,故障原因", "gbk"),
        ("설비,시작시간", "cp949"),
        ("設備,開始時間", "cp950"),
        ("Станок,Начало", "cp1251"),
    ],
)
def test_a_short_text_is_decoded_in_its_own_script(words, page):
    assert decode(words.encode(page))[0] == words


@pytest.mark.filterwarnings("error")
def test_a_header_with_a_line_break_in_quotes_is_read_without_a_library_warning():
    [grid] = read_grids(b'Machine,"Start\ntime",Hours\nA')
    assert [grid.row(0), grid.row(1)] == [["Machine", "Start\ntime", "Hours"], ["A", "", ""]]
