import re
from datetime import timedelta

import numpy as np
import pytest
from django.utils import timezone

from cmms.advice.api.serializers import MachineAdviceSerializer
from cmms.advice.in_short import read_advice
from cmms.advice.known_then import KnownThen
from cmms.advice.study import study
from cmms.downtime.models import Reason, Stop
from cmms.figures.refresh import refresh_due
from cmms.reports.advice import Adviser, MachineHistory, Subject
from cmms.reports.from_database import stored_record, stored_report
from cmms.reports.options import ReportOptions
from cmms.reports.periods import Period
from cmms.work.models import Plan
from reliability.clock import instant


@pytest.fixture
def ask(api_as):
    return lambda machine, path="", **query: api_as("manager").get(
        f"/api/v1/machines/{machine.pk}/advice/{path}", query
    )


@pytest.fixture
def read(client_as):
    return lambda machine, path="", **query: (
        client_as("manager").get(f"/advice/machines/{machine.pk}/{path}", query).text
    )


def test_the_advice_page_gives_the_words_the_safe_interval_and_three_charts(failing, read):
    machine = failing("A")
    page = read(machine)
    for part in ("Maintain every", "It saves about", "Safe interval", "Failures expected in"):
        assert part in page
    charts = re.findall(r'data-chart="([^"]+)"', page)
    assert charts == ["cost-curve", "probability-plot", "trend"]
    assert all(read(machine, f"charts/{name}.svg").startswith("<svg") for name in charts)


def test_the_machines_own_page_shows_the_advice_to_those_who_may_see_costs(failing, client_as):
    url = f"/machines/{failing('A').pk}/"
    assert "Maintain every" in client_as("technician").get(url).text
    assert "Maintain every" not in client_as("operator").get(url).text


def test_the_answer_has_exactly_the_keys_that_the_schema_describes(failing, ask):
    answer = ask(failing("A")).json()
    assert MachineAdviceSerializer(answer).data == answer


def test_parts_are_listed_with_links_to_their_own_advice(failing, read):
    machine = failing("A", component="Vřeteno & pás")
    assert "?component=V%C5%99eteno+%26+p%C3%A1s" in read(machine, "parts/")
    assert "The component is renewed by its own repairs" in read(machine, component="Vřeteno & pás")


def test_an_unknown_part_or_two_at_once_are_refused(failing, ask):
    machine = failing("A", component="Spindle")
    machine.tools.create(name="Drill")
    assert ask(machine, component="Spindel").status_code == 404
    assert ask(machine, component="Spindle", tool="Drill").status_code == 400
    assert ask(machine, tool="Drill").json()["advice"]["missing_lives"] == 8


def test_a_new_machine_takes_advice_from_the_others_of_its_type(failing, ask, read):
    new = failing("NEW", count=2, type="Lathe", component="Spindle")
    failing("OLD", type="lathe ", component="SPINDLE")
    failing("SAW", scale=5, type="Saw")
    assert [(task["component"], task["borrowed_from"]) for task in ask(new).json()["advice"]["tasks"]] == [
        ("Spindle", ["OLD"])
    ]
    pooled = ask(new, "pooled/", component="Spindle").json()
    assert (pooled["outcome"], pooled["advice"]["action"], pooled["advice"]["completed_lives"]) == (
        "pooled",
        "maintain",
        32,
    )
    assert "machines of the same type: OLD." in read(new, "pooled/")


@pytest.mark.parametrize(("count", "lenders"), [(2, ["OLD"]), (12, [])])
def test_a_component_that_has_long_outlived_its_type_without_a_failure_borrows_nothing(failing, ask, count, lenders):
    machine = failing("A", count=count, type="Press", component="Valve")
    failing("OLD", type="Press", component="Seal")  # one in 90 hours, so 2 or 12 would be expected here
    assert ask(machine, component="Seal").json()["advice"]["borrowed_from"] == lenders


def test_a_past_period_borrows_from_packed_logs_what_the_report_takes_from_the_stops(failing, site):
    machines = [failing(code, count=count, type="Lathe") for code, count in (("A", 25), ("B", 40), ("C", 3))]
    now, day = timezone.now(), site.today() - timedelta(days=40)
    refresh_due(now)
    expected = stored_report(site, ReportOptions(Period(day, day), machines=("A",))).machines[0].advice
    found = read_advice(site, [machines[0].pk], Period(day, day), now)[machines[0].pk]
    assert (found["tasks"][0]["borrowed_from"], found["interval_hours"]) == (["B"], expected.interval_hours)


def test_machines_that_differ_are_not_pooled(failing, ask, read):
    machine = failing("A", type="Lathe")
    for code in "BCD":
        failing(code, shape=0.6, count=45, scale=3, type="Lathe")
    assert ask(machine, "pooled/").json()["advice"] is None
    assert "unlike its type" in read(machine, "pooled/")


