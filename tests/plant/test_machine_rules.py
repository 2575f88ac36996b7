"""A machine's record: which calendar it follows when, its retirement, and what may be deleted."""

from datetime import UTC, date, datetime, time

import pytest

from cmms.core.audit import Actor
from cmms.core.errors import InputError
from cmms.core.writes import assign
from cmms.downtime.models import Stop
from cmms.plant.from_database import find_site
from cmms.plant.models import Area, Calendar, Component, Machine, Outdated, OwnField, Site
from cmms.plant.services.calendars import save_calendar
from cmms.plant.services.machines import calendar_changes_of, save_component_or_tool, save_machine, set_calendar_changes
from cmms.plant.services.many_machines import change_machines
from cmms.plant.services.own_fields import save_own_field
from cmms.plant.services.removal import remove
from cmms.plant.services.sites import save_site
from cmms.reports.from_database import stored_record
from cmms.reports.periods import Period
from reliability import shifts

ACTOR = Actor()
MONDAY, WEDNESDAY, FRIDAY = (date(2025, 6, day) for day in (2, 4, 6))


@pytest.fixture
def nights(site):
    calendar, night = Calendar(site=site, name="Nights"), shifts.Shift("Night", frozenset(range(5)), time(22), time(6))
    save_calendar(calendar, shifts.Calendar((shifts.Pattern((night,)),)), actor=ACTOR)
    return calendar


def week(machine):
    """Required hours of each day from Monday 2 June."""
    ledger = stored_record(Machine.objects.get(pk=machine.pk)).ledger
    days = (date(2025, 6, day) for day in range(2, 9))
    return [ledger.hours(*Period(day, day).bounds(machine.site.zone)).required for day in days]


def test_a_machine_follows_each_calendar_from_its_date_until_the_change_is_taken_back(machine, nights, client_as):
    set_calendar_changes(machine, {date(2025, 6, 8): None, WEDNESDAY: nights}, actor=ACTOR)
    assert week(machine) == [24, 24, 2, 8, 8, 6, 24]
    client, first = client_as("manager"), machine.calendar_changes.first()
    client.post(f"/machines/calendar-changes/{first.pk}/delete/")
    assert week(machine) == [24] * 7
    assert "Calendar change taken back" in client.get(f"/machines/{machine.pk}/history/?show=changes").text


def test_only_the_changes_that_differ_outdate_a_machine(machine, nights):
    set_calendar_changes(machine, {MONDAY: nights, FRIDAY: None}, actor=ACTOR)
    Outdated.objects.all().delete()
    assert not set_calendar_changes(machine, {MONDAY: nights, FRIDAY: None}, actor=ACTOR)
    assert set_calendar_changes(machine, {MONDAY: nights, FRIDAY: nights}, actor=ACTOR)
    assert Outdated.objects.get().since.date() == date(2025, 6, 5)


def test_the_api_takes_no_two_changes_on_one_day_and_no_calendar_of_another_site(machine, nights, other_site, api_as):
    api, url = api_as("owner"), f"/api/v1/machines/{machine.pk}/"
    own, foreign = (
        {"valid_from": "2025-06-02", "calendar": one.pk} for one in (nights, other_site.calendars.create(name="X"))
    )
    assert list(api.patch(url, {"calendar_changes": [own, own]}).data) == ["calendar_changes"]
    assert list(api.patch(url, {"name": "Changed", "calendar_changes": [foreign]}).data) == ["calendar"]
    assert (Machine.objects.get().name, calendar_changes_of(machine)) == ("Turret lathe", {})


def test_retiring_cuts_the_last_night_at_midnight_and_can_be_taken_back(machine, nights):
    machine.calendar, machine.retired = nights, WEDNESDAY
    assert week(save_machine(machine, actor=ACTOR)) == [2, 8, 0, 0, 0, 0, 0]
    machine.retired = None
    assert week(save_machine(machine, actor=ACTOR)) == [2, 8, 8, 8, 8, 6, 0]


@pytest.mark.parametrize(
    "values",
    [
        {"retired": date(2025, 1, 1)},
        {"retired": date(2925, 1, 1)},
        {"warranty_until": date(25, 1, 1)},
        {"notes": "x" * 10_001},
        {"own_fields": {"Power": "11 kW"}},
        {"code": " "},
        {"purchase_price": 2e12},
        {"downtime_cost_per_hour": -1},
    ],
    ids=lambda values: next(iter(values)),
)
def test_a_refused_machine_names_the_field(machine, values):
    assign(machine, values)
    with pytest.raises(InputError) as refusal:
        save_machine(machine, actor=ACTOR)
    assert [refusal.value.field] == list(values)


def test_a_machine_stays_at_its_site_and_another_site_may_use_its_code(machine, other_site):
    machine.site = other_site
    with pytest.raises(InputError, match="cannot move to another site"):
        save_machine(machine, actor=ACTOR)
    save_machine(Machine(site=other_site, code="r5"), actor=ACTOR)
    assert Machine.objects.filter(code_key="r5").count() == 2


def test_a_type_is_found_however_it_is_spelt_and_no_type_is_none(site, other_site):
    for code, name in {"A": "Frézka CNC", "B": " FRÉZKA  cnc", "C": "Frézka", "D": "", "E": " "}.items():
        site.machines.create(code=code, type=name)
    other_site.machines.create(code="F", type="Frézka CNC")
    assert [machine.code for machine in site.machines.of_type("frézka cnc")] == ["A", "B"]
    assert not site.machines.of_type(" ")


