"""The ways in which a long log is read, held against filtering and sorting all of it in Python."""

import random
from datetime import UTC, datetime, timedelta

import pytest
from django.http import QueryDict

from cmms.core import searching
from cmms.core.audit import Actor
from cmms.downtime import listing
from cmms.downtime.filtersets import LogPageFilter
from cmms.downtime.findings import check_due
from cmms.downtime.listing import LogRows, sorted_log
from cmms.downtime.models import Category, Reason, Stop
from cmms.downtime.services.stops import restore_stop, void_stop
from cmms.plant.models import Area, Component, Machine

FIRST = datetime(2025, 1, 1, tzinfo=UTC)
MARCH, APRIL = datetime(2025, 2, 28, 23, tzinfo=UTC), datetime(2025, 3, 31, 22, tzinfo=UTC)
SORT_KEYS = {
    "start": lambda stop: 0,
    "length": lambda stop: stop.end - stop.start if stop.end else timedelta.max,
    "category": lambda stop: stop.category,
    "machine": lambda stop: stop.machine.code,
    "reason": lambda stop: (stop.reason.name, stop.reason_id) if stop.reason else (),
}


@pytest.fixture
def stops(site, other_machine, monkeypatch):
    monkeypatch.setattr(listing, "FEW", 10)
    monkeypatch.setattr(listing, "_MOST_STOPS_TRIED", 20)
    monkeypatch.setattr(listing, "_MOST_GROUPS_TRIED", 3)
    chance, hall = random.Random(5), Area.objects.create(site=site, name="Hall")
    machines = [Machine.objects.create(site=site, code=code, area=hall if code < "C" else None) for code in "DBEAC"]
    spindles = {one: Component.objects.create(machine=one, name="Spindle") for one in machines}
    names = dict(zip(Category.values, "yxyz", strict=True))
    reasons = {kind: Reason.objects.create(site=site, category=kind, name=name) for kind, name in names.items()}
    rows = [Stop(machine=machines[0], category="tool", start=FIRST)]
    for _ in range(200):
        machine, category = chance.choice([*machines, other_machine]), chance.choice(Category.values)
        start = FIRST + timedelta(days=chance.randrange(120))
        stop = Stop(machine=machine, category=category, start=start, voided=chance.random() < 0.1)
        stop.end = start + timedelta(hours=chance.choice([0, 1, 1, 30, 200, 1000]))
        if machine in spindles:
            stop.reason, stop.component = (
                chance.choice([reasons[category], None]),
                chance.choice([spindles[machine], None]),
            )
        rows.append(stop)
    return [stop for stop in Stop.objects.bulk_create(rows) if stop.machine in spindles]


def filters(stops):
    some = next(stop for stop in stops if stop.reason and stop.component)

    def in_march(stop):
        return stop.start < APRIL and (stop.start >= MARCH or not stop.end or stop.end > MARCH)

    return {
        "": lambda stop: True,
        "state=voided": lambda stop: True,
        "state=open": lambda stop: stop.end is None,
        "category=repair": lambda stop: stop.category == "repair",
        f"machine={some.machine_id}": lambda stop: stop.machine == some.machine,
        f"area={Area.objects.get().pk}": lambda stop: stop.machine.code in "AB",
        f"area={Area.objects.get().pk}&machine={stops[0].machine_id}": lambda stop: False,
        f"reason={some.reason_id}": lambda stop: stop.reason == some.reason,
        f"component={some.component_id}": lambda stop: stop.component == some.component,
        "reason=none&component=none": lambda stop: not (stop.reason or stop.component),
        "component_name=spindle&category=tool": lambda stop: stop.component and stop.category == "tool",
        "component_name=spindle&component=none": lambda stop: False,
        "from=2025-03-01&to=2025-03-31": in_march,
        "from=2025-03-01&to=2025-03-31&state=voided": in_march,
    }


def test_every_filter_in_every_order_gives_the_right_stops(site, stops):
    check_due(APRIL)
    stops[1] = void_stop(stops[1], actor=Actor()) if not stops[1].voided else restore_stop(stops[1], actor=Actor())
    for query, passes in filters(stops).items():
        filterset = LogPageFilter(QueryDict(query), Stop.objects.all(), site=site)
        assert filterset.is_valid()
        chosen, selection = filterset.select(site.machines.all())
        wanted = [stop for stop in stops if passes(stop) and stop.voided == ("voided" in query)]
        for field, key in SORT_KEYS.items():
            in_order = [stop.pk for stop in sorted(wanted, key=lambda stop: (key(stop), stop.start, stop.pk))]
            for descending in (False, True):
                ordered = sorted_log(chosen, field, descending=descending)
                rows = LogRows(ordered, selection, field, descending=descending, searched=False)
                for part in (slice(5), slice(40, 50)):
                    assert rows.keys(part) == in_order[:: -1 if descending else 1][part], (query, field, descending)
        assert rows.count() == len(wanted), query


@pytest.mark.parametrize("ordering", ["-start", "id", "-end"])
def test_the_api_counts_and_orders_the_stops_of_the_callers_sites(stops, api_as, ordering):
    field, descending = ordering.lstrip("-"), ordering.startswith("-")
    ended = [stop for stop in stops if stop.end]
    wanted = sorted(ended, key=lambda stop: (getattr(stop, field), stop.pk), reverse=descending)
    asked = {"ordering": ordering, "voided": "any", "open": "false", "page": 2, "page_size": 7}
    page = api_as("read_only").get("/api/v1/stops/", asked).json()
    assert (page["count"], [row["id"] for row in page["results"]]) == (len(ended), [stop.pk for stop in wanted[7:14]])


def test_the_api_counts_what_a_search_finds(stops, api_as, monkeypatch):
    monkeypatch.setattr(searching, "FEW", 10)
    found = api_as("read_only").get("/api/v1/stops/", {"search": "spindle"}).json()
    assert found["count"] == sum(bool(stop.component) and not stop.voided for stop in stops)
