from datetime import UTC, date, datetime, time

import pytest
from django.urls import reverse

from cmms.core.audit import Actor
from cmms.dashboard.timeline import WallClock, timeline_chart
from cmms.dashboard.tools import tools_of
from cmms.plant.models import Calendar
from cmms.plant.services.calendars import save_calendar
from cmms.reports.from_database import stored_record
from cmms.reports.periods import Period
from reliability import shifts
from reliability.clock import instant
from reliability.intervals import Intervals


@pytest.fixture
def worn_tools(machine, stop):
    """The drill is replaced on 31 January at 00:00, and then runs 47 h and, around a 10 h breakdown, 61 h."""
    stop(machine, "2025-01-30 23:00", 1, "tool", "Worn", tool="Drill")
    stop(machine, "2025-02-01 23:00", 1, "tool", "Worn", tool="Drill")
    stop(machine, "2025-02-03 08:00", 10)
    stop(machine, "2025-02-04 23:00", 0.5, "tool", "Broken", tool="Drill")
    stop(machine, "2025-02-04 23:30", 0.5, "tool", "Worn", tool="Drill")
    stop(machine, "2025-02-28 08:00", 2, "tool", tool_replaced=False)
    stop(machine, "2025-03-02 08:00", 1, "tool", "Worn", tool="Drill")


def test_tool_life_is_in_operating_hours_and_reaches_back_before_the_period(machine, worn_tools):
    ((_machine, (drill, unnamed)),) = tools_of(machine.site, [machine.pk], Period.month(2025, 2))
    assert (drill.tool, drill.failures, drill.replaced, drill.lost_hours) == ("Drill", 2, 2, 2)
    assert drill.damage == {"Worn": 1, "Broken": 1}
    assert (drill.lives, drill.shortest_life, drill.mean_life, drill.longest_life) == (2, 47, 54, 61)
    assert drill.age == 24 * 24 - 2
    assert (unnamed.tool, unnamed.failures, unnamed.replaced, unnamed.mean_life) == ("", 1, 0, None)


def test_the_tools_page_its_export_and_the_api_agree(client_as, api_as, machine, worn_tools):
    manager, query = client_as("manager"), {"period": "2025-02"}
    page = manager.get("/tool-failures/", query).text
    assert ">54.0<" in page
    assert "A life needs a named tool." in page
    export = b"".join(manager.get("/tool-failures/", query | {"export": "csv"}).streaming_content).decode()
    assert "R5,Drill,Worn,2,2,2,54,47,61,574" in export
    (row,) = api_as("manager").get("/api/v1/tool-failures/", query).json()["results"]
    assert (row["code"], row["tools"][0]["mean_life"]) == ("R5", 54)
    assert "No tool failure is logged" in manager.get(f"/tool-failures/{machine.pk}/", {"period": "2025-04"}).text


@pytest.mark.parametrize(
    ("saturday", "start", "end"),
    [(date(2025, 3, 29), (3, 29, 21), (3, 30, 4)), (date(2025, 10, 25), (10, 25, 20), (10, 26, 5))],
)
def test_a_night_shift_is_drawn_from_22_to_6_also_when_the_clocks_change(machine, saturday, start, end):
    night = Intervals.of(*([instant(datetime(2025, *moment, tzinfo=UTC))] for moment in (start, end)))
    clock = WallClock(stored_record(machine), Period(saturday, saturday.replace(day=saturday.day + 1)))
    assert [column.tolist() for column in clock.pieces(night)] == [[0, 1], [22, 0], [24, 6]]


def test_the_timeline_names_just_what_it_shows(machine, stop):
    stop(machine, "2025-02-03 08:00", 2, "maintenance")
    stop(machine, "2025-02-04 08:00", 0)
    svg = timeline_chart(stored_record(machine), Period.month(2025, 2)).svg()
    assert all(f">{label}<" in svg for label in ("Mon 3", "Maintenance", "Length unknown"))
    assert ">Standby<" not in svg


def test_a_long_timeline_has_a_row_for_each_week_and_tells_no_made_up_clock_time(machine, stop):
    # 1 February 2025 is a Saturday, so the second row begins on Monday the 3rd.
    wednesday = stop(machine, "2025-02-05 08:00", 2)
    stop(machine, "2025-02-10 12:00", 1, estimated=True)
    known, rough = timeline_chart(stored_record(machine), Period(date(2025, 2, 1), date(2025, 4, 30))).plot().spots
    assert (known.y, known.x, known.width) == (1, 2 * 24 + 9, 2)
    assert known.url == reverse("downtime:stop", args=[wednesday.pk])
    assert [spot.lines[0].split() for spot in (known, rough)] == [["5", "Feb", "2025", "08:00"], ["10", "Feb", "2025"]]


def test_the_timeline_names_a_shift_above_its_hour_unless_crews_take_turns_there(site, machine):
    def names(*worked):
        calendar = Calendar(site=site, name=f"{len(worked)} shifts")
        save_calendar(calendar, shifts.Calendar((shifts.Pattern(worked),)), actor=Actor())
        machine.calendar = calendar
        machine.save()
        svg = timeline_chart(stored_record(machine), Period.month(2025, 2)).svg()
        return [shift.name for shift in worked if f">{shift.name}<" in svg]

    late = shifts.Shift("Late", frozenset(range(4)), time(14), time(22))
    crews = [
        shifts.Shift(name, frozenset(days), time(6), time(14)) for name, days in (("Red", (0, 1)), ("Blue", (2, 3)))
    ]
    assert names(crews[0], late) == ["Red", "Late"]
    assert names(*crews, late) == ["Late"]
