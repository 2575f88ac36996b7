from datetime import timedelta

import pytest
from django.utils import timezone

from cmms.advice.models import RankedAdvice
from cmms.core.audit import Actor
from cmms.downtime.findings import check_due
from cmms.downtime.models import Stop
from cmms.downtime.services.stops import log_stop, void_stop
from cmms.plant.models import Area, Calendar, Machine
from cmms.summaries.models import Mail
from cmms.today import sections
from cmms.work.models import Meter, Reading
from cmms.work.services.leavers import free_all_work
from cmms.work.services.orders import order_for_breakdown
from cmms.work.services.progress import start_order
from cmms.work.services.readings import save_reading
from tests.support.queries import assert_flat_queries
from tests.support.work import new_order, new_part, new_stop

GOOD_DAY = "Nothing needs you right now."


@pytest.fixture(autouse=True)
def _stored_advice_is_current(monkeypatch):
    """Computing real advice takes seconds."""
    monkeypatch.setattr(sections, "ranked", lambda now: RankedAdvice.objects.select_related("machine"))


def shown(client, url="/today/"):
    page = client.get(url)
    return {
        section.name: [(line.title, line.flag, [action.label for action in actions]) for line, actions in lines]
        for section, lines in page.context["sections"]
    }


def advise(machine, due, overdue=False, **values):
    task = {"kind": "component", "name": "Spindle", "action": "maintain", "finding": "wear_out", "change": "first_plan"}
    RankedAdvice.objects.create(machine=machine, due=due, overdue=overdue, interval_hours=400, tier=0, **task | values)


def troubled_machine(site, code, **values):
    machine, today = Machine.objects.create(site=site, code=code, since="2023-01-01", **values), site.today()
    machine.refresh_from_db()
    new_stop(machine, "2024-03-03 08:00", "2025-03-03 09:00")
    stop = log_stop(Stop(machine=machine, category="repair"), actor=Actor()).stop
    order_for_breakdown(stop, actor=Actor())
    new_order(machine, "Noise", decision="waiting", due=today)
    new_order(machine, "Grease", kind="preventive", due=today - timedelta(days=1))
    new_order(machine, "Next week", kind="preventive", due=today + timedelta(days=7))
    save_reading(
        Reading(meter=Meter.objects.create(machine=machine, name="Heat", upper_limit=8), value=9), actor=Actor()
    )
    new_part(site, 0, code=f"P-{code}", minimum=1)
    advise(machine, today + timedelta(days=1), overdue=True)
    advise(machine, today + timedelta(days=1), name="Belt")
    advise(machine, today, name="Pump", change="keep")
    Mail.objects.create(site=site, key=code, queued_at=timezone.now(), error="550 No such user")
    check_due(timezone.now())
    return stop


def test_managers_land_on_today_where_a_good_day_is_one_line(machine, other_site, client_as):
    troubled_machine(other_site, "P9")
    new_order(machine, kind="preventive", due=machine.site.today() + timedelta(days=1))
    page = client_as("manager").get("/", follow=True)
    assert (page.request["PATH_INFO"], page.context["sections"]) == ("/today/", [])
    assert GOOD_DAY in page.text


def test_each_trouble_is_listed_once_with_an_action_that_opens(site, client_as):
    troubled_machine(site, "A")
    manager = client_as("manager")
    assert shown(manager) == {
        "down": [("A", "Nobody has taken it", ["Assign", "Take it"])],
        "server": [("Mails that could not be sent yet: 1.", "", ["Find the cause"])],
        "requests": [("A: Noise", "", ["Accept", "Decline"])],
        "alarms": [("A: Heat: 9 ≥ 8", "", ["Assign"])],
        "work": [("A: Grease", "Overdue", ["Assign"])],
        "stock": [("P-A Bearing", "None left", ["Mark as ordered"])],
        "advice": [("A: Replace Spindle every 400 operating hours", "", ["Plan it"])],
        "doubts": [("A: Doubtful dates", "", ["Correct"])],
    }
    for section, ((line, actions),) in manager.get("/today/").context["sections"]:
        urls = [line.url, section.all_url or line.url, *(action.url for action in actions if not action.posts)]
        if section.name != "advice":
            assert [url for url in urls if manager.get(url).status_code != 200] == []
    assert [lines[0][2] for lines in shown(client_as("read_only")).values()] == [[]] * 7


def test_it_says_who_is_on_a_breakdown_and_refreshes_without_the_frame(site, client_as, person):
    start_order(troubled_machine(site, "A").orders.get(), actor=Actor(person("technician")))
    text = client_as("manager").get(f"/today/?site={site.pk}", headers={"HX-Request": "true"}).text
    assert ("On it: technician" in text, 'hx-trigger="every' in text, "<nav" in text) == (True, True, False)


def test_a_breakdown_that_a_leaver_began_can_be_given_to_another(site, client_as, person):
    leaver, order = person("technician"), troubled_machine(site, "A").orders.get()
    start_order(order, actor=Actor(leaver))
    manager, assign = client_as("manager"), f"/orders/for-stop/{order.stop_id}/assign/"
    assert assign not in manager.get(f"/today/?site={site.pk}").text
    leaver.is_active = False
    leaver.save()
    free_all_work(timezone.now())
    assert assign in manager.get(f"/today/?site={site.pk}").text
    heir = person("administrator")
    manager.post(assign, {"assignee": heir.pk})
    order.refresh_from_db()
    assert order.assignee == heir


def test_an_area_narrows_all_that_belongs_to_machines(site, client_as):
    hall = Area.objects.create(site=site, name="Hall")
    troubled_machine(site, "A", area=Area.objects.create(site=site, name="Cell", parent=hall))
    troubled_machine(site, "B")
    manager = client_as("manager")
    lists = shown(manager, f"/today/?area={hall.pk}")
    assert (len(lists.pop("stock")), len(lists.pop("server"))) == (2, 1)
    assert [title[0] for lines in lists.values() for title, *_ in lines] == ["A"] * 6
    assert manager.get(f"/today/?area={hall.pk}").context["again"].endswith(f"area={hall.pk}")


def test_a_doubt_goes_as_soon_as_it_is_mended_and_a_forgotten_stop_needs_no_sweep(machine, client_as):
    mistyped = new_stop(machine, "2025-01-03 08:00", "2025-11-03 09:00")
    check_due(timezone.now())
    new_stop(machine, "2025-03-03 08:00", category="standby")
    manager = client_as("manager")
    assert [line[0] for line in shown(manager)["doubts"]] == ["R5: Doubtful dates", "R5: Open for too long"]
    void_stop(mistyped, actor=Actor())
    assert [line[0] for line in shown(manager)["doubts"]] == ["R5: Open for too long"]


def test_a_running_silence_needs_somebody_and_a_stop_outside_shifts_only_for_three_days(site, machine, client_as):
    now = timezone.now()
    idle = Machine.objects.create(site=site, code="IDLE", calendar=Calendar.objects.create(site=site, name="None"))
    moments = [(machine, now - timedelta(days=10, hours=hours)) for hours in range(20)]
    moments += [(idle, now - timedelta(days=days)) for days in (2, 4)]
    Stop.objects.bulk_create(Stop(machine=on, category="standby", start=at, end=at) for on, at in moments)
    assert shown(client_as("manager"))["doubts"] == [
        ("IDLE: Outside shifts", "", ["Correct"]),
        ("R5: Unusual silence", "", ["Type in a shift"]),
    ]


def test_more_troubles_take_no_more_queries(site, client_as):
    assert_flat_queries(client_as("manager"), "/today/", lambda number: troubled_machine(site, f"M{number}"))
