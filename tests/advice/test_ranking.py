from datetime import timedelta

import pytest
from django.db import connection
from django.db.models import F
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone, translation

from cmms.advice import in_short, ranking
from cmms.advice.freshness import awaiting, ranked
from cmms.advice.models import AdviceInShort, AdviceStamp
from cmms.advice.sweeps import SWEEPS
from cmms.core.audit import Actor
from cmms.downtime.models import Stop
from cmms.downtime.services.stops import log_stop, void_stop
from cmms.figures.refresh import refresh_due
from cmms.plant.models import Machine
from cmms.plant.services.machines import save_machine
from cmms.reports.periods import Period
from tests.support.queries import assert_flat_queries

NO_COSTS = {"failure_cost": None, "maintenance_cost": None}


def sweep():
    SWEEPS[0].run(timezone.now())


def break_down(machine, hours_ago=2, **details):
    start = timezone.now() - timedelta(hours=hours_ago)
    stop = Stop(machine=machine, category="repair", start=start, end=start + timedelta(hours=1), **details)
    log_stop(stop, actor=Actor())


def test_savings_in_money_come_first_and_the_largest_leads(failing, api_as):
    failing("FEW", count=2)
    failing("RANDOM", shape=1, count=100)
    failing("ASSUMED", scale=10, **NO_COSTS)
    failing("SMALL", failure_cost=5, maintenance_cost=1)
    failing("LARGE")
    failing("GONE", retired=timezone.now().date() - timedelta(days=2))
    sweep()
    answer = api_as("manager").get("/api/v1/advice/").json()
    assert [row["machine_code"] for row in answer["results"]] == ["LARGE", "SMALL", "ASSUMED", "RANDOM", "FEW"]
    assert [row["saving_unit"] for row in answer["results"][:3]] == ["money", "money", "failures"]
    assert answer["pending_machines"] == 0


def test_the_ranking_agrees_with_the_machines_own_advice(failing, api_as):
    machine = failing("A", component="Spindle")
    (row,) = api_as("manager").get("/api/v1/advice/?applies_to=component").json()["results"]
    own = api_as("manager").get(f"/api/v1/machines/{machine.pk}/advice/?component=spindle").json()["advice"]
    assert row["interval_hours"] == pytest.approx(own["interval_hours"], rel=1e-3)
    assert row["saving_per_year"] == pytest.approx(own["saving_per_year"]["estimate"], rel=1e-3)


def test_a_new_stop_hides_the_old_advice_even_after_the_figures_have_followed(failing):
    machine = failing("A")
    sweep()
    break_down(machine)
    assert not ranked(timezone.now()).exists()
    refresh_due(timezone.now())
    assert not ranked(timezone.now()).exists()
    sweep()
    assert ranked(timezone.now()).get().completed_lives == 31


def test_a_stop_logged_during_the_computation_outdates_its_result(failing, monkeypatch):
    machine, ranking_rows = failing("A"), ranking.ranking_rows

    def interrupted(*arguments):
        break_down(machine)
        refresh_due(timezone.now())
        return ranking_rows(*arguments)

    monkeypatch.setattr(ranking, "ranking_rows", interrupted)
    sweep()
    assert list(awaiting(timezone.now())) == [machine]


def test_advice_a_day_old_is_not_shown(failing):
    failing("A")
    sweep()
    assert ranked(timezone.now() + timedelta(hours=23)).exists()
    assert not ranked(timezone.now() + timedelta(hours=25)).exists()


def test_a_reader_who_cannot_wait_is_told_what_is_missing_and_gets_no_partial_export(failing, client_as, monkeypatch):
    failing("A")
    monkeypatch.setattr(ranking, "_READER_SECONDS", -1)
    assert "1 machine is still being computed" in client_as("manager").get("/advice/").text
    assert client_as("manager").get("/advice/?export=csv").status_code == 400


def test_the_page_and_its_export_list_the_saving_with_its_unit(failing, client_as):
    failing("A", component="<b>Spindle</b>", **NO_COSTS)
    page = client_as("manager").get("/advice/?action=maintain").text
    assert "&lt;b&gt;Spindle" in page
    assert "at assumed costs" in page
    assert "× the cost" not in page
    assert "costs of a failure" in client_as("manager").get("/advice/?export=csv").getvalue().decode()


def test_queries_do_not_grow_with_the_plant(failing, client_as):
    def add(number):
        failing(f"M{number}", count=9)
        sweep()

    assert_flat_queries(client_as("manager"), "/advice/", add)


def test_pages_name_worn_components_but_no_reason_that_repeats_a_component(failing, client_as):
    machine = failing("A", component="Spindle")
    machine.stops.update(reason=machine.site.reasons.create(category="repair", name="Bearing"))
    sweep()
    for url in (f"/advice/machines/{machine.pk}/", "/advice/", reverse("dashboard:plant")):
        page = client_as("manager").get(url).text
        assert "?component=Spindle" in page
        assert "?reason=Bearing" not in page


