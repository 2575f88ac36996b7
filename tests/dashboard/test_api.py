import json

import pytest
from django.core.management import call_command

from tests.support.queries import assert_flat_queries


@pytest.fixture
def api(api_as):
    return api_as("read_only")


def test_a_report_is_the_json_of_the_command(api, worsening, capsys):
    query = {"period": "2025", "as_of": "2025-02-20 12:00", "machine": ["r6", "R5"], "coverage": 0.8}
    call_command(
        "report",
        "--format=json",
        "--period=2025",
        "--as-of=2025-02-20 12:00",
        "--coverage=0.8",
        "--machine=r6",
        "--machine=R5",
    )
    assert api.get("/api/v1/reports/", query).json() == json.loads(capsys.readouterr().out)


def test_a_report_downloads_whatever_the_client_says_it_accepts(api, machine):
    answer = api.get("/api/v1/reports/report.xlsx", {"period": "2025-02"}, headers={"Accept": "application/zip"})
    assert answer.content.startswith(b"PK")
    assert "brno-works-2025-02.xlsx" in answer["Content-Disposition"]


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("period", "2025-13"),
        ("machine", "R55"),
        ("as_of", "noon"),
        ("coverage", "1"),
        ("confidence", "nan"),
        ("site", "x"),
    ],
)
def test_a_bad_option_gets_a_400_that_names_it(api, machine, field, value):
    answer = api.get("/api/v1/reports/", {field: value})
    assert (answer.status_code, list(answer.json())) == (400, [field])


@pytest.mark.parametrize(
    "path", ["reports/", "reports/report.csv", "dashboard/", "dashboard/machines/", "tool-failures/"]
)
def test_the_site_must_be_ones_own_and_be_named_where_there_are_several(api, api_as, other_site, path):
    assert list(api.get(f"/api/v1/{path}", {"site": other_site.pk}).json()) == ["site"]
    assert api_as("owner").get(f"/api/v1/{path}").json() == {"site": ["Say which site."]}


def test_the_dashboard_and_its_ranking_give_both_periods_and_the_verdicts(api, worsening):
    plant = api.get("/api/v1/dashboard/").json()
    assert (plant["period"], plant["figures"]["failures"], plant["previous"]["failures"]) == ("2025-02", 29, 5)
    assert [(loss["name"], loss["hours"]) for loss in plant["by_reason"]] == [("Fault of R6", 40), ("Fault of R5", 25)]
    steady, worse = api.get("/api/v1/dashboard/machines/").json()["results"]
    assert (steady["code"], steady["changes"]) == ("R6", {"availability": None, "mtbf": None, "mrt": None})
    assert worse["changes"] == {"availability": "worse", "mtbf": "worse", "mrt": None}


@pytest.mark.parametrize("path", ["reports/", "dashboard/", "dashboard/machines/", "tool-failures/"])
def test_queries_do_not_grow_with_machines(api, site, stop, path):
    def add(number):
        stop(site.machines.create(code=f"M{number}"), "2025-02-03 08:00", 1, "tool", tool="Drill")

    assert_flat_queries(api, f"/api/v1/{path}?period=2025-02", add)
