import pytest

from cmms.plant.models import Machine

CALENDARS = "/api/v1/calendars/"
NIGHT = {
    "name": "Night",
    "days": [0, 1],
    "start": "22:00",
    "end": "06:00",
    "breaks": [["02:00", "02:30"]],
    "routine": [],
}


@pytest.fixture
def api(api_as):
    return api_as("manager")


@pytest.fixture
def calendar(api, site):
    return api.post(CALENDARS, {"site": site.pk, "name": "Nights", "patterns": [{"shifts": [NIGHT]}]}).json()


def test_a_calendar_read_from_the_api_can_be_sent_back_without_changing(api, calendar):
    url = f"{CALENDARS}{calendar['id']}/"
    assert calendar["patterns"] == [{"valid_from": None, "cycle_days": 7, "cycle_start": None, "shifts": [NIGHT]}]
    changes = api.get(f"{url}history/").data["count"]
    assert api.patch(url, calendar).json() == calendar
    assert api.get(f"{url}history/").data["count"] == changes


def test_a_patch_replaces_only_the_lists_that_it_names(api, calendar):
    url = f"{CALENDARS}{calendar['id']}/"
    api.patch(url, {"closed": [{"first_day": "2025-06-03", "last_day": "2025-06-03"}]})
    days = api.get(f"{url}preview/", {"first_day": "2025-06-02", "days": 3}).json()
    # Monday's night runs into the closed Tuesday whole, and Tuesday's is left out whole.
    assert [day["required_hours"] for day in days] == [2, 5.5, 0]


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"patterns": [{"shifts": [NIGHT | {"days": [7]}]}]}, "from 0 to 6"),
        ({"patterns": [{"shifts": [NIGHT | {"breaks": [["12:00", "12:30"]]}]}]}, "breaks"),
        ({"patterns": [{"shifts": [{"name": "Night"}]}]}, "start"),
        ({"patterns": [{"cycle_days": 4, "shifts": []}]}, "cycle_start"),
        ({"patterns": []}, "patterns"),
        ({"patterns": [{"shifts": []}], "preset": "one"}, "not both"),
        ({"closed": [{"first_day": "2025-06-03"}]}, "last_day"),
    ],
)
def test_wrong_rules_are_refused_by_name(api, calendar, change, named):
    response = api.patch(f"{CALENDARS}{calendar['id']}/", change)
    assert (response.status_code, named in response.text) == (400, True)


def test_a_plant_can_be_set_up_through_the_api_alone(api_as):
    api = api_as("owner")
    site = api.post("/api/v1/sites/", {"name": "Kolín", "timezone": "europe/prague", "holidays": "cz"}).data
    calendar = api.post(CALENDARS, {"site": site["id"], "name": "Two", "preset": "two"}).data
    change = {"valid_from": "2025-05-01", "calendar": calendar["id"]}
    machine = api.post("/api/v1/machines/", {"site": site["id"], "code": "0042", "calendar_changes": [change]}).json()
    assert (site["timezone"], site["holidays"], machine["calendar_changes"]) == ("Europe/Prague", "CZ", [change])
    assert api.post("/api/v1/tools/", {"machine": machine["id"], "name": "Drill"}).status_code == 201
    assert api.get("/api/v1/machines/", {"code": " 0042"}).data["count"] == 1


def test_a_component_cannot_move_away_from_its_history(api, site, machine):
    spindle, second = machine.components.create(name="Spindle"), site.machines.create(code="R6")
    assert list(api.patch(f"/api/v1/components/{spindle.pk}/", {"machine": second.pk}).data) == ["machine"]


def test_operators_see_no_costs_in_the_api_or_on_the_page(machine, api_as, client_as):
    Machine.objects.update(failure_cost=777)
    for role, sees in (("operator", False), ("read_only", True)):
        assert (api_as(role).get(f"/api/v1/machines/{machine.pk}/").data["failure_cost"] == 777) is sees
        assert ("<dd>777" in client_as(role).get(f"/machines/{machine.pk}/").text) is sees