@pytest.fixture
def lathes(failing):
    """The old one lends, and the new one borrows."""
    old, new = failing("OLD", count=60, type="Lathe"), failing("NEW", count=2, type="lathe", component="Spindle")
    failing("SAW", count=2, type="Saw")
    sweep()
    return old, new


def own_row(machine):
    return ranked(timezone.now()).get(machine=machine, kind="machine")


def test_a_standby_stop_leaves_the_advice_of_the_siblings_current(lathes):
    old, new = lathes
    start = timezone.now() - timedelta(hours=5)
    log_stop(Stop(machine=old, category="standby", start=start, end=start + timedelta(hours=1)), actor=Actor())
    sweep()
    assert (own_row(new).borrowed_from, own_row(new).as_of) == (["OLD"], None)


def test_after_a_siblings_failure_advice_says_that_it_is_behind_until_its_renewal(lathes, client_as):
    old, new = lathes
    estimated = AdviceStamp.objects.get(machine=new).computed_for
    break_down(old)
    assert own_row(new).as_of == estimated  # also without a worker
    sweep()
    assert (own_row(new).as_of, own_row(new).completed_lives) == (estimated, 62)
    assert (own_row(old).as_of, own_row(old).completed_lives) == (None, 61)
    assert "before the latest entries in its type" in client_as("manager").get(reverse("dashboard:plant")).text

    later = timezone.now() + timedelta(hours=6)
    ranking.refresh_all(later)
    renewed = ranked(later).get(machine=new, kind="machine")
    assert (renewed.as_of, renewed.completed_lives) == (None, 63)


def test_a_reader_waits_for_a_few_machines_that_are_behind_but_not_for_many(lathes, api_as, monkeypatch):
    old, new = lathes
    break_down(old)
    sweep()

    def answers():
        figures = api_as("manager").get(f"/api/v1/figures/?period={timezone.now().year}&code=NEW").json()["results"]
        (row,) = api_as("manager").get(f"/api/v1/advice/?machine={new.pk}&applies_to=machine").json()["results"]
        return row["completed_lives"], bool(row["as_of"]), bool(figures[0]["figures"]["advice"]["as_of"])

    with monkeypatch.context() as patch:
        patch.setattr(ranking, "FEW_BEHIND", 0)
        patch.setattr(in_short, "FEW_BEHIND", 0)
        assert answers() == (62, True, True)
    assert answers() == (63, False, False)


def test_a_borrowers_own_repair_moves_its_due_dates_at_once_and_keeps_the_interval(failing):
    failing("OLD", type="Lathe", component="Spindle")
    new = failing("NEW", count=2, type="Lathe", component="Spindle")
    new.stops.update(start=F("start") - timedelta(hours=90), end=F("end") - timedelta(hours=90))
    sweep()
    before = own_row(new)
    break_down(new, component=new.components.get())
    sweep()
    after, short = own_row(new), AdviceInShort.objects.get(machine=new, language="en").content
    assert (before.repeats_a_task, before.overdue, after.overdue) == (True, True, False)
    assert (after.interval_hours, after.as_of is not None) == (before.interval_hours, True)
    # It has run one hour since the repair, and works around the clock.
    assert abs(after.due - (timezone.now() + timedelta(hours=after.interval_hours)).date()) <= timedelta(days=1)
    assert after.due > before.due
    assert (short["due"], short["tasks"][0]["overdue"]) == (after.due.isoformat(), False)


def test_new_costs_or_many_failures_or_a_leaving_sibling_are_not_left_behind(lathes):
    old, new = lathes
    new.failure_cost, interval = 50_000, own_row(new).interval_hours
    save_machine(new, actor=Actor())
    sweep()
    assert (own_row(new).as_of, own_row(new).interval_hours < interval) == (None, True)

    for hours in range(2, 8):
        break_down(old, hours_ago=1.2 * hours)
    sweep()
    assert list(awaiting(timezone.now())) == [new]
    sweep()
    assert (own_row(new).as_of, own_row(new).completed_lives) == (None, 68)

    Machine.objects.filter(pk=old.pk).update(type="Mill")
    assert set(awaiting(timezone.now())) == {old, new}
    sweep()
    assert own_row(new).finding == "too_few_failures"


@pytest.mark.parametrize("language", ["en", "cs"])
def test_stored_advice_of_the_present_and_of_finished_periods_is_what_the_log_gives(failing, site, language):
    machine, now = failing("A", scale=400, count=60, component="Spindle"), timezone.now()
    today = site.today()
    periods = [Period.year(today.year), Period.month(today.year, today.month).previous(), Period.year(today.year - 1)]

    def read():
        with translation.override(language):
            return [in_short.read_advice(site, [machine.pk], period, now)[machine.pk] for period in periods]

    computed = read()
    ranking.refresh_all(now)
    with CaptureQueriesContext(connection) as queries:
        assert read() == computed
    assert not any("packedlog" in query["sql"] or "downtime_stop" in query["sql"] for query in queries)

    void_stop(machine.stops.order_by("start")[2], actor=Actor())
    corrected = read()
    ranking.refresh_all(now)
    assert read() == corrected
    assert all(old["interval_hours"] != new["interval_hours"] for old, new in zip(computed, corrected, strict=True))
