from datetime import datetime, time, timedelta

import pytest
from django.utils import timezone

from cmms.core.audit import Actor
from cmms.core.errors import InputError
from cmms.downtime.models import Stop
from cmms.downtime.services.reasons import reason_named
from cmms.figures.refresh import refresh_due
from cmms.fmea.models import FailureMode
from cmms.fmea.remedies import KnownCause, known_causes
from cmms.fmea.services import classify_failure, raise_action, save_mode
from cmms.fmea.sheet import fmea_sheet, occurrence
from cmms.plant.models import Component, Machine
from cmms.plant.services.machines import component_or_tool_named
from cmms.work.models import WorkOrder
from tests.support.forms import filled
from tests.support.queries import assert_flat_queries

pytestmark = pytest.mark.django_db
ACTOR, NOW = Actor(), timezone.now()


@pytest.fixture
def shop(site):
    since = NOW.date() - timedelta(days=1000)
    kinds = {"L1": "Lathe", "L2": "lathe ", "S1": "Saw"}
    return [Machine.objects.create(site=site, code=code, type=kind, since=since) for code, kind in kinds.items()]


def fail(machine, days_ago, component="Turret", reason="Jammed", hours=2):
    start = NOW - timedelta(days=days_ago)
    return Stop.objects.create(
        machine=machine,
        category="repair",
        start=start,
        end=start + timedelta(hours=hours) if hours else None,
        reason=reason_named(machine.site, "repair", reason, actor=ACTOR),
        component=component_or_tool_named(Component, machine, component, actor=ACTOR),
    )


def mode(site, component="Turret", reason=None, severity=5, machine_type="Lathe"):
    reason = reason and reason_named(site, "repair", reason, actor=ACTOR)
    row = FailureMode(
        site=site, machine_type=machine_type, component=component, reason=reason, severity=severity, detection=4
    )
    return save_mode(row, actor=ACTOR)


def repaired(stop, cause, remedy, status="done"):
    done = {"status": status, "closed_at": stop.end, "due": stop.end.date(), "cause": cause, "remedy": remedy}
    WorkOrder.objects.create(machine=stop.machine, stop=stop, kind="corrective", title="Repair", **done)


@pytest.mark.parametrize(
    ("failures", "hours", "rank"),
    [(20, 100, 10), (10, 100, 9), (5, 5000, 5), (5, 4999, 6), (1, 25_000, 1), (0, 200, 7), (0, 0, None)],
)
def test_occurrence_follows_the_documented_scale(failures, hours, rank):
    assert occurrence(failures, hours) == rank


def test_occurrence_comes_from_the_failures_of_the_whole_type(site, shop):
    first, second, saw = shop
    classify_failure(fail(first, 10), {"onset": "sudden"}, actor=ACTOR)
    fail(first, 9.95)  # starts 1.2 h into the failure before, so it is the same one
    for days_ago in (20, 30, 40, 800):
        fail(second, days_ago, "TURRET")
    fail(second, 50, reason="Noise")
    fail(first, 60, "Collet", "Noise", hours=5)
    fail(saw, 10)
    mode(site, reason="Jammed"), mode(site, severity=9), mode(site, "Guard")

    sheet = fmea_sheet(site, "LATHE", NOW)
    two_years = (NOW - datetime.combine(site.today(NOW) - timedelta(days=730), time(), site.zone)) / timedelta(hours=1)
    assert sheet.operating_hours == pytest.approx(2 * two_years - 3.2 - 4 * 2 - 5)
    # Four failures in 35,000 hours are one in 8,750, which ranks 3; one or none rank 1.
    assert [(str(row.mode), row.failures, row.occurrence, row.risk) for row in sheet.assessed] == [
        ("Turret: Jammed", 4, 3, 5 * 3 * 4),
        ("Turret", 1, 1, 9 * 4),
        ("Guard", 0, 1, 5 * 4),
    ]
    assert [(row.component, row.reason, row.down_hours) for row in sheet.unassessed] == [("Collet", "Noise", 5)]
    assert sheet.classes["onset"] == {"sudden": 1, "gradual": 0, "intermittent": 0, "": 5}


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"component": "turret"}, "already has"),
        ({"component": " "}, "Name a component"),
        ({"component": "Chuck", "severity": 11}, "10"),
        ({"machine_type": "Mill"}, "No machine"),
    ],
)
def test_a_bad_mode_is_refused(site, shop, values, cause):
    mode(site)
    with pytest.raises(InputError, match=cause):
        mode(site, **values)


