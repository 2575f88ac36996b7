"""Expected values are worked out on paper."""

import re
from datetime import date, datetime, time, timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils.html import strip_tags

from cmms.core.audit import Actor
from cmms.core.errors import InputError
from cmms.downtime.models import Stop
from cmms.downtime.services.reasons import reason_named
from cmms.exchange.lists.storing import import_list
from cmms.oee.figures import machines_oee
from cmms.oee.models import ShiftCount
from cmms.oee.services import class_standby, save_count
from cmms.oee.wording import cautions
from cmms.plant.models import Calendar, Machine
from cmms.plant.services.calendars import save_calendar
from cmms.reports.periods import Period
from reliability import shifts
from tests.support.forms import confirmed, filled
from tests.support.queries import assert_flat_queries

pytestmark = pytest.mark.django_db
ACTOR, JUNE, MONDAY = Actor(), Period.month(2025, 6), date(2025, 6, 30)
HEADER = "Machine;Date;Shift;Good;Scrap;Ideal cycle time (s)\n"


@pytest.fixture
def press(site):
    calendar, weekdays = Calendar(site=site, name="Two"), frozenset(range(5))
    day = shifts.Shift("Day", weekdays, time(6), time(14), ((time(10), time(10, 30)),), ((time(13, 30), time(14)),))
    night = shifts.Shift("Night", weekdays, time(22), time(6))
    save_calendar(calendar, shifts.Calendar((shifts.Pattern((day, night)),)), actor=ACTOR)
    return Machine.objects.create(site=site, code="0042", calendar=calendar, since=date(2025, 1, 1))


def stop(machine, category, hour, minutes, reason=None):
    start = datetime.combine(MONDAY, time(), machine.site.zone) + timedelta(hours=hour)
    reason = reason and reason_named(machine.site, category, reason, actor=ACTOR)
    end = start + timedelta(minutes=minutes)
    return Stop.objects.create(machine=machine, category=category, start=start, end=end, reason=reason)


def count(machine, shift="Day", good=100, scrap=0, cycle=60, day=MONDAY, **more):
    row = ShiftCount(machine=machine, day=day, shift=shift, good=good, scrap=scrap, ideal_cycle_seconds=cycle, **more)
    return save_count(row, actor=ACTOR)


def june(machine):
    return machines_oee(machine.site, [machine], JUNE)[0]


def test_the_six_losses_and_the_good_parts_fill_the_planned_time(press):
    # 480 minutes less the break, the routine maintenance and 20 without an order: 400 planned, 300 operating.
    class_standby(stop(press, "standby", 6, 20, "No order").reason, "not_planned", actor=ACTOR)
    class_standby(stop(press, "standby", 7, 25, "Changeover").reason, "setup", actor=ACTOR)
    stop(press, "tool", 8, 5)
    stop(press, "repair", 9.5, 80)
    stop(press, "standby", 12, 20, "No material")
    count(press, good=200, scrap=30, startup_scrap=10, product="A")
    count(press, good=20, scrap=0, cycle=120, product="B")

    total = june(press).total
    minutes = {name: hours * 60 for name, hours in total.losses.items()}
    assert minutes == pytest.approx(
        {"breakdowns": 50, "setup": 30, "idling": 20, "speed": 30, "defects": 20, "startup": 10}
    )
    assert (total.availability, total.performance, total.quality, total.oee) == pytest.approx((0.75, 0.9, 8 / 9, 0.6))


def test_a_night_belongs_whole_to_its_first_day_and_uncounted_shifts_to_no_figure(press):
    stop(press, "repair", 7, 120)
    stop(press, "repair", 26, 60)
    count(press, "night", good=360)
    result = june(press)
    assert (result.shifts[0].name, result.total.planned, result.total.breakdowns, result.total.oee) == (
        "Night",
        8,
        1,
        0.75,
    )
    assert result.counted_share == pytest.approx(8 / (21 * 15.5))


def test_machines_computed_together_keep_their_own_stops_calendars_and_records(press):
    def machine(code, **fields):
        return Machine.objects.create(site=press.site, code=code, **{"since": press.since, **fields})

    down, furnace, uncounted = machine("Down", calendar=press.calendar), machine("Furnace"), machine("Uncounted")
    retired = machine("Retired", calendar=press.calendar, retired=date(2025, 7, 1))
    Stop.objects.filter(pk=stop(down, "repair", -24 * 60, 1).pk).update(end=None)
    class_standby(stop(furnace, "standby", -24 * 40, 60 * (24 * 40 + 3), "Changeover").reason, "setup", actor=ACTOR)
    stop(furnace, "standby", -24 * 35, 60 * (24 * 35 + 5), "No material")  # the earlier one has their overlap
    stop(furnace, "repair", 23, 60 * 48)
    stop(press, "tool", 29.5, 90)
    for counted, shift in ((press, ""), (down, "Day"), (furnace, ""), (retired, "Night")):
        count(counted, shift, good=0)

    results = machines_oee(press.site, [down, press, uncounted, furnace, retired], JUNE)
    assert [(one.total.operating, one.total.breakdowns, one.total.setup, one.total.idling) for one in results] == [
        (0, 7.5, 0, 0),  # a breakdown takes precedence over routine maintenance
        (14.5, 0, 0.5, 0),
        (0, 0, 0, 0),
        (18, 1, 3, 2),
        (2, 0, 0, 0),
    ]


