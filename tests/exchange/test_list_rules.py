"""What a list's rows and options are refused for, and how its rarer cells are read."""

from datetime import UTC, date, datetime

import pytest

from cmms.accounts.models import User
from cmms.core.audit import Actor
from cmms.core.errors import InputError
from cmms.exchange.imports.undoing import undo_import
from cmms.exchange.lists import running
from cmms.exchange.lists.storing import import_list
from cmms.exchange.models import LogImport
from cmms.plant.services.machines import set_calendar_changes
from cmms.work.models import Meter, Plan, Reading

ACTOR = Actor()


@pytest.fixture
def send(machine):
    return lambda kind, text, **options: import_list(machine.site, kind, text.encode(), actor=ACTOR, **options)


@pytest.mark.parametrize(
    ("kind", "text", "options", "said"),
    [
        ("plans", "Machine,Plan,Interval,Interval (days)\nR5,Oil,1 month,10\n", {}, "two intervals"),
        ("plans", "Machine,Plan,Interval (weeks)\nR5,Oil,0\n", {}, "from 1 to"),
        ("plans", "Machine,Plan,Interval,Counter\nR5,Oil,1 month,Strokes\n", {}, 'no meter "Strokes"'),
        ("plans", "Machine,Plan,Interval,Assignee\nR5,Oil,1 month,Nobody\n", {}, "not the name of one person"),
        ("readings", "Machine,Date,Value\nR5,2025-03-03,7\n", {}, "which meter"),
        ("readings", "Machine,Date\nR5,2025-03-03\n", {}, 'needs the columns "Value"'),
        ("people", "Name,Role\n,technician\n", {}, "no username"),
        ("machines", "Code\nR6\n", {"columns": {"nmae": "Code"}}, 'Did you mean "name"'),
        ("machines", "Code\nR6\n", {"columns": {"name": "Title"}}, 'no column "Title"'),
        ("machines", "Code\nR6\n", {"sheet": "Hall"}, 'no sheet "Hall"'),
    ],
)
def test_a_list_is_refused_with_its_cause(send, kind, text, options, said):
    with pytest.raises(InputError, match=said):
        send(kind, text, **options)
    assert not LogImport.objects.exists()


def test_a_list_has_a_limit_of_rows(send, monkeypatch):
    monkeypatch.setattr(running, "MOST_ROWS", 2)
    assert send("machines", "Code\nA1\nA2\n")["counts"]["added"] == 2
    with pytest.raises(InputError, match="at most 2 rows"):
        send("machines", "Code\nB1\nB2\nB3\n")


def test_a_plan_takes_its_unit_from_the_header_and_its_counter_by_name(machine, send):
    meter = Meter.objects.create(machine=machine, name="Strokes", kind="counter")
    send("plans", "Machine,Plan,Interval (weeks),Counter,Every meter\nR5,Oil,3,strokes,5000\n")
    plan = Plan.objects.get()
    assert (plan.every_count, plan.every_unit, plan.meter, plan.every_meter) == (3, "week", meter, 5000)


def test_a_readings_time_is_the_sites_unless_it_names_an_offset(machine, send):
    Meter.objects.create(machine=machine, name="Heat")
    send("readings", "Machine,Date and time,Value\nR5,2025-07-01 08:00,1\nR5,2025-07-02 08:00-05:00,2\n")
    assert sorted(Reading.objects.values_list("at", flat=True)) == [
        datetime(2025, 7, 1, 6, tzinfo=UTC),
        datetime(2025, 7, 2, 13, tzinfo=UTC),
    ]


def test_a_czech_name_alone_is_the_whole_name_and_no_role_means_reading_only(send):
    outcome = send("people", "Jméno;E-mail\nJan Novák;jan@example.com\n")
    jan = User.objects.get()
    assert (jan.first_name, jan.last_name, jan.role) == ("Jan", "Novák", "read_only")
    assert [warning["code"] for warning in outcome["warnings"]] == ["no_role"]


def test_a_list_cannot_overrule_a_calendar_that_changes_by_date(machine, send):
    days, _nights = (machine.site.calendars.create(name=name) for name in ("Days", "Nights"))
    set_calendar_changes(machine, {date(2025, 1, 1): days}, actor=ACTOR)
    assert send("machines", "Code,Calendar\nR5,Days\n")["counts"]["unchanged"] == 1
    with pytest.raises(InputError, match="changes by date"):
        send("machines", "Code,Calendar\nR5,Nights\n")


def test_undo_leaves_a_value_that_was_changed_again(machine, send):
    send("machines", "Code,Name\nR5,From the file\n")
    machine.site.machines.update(name="Typed later")
    undone = undo_import(LogImport.objects.get(), actor=ACTOR).outcome["undone"]
    assert (undone["kept_names"], machine.site.machines.get().name) == (["R5"], "Typed later")


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (",60 l,20 litrů", ("l", 60, 20)),
        ("litre,60L,20", ("litre", 60, 20)),
        (",2.5 kg,", ("kg", 2.5, 0)),
        (",12 m²,1 m2", ("m²", 12, 1)),
        (",3 ks,1", ("", 3, 1)),
    ],
)
def test_a_parts_quantity_may_name_its_unit(machine, send, cells, expected):
    outcome = send("parts", f"Code,Name,Unit,Stock,Minimum\nOIL,Oil,{cells}\n")
    shown = dict(zip(outcome["heads"], outcome["sample"][0]["cells"], strict=True))
    assert shown.get("Unit", {"text": ""})["text"] == expected[0]
    part = machine.site.parts.get()
    assert (part.unit, part.on_hand, part.minimum) == expected


@pytest.mark.parametrize(
    ("cells", "said"),
    [
        ("can,60 l,", 'Stock: This quantity is in "l", but the part is counted in "can"'),
        (",60 l,500 ml", "but the part is counted in"),
        (",2 tis.,", "not a number"),
        (",2 M,", "not a number"),
        (",5 ordered,", "not a number"),
    ],
)
def test_a_quantity_is_never_converted_or_guessed(send, cells, said):
    with pytest.raises(InputError, match=said):
        send("parts", f"Code,Name,Unit,Stock,Minimum\nOIL,Oil,{cells}\n")


def test_a_later_file_does_not_turn_pieces_into_litres(send):
    send("parts", "Code,Name,Stock\nOIL,Oil,3\n")
    with pytest.raises(InputError, match='counted in "pieces"'):
        send("parts", "Code,Name,Stock\nOIL,Oil,60 l\n")