def test_a_manager_assesses_a_logged_failure_and_its_action_becomes_work_orders_once(site, shop, client_as):
    manager, reason = client_as("manager"), fail(shop[0], 10).reason
    typed = {"component": "Turret", "reason": reason.pk, "severity": 6, "detection": 7}
    assert manager.post(f"/fmea/machines/{shop[0].pk}/new/", typed).status_code == 302
    assessed = FailureMode.objects.get()
    for _resent in range(2):
        action = {"title": "Harden the pin", "machines": [shop[0].pk, shop[1].pk], "key": "once"}
        assert manager.post(f"/fmea/modes/{assessed.pk}/action/", action).status_code == 302
    assert {(order.machine.code, str(order.component)) for order in WorkOrder.objects.all()} == {
        ("L1", "Turret"),
        ("L2", "None"),
    }
    assert manager.get(f"/fmea/machines/{shop[1].pk}/").text.count("Harden the pin") == WorkOrder.objects.count() == 2
    with pytest.raises(InputError, match="of the type Lathe"):
        raise_action(assessed, "Harden the pin", [shop[2]], actor=ACTOR)


def test_a_technician_sees_what_helped_with_that_symptom_on_that_type(shop, client_as):
    first, second, saw = shop
    repaired(fail(first, 40), "Chips", "Cleaned")
    for days_ago, cause, remedy in (
        (30, "worn pin", "Shimmed"),
        (20, "Worn pin", "new pin"),
        (10, "Worn pin", "New pin"),
    ):
        repaired(fail(second, days_ago), cause, remedy)
    repaired(fail(saw, 10), "Another type", "")
    repaired(fail(first, 9, reason="Noise"), "Another symptom", "")
    repaired(fail(first, 8), "Not finished", "", status="cancelled")

    down = fail(first, 1, hours=None)
    assert known_causes(down) == [
        KnownCause("Worn pin", 3, ("New pin", "Shimmed")),
        KnownCause("Chips", 1, ("Cleaned",)),
    ]
    assert "Worn pin" in client_as("technician").get(down.get_absolute_url()).text
    assert "Worn pin" not in client_as("operator").get(down.get_absolute_url()).text


def test_classifying_keeps_the_other_aspects_and_the_history(shop, client_as, api_as):
    stop = fail(shop[0], 1)
    client_as("technician").post(f"/fmea/stops/{stop.pk}/", {"origin": "external", "onset": "sudden"})
    answer = api_as("technician").post("/api/v1/failure-classes/", {"stop": stop.pk, "onset": "gradual"}).json()
    assert (answer["origin"], answer["onset"]) == ("external", "gradual")
    assert [row.onset for row in Stop.objects.get().failure_class.history.all()] == ["gradual", "sudden"]


def test_only_a_breakdown_is_classified_and_only_its_reasons_are_symptoms(site, shop):
    with pytest.raises(InputError, match="Only a breakdown"):
        classify_failure(Stop.objects.create(machine=shop[0], category="standby", start=NOW), {}, actor=ACTOR)
    waiting = reason_named(site, "standby", "No material", actor=ACTOR)
    with pytest.raises(InputError, match="reasons for a breakdown"):
        save_mode(FailureMode(site=site, machine_type="Saw", reason=waiting, severity=1, detection=1), actor=ACTOR)


def test_the_stored_sheet_counts_a_failure_of_two_records_once_also_in_its_export(site, shop, client_as):
    for days_ago, onset in ((10, "sudden"), (10 - 1 / 24, "gradual")):
        classify_failure(fail(shop[2], days_ago, "Vice"), {"onset": onset}, actor=ACTOR)
    mode(site, "", "Jammed", machine_type="saw")
    refresh_due(timezone.now())
    assert fmea_sheet(site, "Saw", timezone.now()).classes["onset"] == {
        "sudden": 1,
        "gradual": 0,
        "intermittent": 0,
        "": 0,
    }
    export = client_as("manager").get(f"/fmea/machines/{shop[2].pk}/?export=csv").getvalue().decode().splitlines()
    # One failure in 17,500 hours ranks 2.
    assert [float(cell) for cell in export[1].split(",")[5:]] == pytest.approx([5, 4, 2, 40, 1, 3])


def test_a_deleted_mode_leaves_its_orders_and_a_retired_machine_is_not_offered_one(site, shop, client_as):
    Machine.objects.filter(code="L2").update(retired=site.today())
    client, assessed = client_as("manager"), mode(site)
    url = f"/fmea/modes/{assessed.pk}/"
    client.post(f"{url}action/", filled(client.get(f"{url}action/"), title="Harden the pin"))
    assert client.post(f"{url}delete/").url == f"/fmea/machines/{shop[0].pk}/"
    assert ([order.machine.code for order in WorkOrder.objects.all()], FailureMode.objects.count()) == (["L1"], 0)


def test_the_sheets_queries_do_not_grow_with_its_rows(site, shop, client_as):
    def add_mode(*_):
        name = f"Part {FailureMode.objects.count()}"
        fail(shop[0], FailureMode.objects.count() + 1, name)
        raise_action(mode(site, name, "Jammed"), "Check", shop[:1], actor=ACTOR)

    assert_flat_queries(client_as("manager"), f"/fmea/machines/{shop[0].pk}/", add_mode)
