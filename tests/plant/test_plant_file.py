from datetime import UTC, date, datetime, time

import pytest

from cmms.core.audit import Actor
from cmms.core.errors import InputError
from cmms.exchange.plant_loading import load_plant
from cmms.plant.file import read_plant_file
from cmms.plant.from_database import stored_plant
from reliability.shifts import Calendar, Pattern, Shift

PRAGUE, CALENDAR = 'timezone = "Europe/Prague"\n', "[calendars.c]\nshifts = []\n"
CHANGE = "{ from = 2025-03-01, shifts = [] }"
DOCUMENT = '[[documents]]\nurl = "https://example.com/manual"\n'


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
        ('repair_time = "wall"', 'expected "required" or "clock"'),
        (CALENDAR + f"changes = [{CHANGE}, {CHANGE}]", r"changes\[2\].from: another change also applies"),
        (CALENDAR + "changes = [{ from = 2025-03-01 }]", r"changes\[1\].shifts: missing"),
        (CALENDAR + "extra = [{ start = 2025-03-01 08:00:00, end = 2025-03-01 08:00:00 }]", "not after its start"),
        # 02:30 is skipped that night, and so is 03:30.
        (PRAGUE + CALENDAR + "extra = [{ start = 2025-03-30 02:30:00, end = 2025-03-30 03:15:00 }]", "not after"),
        ("[calendars.c]\nshifts = [" + "{}," * 101 + "]", "more than 100 shifts"),
        ("[machines.R5]\ncalendar_changes = [{ from = 2025-03-01 }, { from = 2025-03-01 }]", "another change also"),
        ('[machines.R5]\ncalendar_changes = [{ from = 2025-03-01, calendar = "x" }]', 'no calendar "x"'),
        ("[machines.R5]\nyear = 25", "machines.R5.year: .*1900"),
        ('[machines.R5]\ncriticality = "vital"', "machines.R5.criticality: .*not a valid choice"),
        ("[machines.R5]\ndowntime_cost_per_hour = false", "expected a number"),
        ('[machines.R5]\narea = "a / b / c / d / e"', "machines.R5.area: Areas have at most 4 levels"),
        (f'areas = ["{"x" * 101}"]', r"areas\[1\]: An area's name has at most 100"),
        (DOCUMENT, "give either `machine` or `type`"),
        (DOCUMENT + 'machine = "R6"', 'the file has no machine "R6"'),
        (DOCUMENT.replace("https:", "file:") + 'type = "Lathe"', r"documents\[1\].url: A link must be"),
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


def test_a_calendar_is_read_as_written_and_comes_back_from_the_database_and_the_api(tmp_path, api_as):
    (tmp_path / "plant.toml").write_text(
        PRAGUE
        + """
        [calendars.Mixed]
        shifts = [{ days = ["Saturday", "SUN"], start = 18:00:00, end = "24:00", routine = [["23:45", "24:00"]] }]
        closed = [2025-12-31, { from = 2025-07-01, to = "2025-07-14" }, 2025-12-31]
        extra = [{ start = 2025-10-26 02:30:00, end = 2025-10-26T03:00:00Z }]
        [[calendars.Mixed.changes]]
        from = 2026-01-01
        shifts = []
        [[calendars.Mixed.changes]]
        from = 2025-09-01
        rotation = { days = 3, start = 2025-08-31 }
        shifts = [{ name = "Long", days = [1, 3], start = "06:00", end = "06:00" }]
        [machines.R5]
        calendar_changes = [{ from = 2025-06-01 }, { from = 2025-03-01, calendar = "mixed" }]
        """
    )
    weekend = Shift("1", frozenset({5, 6}), time(18), time(0), routine=((time(23, 45), time(0)),))
    rotation = Pattern((Shift("Long", frozenset({0, 2}), time(6), time(6)),), date(2025, 9, 1), 3, date(2025, 8, 31))
    written = Calendar(
        patterns=(Pattern((weekend,)), rotation, Pattern((), date(2026, 1, 1))),
        closed=((date(2025, 7, 1), date(2025, 7, 14)), (date(2025, 12, 31), date(2025, 12, 31))),
        # Of the two 02:30 of that night, the first.
        extra=((datetime(2025, 10, 26, 0, 30, tzinfo=UTC), datetime(2025, 10, 26, 3, tzinfo=UTC)),),
    )
    read = read_plant_file(tmp_path / "plant.toml")
    site, _changes = load_plant(read, actor=Actor())
    api, url = api_as("manager"), f"/api/v1/calendars/{site.calendars.get().pk}/"
    assert api.patch(url, api.get(url).json()).status_code == 200
    for plant in (read, stored_plant(site)):
        assert plant.calendars == {"Mixed": written}
        assert plant.machines[0].calendar_changes == ((date(2025, 3, 1), "Mixed"), (date(2025, 6, 1), None))
    assert load_plant(read, actor=Actor())[1] == []