def test_a_running_shift_counts_up_to_now_and_one_before_the_first_stop_not_at_all(press, monkeypatch):
    Machine.objects.update(since=None)
    press.refresh_from_db()
    count(press, "Night", day=date(2025, 6, 27))
    count(press, good=90)
    assert (june(press).shifts, june(press).stray_counts) == ((), 2)
    stop(press, "repair", 8, 600)
    monkeypatch.setattr("django.utils.timezone.now", lambda: datetime.combine(MONDAY, time(9), press.site.zone))
    result = june(press)
    assert (result.total.planned, result.total.oee, result.counted_share, result.stray_counts) == (3, 0.5, 1, 1)


def test_the_export_has_the_figures_of_the_page(press, client_as):
    stop(press, "repair", 6, 84)
    count(press, good=252, scrap=28, startup_scrap=7, cycle=54)
    _header, row = client_as("manager").get("/oee/?period=2025-06&export=csv").getvalue().decode().splitlines()
    code, *figures = row.split(",")
    assert code == "0042"
    assert list(map(float, figures)) == pytest.approx([0.54, 0.8, 0.75, 0.9, 7, 1.4, 0, 0, 1.4, 0.315, 0.105])


def test_without_counts_the_pages_say_so_and_assume_nothing(press, client_as):
    assert (june(press).total.oee, june(press).total.quality) == (None, None)
    for url in ("/oee/", f"/oee/machines/{press.pk}/"):
        page = client_as("manager").get(url, {"period": "2025-06"}).text
        assert "No parts were counted" in page
        assert not re.search(r"\d%", strip_tags(page))


def test_more_parts_than_the_cycle_allows_are_flagged_and_not_capped(press, client_as):
    count(press, good=840)
    assert june(press).total.performance == 2
    assert "more parts than" in client_as("manager").get(f"/oee/machines/{press.pk}/?period=2025-06").text


def test_a_count_whose_shift_was_since_closed_is_left_out_and_said(press):
    count(press)
    press.calendar.closures.create(first_day=MONDAY, last_day=MONDAY)
    assert (june(press).shifts, june(press).stray_counts) == ((), 1)
    assert "no longer has their shift" in cautions(june(press))[0]


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"shift": "Evening"}, "shifts are: Day, Night"),
        ({"day": date(2025, 6, 29)}, "has no shift that starts on"),
        ({"day": date(2199, 1, 1)}, "not begun yet"),
        ({"shift": "Night", "startup_scrap": 1}, "cannot be more"),
        ({"shift": "Night", "cycle": float("nan")}, "above 0"),
        ({"shift": ""}, "either whole or by shift"),
        ({"shift": "DAY"}, "already has a count"),
    ],
)
def test_an_impossible_count_is_refused_with_its_cause(press, values, cause):
    count(press)
    with pytest.raises(InputError, match=cause):
        count(press, **values)


@pytest.mark.parametrize(
    ("values", "cause"),
    [({"shift": "Day"}, "leave the shift empty"), ({"shift": "", "day": date(2024, 12, 31)}, "has no shift")],
)
def test_a_machine_without_a_calendar_is_counted_by_the_days_of_its_record(machine, values, cause):
    with pytest.raises(InputError, match=cause):
        count(machine, **values)


def test_standby_is_classed_on_its_page_and_a_breakdown_never(press, client_as):
    changeover, jammed = stop(press, "standby", 7, 30, "Changeover").reason, stop(press, "repair", 9, 6, "Jam").reason
    count(press)
    assert (june(press).total.idling, june(press).total.setup) == (0.5, 0)
    client_as("manager").post("/oee/standby/", {f"reason_{changeover.pk}": "setup"})
    assert (june(press).total.idling, june(press).total.setup) == (0, 0.5)
    with pytest.raises(InputError, match="Only a reason of standby"):
        class_standby(jammed, "not_planned", actor=ACTOR)


