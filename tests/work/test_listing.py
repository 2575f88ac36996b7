"""Long lists of orders, which are read by other ways than short ones, and the figures above them."""

import html
import random
import re
from datetime import date, timedelta

import pytest
from django.utils import timezone

from cmms.plant.models import Machine
from cmms.reports.periods import Period
from cmms.work import listing, month
from cmms.work.models import Plan, WorkOrder
from cmms.work.performance import Compliance, compliance
from cmms.work.services.orders import order_for_breakdown
from cmms.work.services.requests import accept_request
from cmms.work.services.scheduling import raise_due_orders
from tests.support.queries import assert_flat_queries
from tests.support.work import NOBODY, new_order, new_plan, new_stop, prague

NOW = prague("2025-04-15 12:00")


@pytest.fixture(autouse=True)
def _in_april(monkeypatch):
    monkeypatch.setattr(timezone, "now", lambda: NOW)


@pytest.fixture
def orders(machine, other_machine, person):
    chance = random.Random(1)
    machines = [machine, Machine.objects.create(site=machine.site, code="A0"), other_machine]
    people = [None, person("technician"), person("manager")]

    def order(status):
        return WorkOrder(
            machine=chance.choice(machines),
            title=chance.choice("abc"),
            kind=chance.choice(["corrective", "preventive", "requested"]),
            priority=chance.randint(1, 4),
            assignee=chance.choice(people),
            due=date(2025, 4, chance.randint(10, 20)),
            status=status,
            closed_at=None if status == "open" else NOW - timedelta(hours=chance.randint(1, 5)),
        )

    made = WorkOrder.objects.bulk_create(order(chance.choice(["open", "done", "cancelled"])) for _ in range(60))
    return [one for one in made if one.machine != other_machine]


SORTS = {
    "title": lambda one: (one.title, one.pk),
    "machine__code": lambda one: (one.machine.code.lower(), one.pk),
    "status": lambda one: (one.status, one.due, one.pk),
    "due": lambda one: (one.due, one.pk),
    "assignee": lambda one: (one.assignee.username if one.assignee else "", one.pk),
    "kind": lambda one: (one.kind, one.pk),
}
FILTERS = {
    "kind=preventive": lambda one: one.kind == "preventive",
    "status=overdue": lambda one: one.status == "open" and one.due < date(2025, 4, 15),
    "whose=nobody&priority=2": lambda one: one.assignee is None and one.priority == 2,
    "status=done&due_from=2025-04-12&due_to=2025-04-17": lambda one: one.status == "done" and 12 <= one.due.day <= 17,
    "overdue=false": lambda one: one.status != "open" or one.due >= date(2025, 4, 15),
}


@pytest.mark.parametrize("few", [0, 1000])
def test_sorts_and_filters_agree_with_sorting_by_hand(orders, client_as, api_as, monkeypatch, few):
    monkeypatch.setattr(listing, "FEW", few)
    client = client_as("manager")
    for (sort, key), (query, wanted) in zip(SORTS.items(), [("", bool), *FILTERS.items()], strict=True):
        expected = sorted(filter(wanted, orders), key=key)
        assert expected
        for sign, rows in (("", expected), ("-", expected[::-1])):
            assert list(client.get(f"/orders/?sort={sign}{sort}&{query}").context["table"].page) == rows

    answer = api_as("manager").get("/api/v1/work-orders/?ordering=priority&page_size=7&page=2").json()
    expected = sorted(orders, key=lambda one: (one.priority, one.pk))[7:14]
    assert (answer["count"], [row["id"] for row in answer["results"]]) == (len(orders), [one.pk for one in expected])


def test_a_crowded_month_shows_open_orders_first_and_leads_to_the_rest(orders, client_as, monkeypatch):
    monkeypatch.setattr(month, "MOST_IN_A_MONTH", 10)
    client = client_as("manager")
    page = client.get("/orders/calendar/")
    for day in page.context["days"]:
        own = [one for one in orders if one.due == day.date]
        assert (len(day.orders), day.more_orders) == (min(len(own), 4), max(len(own) - 4, 0))
        assert sum(one.is_active for one in day.orders) == min(sum(one.is_active for one in own), 4)

    url, more = re.search(r'href="([^"]+)">\s*More orders: (\d+)', page.text).groups()
    assert len(client.get(html.unescape(url)).context["table"].page) == 4 + int(more)