def test_machines_without_a_type_are_not_of_one_type(failing, ask):
    failing("B")
    assert ask(failing("A"), "pooled/").json()["outcome"] == "alone"


def test_the_replay_and_its_chart_cover_every_run_after_the_third(failing, ask, read):
    machine = failing("A")
    found = ask(machine, "evidence/").json()
    assert (found["safe_interval"]["runs"], found["replay"]["actual"]["failures"], len(found["revisions"])) == (
        22,
        27,
        27,
    )
    fourth_failure = machine.stops.order_by("start")[3].start.astimezone(machine.site.zone)
    assert found["revisions"][0]["day"] == fourth_failure.date().isoformat()
    assert found["replay"]["saving_share"]["lower"] > 0
    assert "Following the advice would have cost" in read(machine, "evidence/")
    assert "Advised interval" in read(machine, "evidence/charts/revisions.svg", narrow=1)


def test_the_replay_advises_on_one_of_many_components_only_when_the_advice_then_would_have(failing, ask):
    machine = failing("A", shape=2.5, count=8, component="Spindle")
    first = machine.stops.earliest("start").start

    def replayed():
        return [one["action"] for one in ask(machine, "evidence/", component="Spindle").json()["revisions"]]

    alone = replayed()
    for number in range(12):
        rival = machine.components.create(name=f"Valve {number}")
        starts = [first - timedelta(hours=days * 24 + number) for days in (1, 2, 4, 9)]
        Stop.objects.bulk_create(
            Stop(machine=machine, category="repair", start=at, end=at + timedelta(minutes=5), component=rival)
            for at in starts
        )
    ends = machine.stops.filter(component__name="Spindle").order_by("start").values_list("end", flat=True)[3:8]
    then = [Adviser(MachineHistory(stored_record(machine), instant(end))) for end in ends]
    assert replayed() == [adviser.judge(Subject("component", "Spindle")).action for adviser in then] != alone


def test_the_replay_borrows_only_the_lives_that_the_siblings_had_ended_by_then(failing):
    machine, sibling = failing("A", count=6, type="Lathe"), failing("B", count=20, scale=40, type="Lathe")
    fourth = machine.stops.order_by("start")[3].start
    # A sibling's first failure ends no life.
    ended_by_then = sibling.stops.filter(start__lt=fourth).count() - 1
    assert 0 < KnownThen(study(machine, timezone.now())).pool_at(3).failures == ended_by_then < 20


def test_a_machine_with_fifty_failures_borrows_nothing(failing, ask):
    failing("B", type="Lathe")
    pooled = ask(failing("A", count=50, type="Lathe"), "pooled/").json()
    assert (pooled["outcome"], pooled["advice"]["completed_lives"]) == ("self_sufficient", 50)


def test_an_adopted_plan_divides_the_history_into_before_and_after(machine, ask, read):
    now = timezone.now()
    machine.since, machine.failure_cost, machine.maintenance_cost = (now - timedelta(days=200)).date(), 5000, 500
    machine.save()
    plan = Plan.objects.create(machine=machine, name="Overhaul", every_hours=48, adopted_at=now - timedelta(days=100))
    for days in range(1, 199, 4):
        start, kind = (
            now - timedelta(days=days),
            {"category": "repair"} if days > 100 else {"category": "maintenance", "renews": True},
        )
        Stop.objects.create(machine=machine, start=start, end=start + timedelta(hours=1), **kind)
    comparison = ask(machine, "evidence/").json()["comparison"]
    assert comparison["plan"] == plan.pk
    assert comparison["change"]["after"] == {"hours": pytest.approx(2375, abs=0.1), "failures": 0, "maintenances": 25}
    assert comparison["change"]["before"]["failures"] == 25
    assert "The change has paid" in read(machine, "evidence/")
    machine.components.create(name="Belt")
    assert ask(machine, "evidence/", component="Belt").json()["comparison"] is None


@pytest.mark.parametrize(
    ("day", "shown"),
    [("2099-01-01", "Nothing to compare"), ("1990-01-01", "Nothing to compare"), ("soon", "Enter a valid date")],
)
def test_a_day_outside_the_record_gives_no_comparison(failing, read, day, shown):
    assert shown in read(failing("A", count=3), "evidence/", changed_on=day)