def test_only_a_manager_deletes_a_count(press, api_as, client_as):
    pk = count(press).pk
    assert api_as("operator").delete(f"/api/v1/counts/{pk}/").status_code == 403
    assert (client_as("manager").post(f"/counts/{pk}/delete/").url, ShiftCount.objects.count()) == ("/counts/", 0)


def test_an_operator_types_a_count(press, client_as):
    typed = {"machine": press.pk, "day": "2025-06-30", "shift": "Day", "good": 210, "scrap": 0, "startup_scrap": 0}
    assert client_as("operator").post("/counts/new/", typed | {"ideal_cycle_seconds": 60}).status_code == 302
    assert june(press).total.oee == 0.5


def test_a_counter_that_keeps_sending_updates_one_count(press, api_as):
    sent = {"machine": press.pk, "day": "2025-06-30", "shift": "Day", "scrap": 0, "ideal_cycle_seconds": 60}
    for good in (100, 210):
        assert api_as("operator").post("/api/v1/counts/", sent | {"good": good}).status_code == 201
    assert ShiftCount.objects.get().good == 210
    assert api_as("manager").get("/api/v1/oee/?period=2025-06").json()["results"][0]["oee"] == 0.5


def test_a_czech_sheet_is_read_and_can_be_sent_again(press, api_as):
    text = (
        "Výroba\nStroj;Datum;Směna;Dobré kusy;Zmetky;Takt (s)\n0042;30. 6. 2025;night;1 200;4;12,5\nCelkem;;;1 200;4;\n"
    )
    for expected in ({"stored": 1, "unchanged": 0}, {"stored": 0, "unchanged": 1}):
        upload = {"site": press.site_id, "file": SimpleUploadedFile("counts.csv", text.encode("cp1250"))}
        assert api_as("manager").post("/api/v1/counts/sheet/", upload, format="multipart").json() == expected
    assert list(ShiftCount.objects.values_list("day", "shift", "good", "ideal_cycle_seconds")) == [
        (MONDAY, "Night", 1200, 12.5)
    ]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("42;2025-06-30;Night;5;0;60", 'Row 3: Machine: The site has no machine "42"'),
        ("0042;2025-06-31;Night;5;0;60", "Row 3: .* is not a date"),
        ("0042;2025-06-30;Night;5;;60", "Row 3: Scrap: This cell is empty"),
        ("0042;2025-06-30;Night;5,5;0;60", "Row 3: .* is not a whole number"),
        ("0042;2025-06-30;Night;5.000;0;60", "decimals or thousands"),
        ("0042;2025-06-30;day;5;0;60", "Row 3: An earlier row"),
    ],
)
def test_a_bad_row_is_named_and_nothing_is_stored(press, row, cause):
    with pytest.raises(InputError, match=cause):
        import_list(press.site, "counts", f"{HEADER}0042;2025-06-30;Day;5;0;60\n{row}\n".encode(), actor=ACTOR)
    assert not ShiftCount.objects.exists()


def test_a_cycle_time_without_its_unit_is_not_guessed(press):
    with pytest.raises(InputError, match='Which column is "Ideal cycle time in seconds"'):
        import_list(
            press.site, "counts", HEADER.replace(" (s)", "").encode() + b"0042;2025-06-30;Day;5;0;2\n", actor=ACTOR
        )


@pytest.mark.parametrize(("language", "ending"), [("en", "csv"), ("cs", "csv"), ("cs", "xlsx")])
def test_exported_counts_import_back_unchanged(press, client_as, language, ending):
    count(press, good=1200, scrap=7, startup_scrap=2, cycle=12.5, product="=A")
    export = client_as("manager").get(f"/counts/?export={ending}", headers={"accept-language": language})
    assert import_list(press.site, "counts", export.getvalue(), actor=ACTOR)["counts"]["unchanged"] == 1


@pytest.mark.parametrize("url", ["/oee/?period=2025-06", "/counts/"])
def test_queries_do_not_grow_with_machines(press, client_as, url):
    def add_machine(*_):
        code = f"P{Machine.objects.count()}"
        count(Machine.objects.create(site=press.site, code=code, calendar=press.calendar, since=press.since))

    assert_flat_queries(client_as("manager"), url, add_machine)


def test_more_parts_than_the_shift_can_hold_are_asked_about(press, client_as):
    client = client_as("operator")
    typed = {"machine": press.pk, "day": MONDAY, "shift": "Day", "good": 4000, "scrap": 0, "ideal_cycle_seconds": 60}
    asked = client.post("/counts/new/", filled(client.get("/counts/new/"), **typed))
    assert ("take 66.7" in asked.text, ShiftCount.objects.count()) == (True, 0)  # 4,000 minutes
    client.post("/counts/new/", confirmed(asked))
    assert ShiftCount.objects.get().good == 4000