def test_with_too_many_plans_the_calendar_says_that_it_shows_only_their_next_jobs(machine, client_as, monkeypatch):
    def planned():
        page = client_as("manager").get("/orders/calendar/")
        return [day.date.day for day in page.context["days"] if day.plans], "only the next job of each" in page.text

    new_plan(machine, every_count=1, every_unit="week", first_due=date(2025, 4, 16))
    raise_due_orders(NOW)
    assert planned() == ([16, 23, 30], False)
    monkeypatch.setattr(month, "MOST_FORECAST", 0)
    assert planned() == ([16], True)


@pytest.mark.parametrize(("url", "label"), [("/plans/", "Open work orders"), ("/dashboard/", "Open orders now")])
def test_the_tile_of_open_orders_leads_to_as_many_as_it_counts(machine, client_as, url, label):
    accepted = new_order(machine, created_at=NOW)
    new_order(machine, decision="waiting", created_at=NOW)
    new_order(machine, status="done", closed_at=NOW)
    client = client_as("manager")
    page = client.get(url)
    link = re.search(r'href="(/orders/[^"]*)"', page.text[page.text.index(label) - 200 :])[1]

    assert page.context["backlog"].open == 1
    assert list(client.get(html.unescape(link)).context["table"].page) == [accepted]


def test_work_without_an_estimate_is_not_called_no_work(machine, client_as):
    def waiting():
        text = " ".join(re.sub(r"<[^>]+>", " ", client_as("manager").get("/dashboard/").text).split())
        return re.search(r"The estimated hours of the open orders\. (.*?) orders without", text)[1]

    new_order(machine, created_at=NOW)
    assert not re.search(r"\d", waiting())
    new_order(machine, estimated_hours=1.5, created_at=NOW)
    assert waiting() == "1.5 h"


def test_a_job_is_on_time_until_the_sites_own_midnight_also_when_the_clocks_change(machine):
    plan = Plan.objects.create(machine=machine, name="Check", every_hours=10)
    jobs = [
        ("2025-03-29", "2025-03-29 23:59:59.999999"),
        ("2025-03-30", "2025-03-30 23:59"),
        ("2025-03-29", "2025-03-30 00:00"),
        ("2025-03-30", "2025-03-31 00:00"),
        ("2025-03-30", "2025-04-02 10:00"),
    ]
    WorkOrder.objects.bulk_create(
        WorkOrder(
            machine=machine, plan=plan, sequence=number, due=due, planned_due=due, status="done", closed_at=prague(at)
        )
        for number, (due, at) in enumerate(jobs)
    )
    march = Period.month(2025, 3)
    assert compliance(machine.site, march) == Compliance(on_time=2, late=3)
    assert compliance(machine.site, march, prague("2025-03-31 00:00")) == Compliance(on_time=2, late=2, missed=1)
    assert compliance(machine.site, march, prague("2025-03-30 12:00")) == Compliance(on_time=1, late=1)


def test_accepting_a_request_again_keeps_its_date(machine):
    order = accept_request(new_order(machine, decision="waiting"), {"due": date(2025, 6, 1)}, actor=NOBODY)
    assert accept_request(order, {}, actor=NOBODY).due == date(2025, 6, 1)


def test_the_apis_list_reads_no_more_for_more_orders_and_gives_what_each_orders_address_does(api_as, machine):
    api = api_as("manager")

    def add(number):
        start = f"2025-03-{number + 1:02}"
        order_for_breakdown(new_stop(machine, f"{start} 08:00", f"{start} 09:00"), actor=NOBODY)

    assert_flat_queries(api, "/api/v1/work-orders/", add)
    listed = api.get("/api/v1/work-orders/").json()["results"]
    assert len(listed) == 8
    assert listed == [api.get(f"/api/v1/work-orders/{order['id']}/").json() for order in listed]