@pytest.mark.parametrize("about", [("component", "Spindle"), ("reason", "Bearing"), ("", "")])
def test_a_manager_adopts_the_advice_as_a_plan(failing, client_as, ask, about):
    kind, name = about
    machine, client = failing("A", component=name if kind == "component" else None), client_as("manager")
    if kind == "reason":
        machine.stops.update(reason=Reason.objects.create(site=machine.site, category="repair", name=name))
        # Other failures hide the wear from the machine as a whole.
        starts = timezone.now() - timedelta(hours=1) * np.random.default_rng(1).uniform(11, 2700, 150)
        Stop.objects.bulk_create(
            Stop(machine=machine, category="repair", start=at, end=at + timedelta(minutes=1)) for at in starts
        )
    url = client.get(f"/advice/machines/{machine.pk}/").context["card"].tasks[0].adopt_url
    hours = client.get(url).context["form"].initial["interval_hours"]
    assert int(hours) == round(ask(machine).json()["advice"]["interval_hours"])

    assert client.post(url, {"interval_hours": "0"}).context["form"].errors
    client.post(url, {"interval_hours": hours})
    plan = Plan.objects.get()
    assert (plan.every_hours, plan.renews, plan.counting) == (int(hours), True, "renewal")
    assert plan.name == {"component": "Replace Spindle", "reason": "Preventive maintenance: Bearing"}.get(
        kind, "Preventive maintenance"
    )
    page = client.get(f"/advice/machines/{machine.pk}/").text
    assert ("Keep the present interval" in page, "Advice was adopted" in page, "Adopt this" in page) == (
        True,
        True,
        False,
    )


def test_adopting_a_trial_changes_the_existing_plan_and_notes_what_to_watch(failing, client_as):
    machine, client = failing("A", shape=200, count=50, scale=48), client_as("manager")
    machine.stops.update(category="maintenance", renews=True)
    plan = Plan.objects.create(
        machine=machine, name="Service", every_count=2, every_unit="day", first_due=machine.site.today(), renews=True
    )
    url = client.get(f"/advice/machines/{machine.pk}/").context["card"].tasks[0].adopt_url
    assert "This changes the plan &quot;Service&quot;" in client.get(url).text
    client.post(url, {"interval_hours": 70})
    plan = Plan.objects.get(pk=plan.pk)
    assert (Plan.objects.count(), plan.every_hours, plan.every_count, plan.counting) == (1, 70, None, "fixed")
    assert "This is a trial: go back to 47 h" in plan.description


def test_adopting_an_overdue_overhaul_makes_a_fixed_plan_that_is_due_from_today(machine, client_as, ask):
    machine.since, machine.failure_cost, machine.overhaul_cost = None, 100, 300
    machine.save()
    ages = 300 * np.cumsum(np.random.default_rng(3).exponential(size=40)) ** 0.4
    starts = timezone.now() - timedelta(hours=1) * (ages[-1] + 1 - ages)
    Stop.objects.bulk_create(
        Stop(machine=machine, category="repair", start=at, end=at + timedelta(minutes=1)) for at in starts
    )
    (task,) = ask(machine).json()["advice"]["tasks"]
    client_as("manager").post(f"/advice/machines/{machine.pk}/adopt/", {"interval_hours": task["every_hours"]})
    plan = Plan.objects.get()
    assert (plan.name, plan.counting, plan.orders.get().due) == ("Periodic overhaul", "fixed", machine.site.today())
    assert [task["change"] for task in ask(machine).json()["advice"]["tasks"]] == ["keep"]


def test_the_card_asks_for_the_two_costs_where_it_had_to_assume_them(failing, client_as):
    machine, client = failing("A", failure_cost=None, maintenance_cost=None), client_as("manager")
    url = f"/advice/machines/{machine.pk}/costs/"
    assert f'href="{url}"' in client.get(f"/machines/{machine.pk}/").text
    assert f'action="{url}"' in client.get(f"/advice/machines/{machine.pk}/").text
    assert client.post(url, {"failure_cost": 900, "maintenance_cost": 0}).context["form"].errors.keys() == {
        "maintenance_cost"
    }
    page = client.post(url, {"failure_cost": 900, "maintenance_cost": 100}, follow=True).text
    assert "Costs as entered: 900" in page
    assert f'action="{url}"' not in page


def test_early_repeats_link_to_those_repairs(failing, read):
    machine = failing("A", shape=4, count=40)
    repaired = list(machine.stops.order_by("start")[2::4])
    for stop in repaired:
        start = stop.end + timedelta(minutes=20)
        Stop.objects.create(machine=machine, category="repair", start=start, end=start + timedelta(minutes=5))
    assert {int(pk) for pk in re.findall(r'href="/log/(\d+)/"', read(machine))} == {stop.pk for stop in repaired}


def test_pooled_advice_reaches_a_part_that_has_never_failed_here(failing, read, client_as):
    new = failing("NEW", count=2, scale=50, type="Lathe")
    failing("OLD", type="Lathe", component="Spindle")
    new.stops.update(category="maintenance", renews=True)
    assert "pooled/?component=Spindle" in read(new, "pooled/")
    assert "Replace Spindle every" in read(new, "pooled/", component="Spindle")
    client_as("manager").post(f"/advice/machines/{new.pk}/adopt/?component=Spindle", {"interval_hours": 50})
    assert Plan.objects.get().component == new.components.get(name="Spindle")
