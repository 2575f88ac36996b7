from datetime import date

import pytest

from cmms.plant.models import Calendar

FEBRUARY = {"period": "2025-02"}


def words(response):
    return " ".join(response.text.split())


def test_machines_that_lost_nothing_are_folded_away_and_tool_failures_are_explained(site, machine, stop, client_as):
    site.machines.create(code="IDLE", since=machine.since)
    stop(site.machines.create(code="R6", since=machine.since), "2025-02-04 08:00", 1)
    stop(machine, "2025-02-03 08:00", 5, "tool")
    page = client_as("manager").get("/dashboard/", FEBRUARY)
    assert [row["machine"].code for row in page.context["rows"]] == ["R5", "R6"]
    assert "IDLE" in page.text.partition("Machines that lost nothing: 1")[2].partition("</details>")[0]
    assert "R5 lost most, yet its availability is 100.0%" in words(page)
    assert "its largest loss is tool failures (5.0 h)" in words(page)


def test_a_machine_with_no_record_is_named_as_not_counted(site, machine, stop, client_as):
    site.machines.create(code="SILENT")
    site.machines.create(code="GONE", retired=date(2024, 1, 1))
    site.machines.create(code="LATER", since=date(2025, 6, 1))
    stop(site.machines.create(code="LOGGED"), "2025-02-04 08:00", 1)
    assert "Not counted: SILENT. " in words(client_as("manager").get("/dashboard/", FEBRUARY))


def test_each_main_figure_has_its_twelve_months(worsening, client_as):
    page = client_as("manager").get("/dashboard/", FEBRUARY)
    lost, failures, *others = (tile.cell.trend for tile in page.context["headline"][0].tiles)
    assert (lost.values[-3:], failures.values[-3:]) == ((None, 32, 65), (None, 5, 29))
    assert [len(line.values) for line in others] == [12] * 3
    assert "lost most, yet" not in page.text


def test_the_button_for_a_missing_calendar_mends_the_past_too(site, other_machine, machine, stop, client_as):
    manager, url = client_as("manager"), "/dashboard/missing-calendar/?next=/dashboard/"
    stop(machine, "2025-02-03 08:00", 2)
    assert "Set the shifts" not in client_as("read_only").get("/dashboard/", FEBRUARY).text
    before = manager.get("/dashboard/", FEBRUARY).text
    assert before.index("No shift calendar for R5") < before.index("Set the shifts") < before.index('class="tiles"')

    assert manager.post(manager.get(url).url, {"preset": "one"}).url == url
    machine.calendar_changes.create(valid_from=date(2025, 2, 10), calendar=None)
    calendar = Calendar.objects.get(site=site).pk
    assert manager.post(url, {"calendar": calendar, "machines": [other_machine.pk]}).status_code == 200
    assert manager.post(url, {"calendar": calendar, "machines": [machine.pk]}).url == "/dashboard/"
    after = manager.get("/dashboard/", FEBRUARY)
    assert "No shift calendar" not in after.text
    assert after.context["headline"][0].tiles[3].cell.value <= 20 * 8 - 2  # twenty shifts, where it was 670 h


def test_a_machines_report_opens_with_the_decision_and_its_statistics_are_a_click_away(worsening, client_as):
    manager, path = client_as("manager"), f"/dashboard/machines/{worsening[0].pk}/"
    first, statistics = (manager.get(path + page, FEBRUARY) for page in ("", "statistics/"))
    assert [section.key for section in first.context["sections"]] == ["advice", "trend", "reasons"]
    assert f'href="{path}statistics/?period=2025-02"' in first.text
    assert f'href="{path}report.pdf?period=2025-02&amp;detail=brief' in statistics.text
    for part in ("Normal limits", "Distribution-free limits", "Safe interval (February 2025)"):
        assert (part in first.text, part in words(statistics)) == (False, True)
    assert "Safe interval (whole history)" in manager.get(f"/advice/machines/{worsening[0].pk}/").text


@pytest.mark.parametrize("path", ["/dashboard/machines/{machine}/report.txt", "/api/v1/reports/report.text"])
def test_a_download_is_full_unless_the_brief_is_asked_for(worsening, client_as, api_as, path):
    client = (api_as if "api" in path else client_as)("manager")
    path, query = path.format(machine=worsening[0].pk), {**FEBRUARY, "machine": "R5"}
    assert "Normal limits" in client.get(path, query).text
    brief = client.get(path, {**query, "detail": "brief"}).text
    assert ("What to do next" in brief, "Normal limits" in brief) == (True, False)
    assert client.get(path, {**query, "detail": "short"}).status_code == 400
    assert client.get(path.rpartition(".")[0] + ".csv", {**query, "detail": "brief"}).status_code == 400
