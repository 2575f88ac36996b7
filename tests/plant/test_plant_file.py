import pytest

from cmms.core.errors import InputError
from cmms.plant.file import read_plant_file


def shift(keys):
    return f'[calendars.c]\nshifts = [{{ days = ["mon"], start = "06:00", end = "14:00", {keys} }}]'


@pytest.mark.parametrize(
    ("text", "sentence"),
    [
        ('timezone = "Europe/Praha"', 'timezone: "Europe/Praha" is not a time zone.*Did you mean "Europe/Prague"'),
        ('timezone = "../../etc/passwd"', "is not a time zone"),
        ('holidays = "XX"', 'holidays: No public holidays are known for "XX"'),
        ('holidays = "DE-XX"', "No public holidays"),
        ('timezon = "UTC"', 'timezon: unknown key. Did you mean "timezone"'),
        ("[machines.R5]\nfailure_costs = 3", 'machines.R5.failure_costs: unknown key. Did you mean "failure_cost"'),
        ("[machines.R5]\nfailure_cost = -3", "machines.R5.failure_cost: expected a number above 0, not -3"),
        ("[machines.R5]\nfailure_cost = nan", "expected a number above 0"),
        ('[machines.R5]\ncalendar = "night"', 'machines.R5.calendar: the file has no calendar "night"'),
        ('[machines.R5]\nsince = "1.3.2025"', "machines.R5.since: expected a date"),
        ("[machines.R5]\nsince = 2025-03-01\nretired = 2025-02-01", "machines.R5.retired: 2025-02-01 is not after"),
        ('[machines]\nR5 = {}\n" r5" = {}', 'the same as "R5"'),
        ('[machines]\n"" = {}', "expected text"),
        ("machines = 3", "machines: expected a table"),
        (shift('breaks = [["15:00", "15:30"]]'), r"shifts\[1\].breaks: The break 15:00-15:30 is outside its shift"),
        (shift('breaks = [["05:30", "06:30"]]'), "The break 05:30-06:30 is outside"),
        (shift('breaks = [["10:30", "10:00"]]'), "The break 10:30-10:00 is outside"),
        (shift('routine = [["13:50", "14:10"]]'), "routine: The routine maintenance 13:50-14:10 is outside"),
        (shift('breaks = ["10:00", "10:30"]'), "expected a start and an end"),
        (shift("brakes = []"), 'Did you mean "breaks"'),
        (shift('name = "x"').replace('"06:00"', '"25:00"'), 'start: expected a time of day such as "06:00"'),
        (shift('name = "x"').replace('"mon"', '"pon"'), r'days\[1\]: "pon" is not one of mon'),
        (shift('name = "x"').replace('"mon"', ""), "days: A shift needs at least one day"),
        (shift('name = "x"') + "\nrotation = { days = 4 , start = 2025-01-01 }", "a whole number from 1 to 4"),
        ("[calendars.c]\nshifts = []\nrotation = { days = 4 }", "rotation.start: missing"),
        ("[calendars.c]\nshifts = []\nclosed = [{ from = 2025-07-31, to = 2025-07-01 }]", "before it begins"),
        ("[calendars.c]", "calendars.c.shifts: missing"),
        ('[reasons]\nmaintenance = ["Overhaul"]\nrenewing = ["overhaul"]', "also listed"),
        ("timezone = Europe/Prague", "not valid TOML.*line 1"),
        ("a = " + "[" * 5000, "nested too deeply"),
    ],
    ids=lambda value: value[:30],
)
def test_a_fault_is_named_with_its_key(tmp_path, text, sentence):
    (tmp_path / "plant.toml").write_text(text)
    with pytest.raises(InputError, match=sentence):
        read_plant_file(tmp_path / "plant.toml")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_from_notepad_is_read(tmp_path, encoding):
    (tmp_path / "plant.toml").write_bytes('holidays = "de-by"\r\n[machines."Frézka č. 3"]\r\n'.encode(encoding))
    plant = read_plant_file(tmp_path / "plant.toml")
    assert (plant.holidays, plant.machine(" FRÉZKA Č. 3").code) == ("DE-BY", "Frézka č. 3")


def test_a_code_page_is_refused_rather_than_guessed(tmp_path):
    (tmp_path / "plant.toml").write_bytes('\n[machines."Frézka"]'.encode("cp1250"))
    with pytest.raises(InputError, match="line 2: this is not UTF-8"):
        read_plant_file(tmp_path / "plant.toml")