def test_many_machines_change_calendar_from_a_day_only_where_they_follow_another(machine, nights):
    already = machine.site.machines.create(code="A", calendar=nights, since=machine.since)
    assert change_machines([machine, already], {"calendar": nights}, calendar_from=WEDNESDAY, actor=ACTOR) == 1
    assert (week(machine), calendar_changes_of(already)) == ([24, 24, 2, 8, 8, 6, 0], {})
    for values, day, cause in (
        ({"calendar": None}, None, "R5: Its calendar changes by date"),
        ({"type": "Lathe"}, FRIDAY, "Choose the calendar"),
        ({}, None, "Say what is to change"),
    ):
        with pytest.raises(InputError, match=cause):
            change_machines([machine, already], values, calendar_from=day, actor=ACTOR)
    assert Machine.objects.get(code="A").calendar == nights


def test_a_calendar_that_a_machine_follows_only_from_a_date_stays_until_that_is_taken_back(machine, nights, client_as):
    set_calendar_changes(machine, {FRIDAY: nights}, actor=ACTOR)
    client, url = client_as("manager"), f"/calendars/{nights.pk}/delete/"
    assert "or did in the past" in client.post(url).text
    set_calendar_changes(machine, {}, actor=ACTOR)
    assert (client.post(url).url, Calendar.objects.exists()) == ("/calendars/", False)


def test_a_voided_stop_is_history_too(machine):
    Stop.objects.create(machine=machine, category="repair", start=datetime(2025, 3, 1, tzinfo=UTC), voided=True)
    with pytest.raises(InputError, match="Retire it instead"):
        remove(machine, actor=ACTOR)


@pytest.mark.parametrize(
    ("make", "path", "following"),
    [
        (lambda machine: Area.objects.create(site=machine.site, name="Hall"), "areas", "/areas/"),
        (lambda machine: machine.site.own_fields.create(name="Power"), "machines/fields", "/machines/fields/"),
        (lambda machine: machine.components.create(name="Spindle"), "machines/components", "/machines/{}/"),
        (lambda machine: machine.tools.create(name="Drill"), "machines/tools", "/machines/{}/"),
        (lambda machine: Site.objects.create(name="Empty"), "sites", "/sites/"),
    ],
)
def test_what_nothing_refers_to_is_deleted(machine, client_as, make, path, following):
    row, client = make(machine), client_as("owner")
    assert client.delete(f"/{path}/{row.pk}/delete/").status_code == 405
    assert client.post(f"/{path}/{row.pk}/delete/").url == following.format(machine.pk)
    assert not type(row).objects.filter(pk=row.pk).exists()


@pytest.mark.parametrize(("costs", "marks"), [({}, 0), ({"maintenance_cost": 150}, 1)])
def test_adding_or_deleting_a_component_outdates_figures_only_if_it_has_costs(machine, costs, marks):
    spindle = save_component_or_tool(Component(machine=machine, name="Spindle", **costs), actor=ACTOR)
    assert Outdated.objects.count() == marks
    remove(spindle, actor=ACTOR)
    assert Outdated.objects.count() == 2 * marks


def test_a_renamed_component_outdates_figures_and_cannot_take_anothers_name(machine):
    spindle, _turret = (machine.components.create(name=name) for name in ("Spindle", "Turret"))
    spindle.name = "turret "
    with pytest.raises(InputError, match="already has one of this name"):
        save_component_or_tool(spindle, actor=ACTOR)
    spindle.name = "Main spindle"
    save_component_or_tool(spindle, actor=ACTOR)
    assert Outdated.objects.get().since is None


def test_own_fields_are_distinct_few_and_short(machine):
    OwnField.objects.bulk_create(OwnField(site=machine.site, name=f"Field {number}") for number in range(50))
    for name, cause in (("field  7", "already a field"), ("Power", "at most 50")):
        with pytest.raises(InputError, match=cause):
            save_own_field(OwnField(site=machine.site, name=name), actor=ACTOR)
    machine.own_fields = {"FIELD 7": "x" * 2001}
    with pytest.raises(InputError, match="at most 2000"):
        save_machine(machine, actor=ACTOR)


@pytest.mark.parametrize("values", [{"name": "BRNO works"}, {"timezone": "Brno"}, {"holidays": "Czechia"}])
def test_a_refused_site_names_the_field(site, values):
    with pytest.raises(InputError) as refusal:
        save_site(Site(**{"name": "Kolín", **values}), actor=ACTOR)
    assert [refusal.value.field] == list(values)


def test_only_an_administrator_of_all_sites_adds_or_deletes_one(site, client_as, api_as):
    client, api = client_as("administrator"), api_as("administrator")
    answers = (
        client.post("/sites/new/", {"name": "Kolín", "timezone": "UTC"}),
        client.post(f"/sites/{site.pk}/delete/"),
        api.post("/api/v1/sites/", {"name": "Kolín"}),
        api.delete(f"/api/v1/sites/{site.pk}/"),
    )
    assert ([answer.status_code for answer in answers], list(Site.objects.all())) == ([403] * 4, [site])


def test_a_command_finds_its_site_by_name_or_suggests_one(site, other_site):
    assert find_site("ohio WORKS") == other_site
    with pytest.raises(InputError, match='Did you mean "Brno works"'):
        find_site("Brno work")
