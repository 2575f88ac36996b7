from datetime import UTC, datetime, timedelta

import pytest
from django.core.management import call_command
from django.utils import timezone

from cmms.downtime.models import Label, Reason, Stop
from cmms.plant.models import Component, Machine, Tool
from tests.support.queries import assert_flat_queries


def utc(*parts):
    return datetime(2025, *parts, tzinfo=UTC)


@pytest.fixture
def named(site, machine, other_machine):
    """Stops whose notes are their names, and what they refer to."""
    leak = Reason.objects.create(site=site, category="repair", name="Únik oleje")
    spindle = Component.objects.create(machine=machine, name="Spindle")
    drill = Tool.objects.create(machine=machine, name="Drill")
    saw = Machine.objects.create(site=site, code="SAW")

    def add(note, start, end, category="repair", on=machine, **more):
        Stop.objects.create(machine=on, category=category, start=start, end=end, note=note, **more)

    add("long", utc(1, 5), utc(6, 1), on=saw)
    add("february", utc(2, 28, 20), utc(2, 28, 23), reason=leak)  # ends at midnight in Prague
    add("march", utc(2, 28, 23), utc(3, 1, 1), component=spindle)
    add("voided", utc(3, 10), utc(3, 11), voided=True)
    add("open", utc(3, 31, 22), None, "tool", tool=drill)  # starts on 1 April in Prague
    add("elsewhere", utc(3, 10), utc(3, 11), on=other_machine)
    return {"machine": machine.pk, "reason": leak.pk, "component": spindle.pk, "tool": drill.pk}


def test_filters_search_and_sorting_choose_the_right_stops(client_as, named):
    client = client_as("read_only")
    for query, notes in {
        "": "open march february long",
        "from=2025-03-01&to=2025-03-31": "march long",
        "from=2025-03-01&to=2025-03-31&started=1": "march",
        "from=2025-08-01": "open",
        "machine={machine}&category=repair": "march february",
        "reason={reason}": "february",
        "reason=none&category=repair": "march long",
        "component={component}": "march",
        "component_name=SPINDLE": "march",
        "machine={machine}&tool={tool}": "open",
        "state=open": "open",
        "state=voided": "voided",
        "q=únik+r5": "february",
        "sort=-length": "open long february march",
        "sort=-machine__code&page=99": "long open march february",
        "machine=x": "",
        "from=2025-02-30": "",
    }.items():
        page = client.get("/log/?" + query.format(**named)).context["table"].page
        assert " ".join(stop.note for stop in page) == notes, query


def test_a_long_log_is_paged_without_being_counted(client_as, machine):
    moments = [utc(1, 1) + timedelta(hours=hour) for hour in range(620)]
    Stop.objects.bulk_create(Stop(machine=machine, category="standby", start=at, end=at) for at in moments)
    client = client_as("manager")
    assert "1–50 of more than 500" in client.get("/log/").text
    assert "601–620 of 620" in client.get("/log/?page=13").text


@pytest.mark.parametrize(("file_format", "language"), [("csv", "en"), ("csv", "cs"), ("xlsx", "cs")])
def test_an_export_imports_back_unchanged(client_as, machine, named, tmp_path, file_format, language):
    autumn = utc(10, 26, 1, 10)  # the second 02:10 of that night
    overhaul = Reason.objects.create(site=machine.site, category="maintenance", name="Overhaul")
    for fields in (
        {"category": "repair", "start": autumn, "repair_start": autumn + timedelta(seconds=61), "note": "=1+1"},
        {"category": "maintenance", "start": utc(7, 1), "reason": overhaul, "renews": True, "note": 'a;"b",\n- c'},
        {"category": "tool", "start": utc(7, 2), "tool_replaced": False, "estimated": True, "note": "-5 °C"},
    ):
        Stop.objects.create(machine=machine, end=fields["start"] + timedelta(minutes=20), **fields)
    here = Stop.objects.filter(machine__site=machine.site, voided=False).order_by("start")
    compared = ("machine", "category", "start", "repair_start", "end", "reason", "component", "tool")
    stored = here.values_list(*compared, "renews", "tool_replaced", "estimated", "note")
    before = list(stored.all())

    answer = client_as("manager").get(f"/log/?state=all&export={file_format}", headers={"Accept-Language": language})
    file = tmp_path / f"log.{file_format}"
    file.write_bytes(answer.getvalue())
    call_command("import_log", file, site=machine.site.name)
    assert list(stored.all()) == before

    here.delete()
    call_command("import_log", file, site=machine.site.name)
    assert list(stored.all()) == before


@pytest.mark.parametrize(
    "url",
    ["/log/", "/board/", "/board/{machine}/", "/checks/", "/shift/", "/labels/", "/labels/print/", "/reasons/"]
    + [f"/api/v1/{name}/" for name in ("stops", "board", "checks", "labels", "reasons")],
)
def test_queries_do_not_grow_with_the_rows(client_as, person, site, machine, url):
    def add_row(number):
        another = Machine.objects.create(site=site, code=f"M{number}")
        Label.objects.create(machine=another)
        start = timezone.now() - timedelta(days=number + 2)
        for on, end in ((another, None), (machine, start)):
            Stop.objects.create(
                machine=on,
                category="repair",
                start=start,
                end=end,
                reason=Reason.objects.create(site=site, category="repair", name=f"{on} {number}"),
                component=Component.objects.create(machine=on, name=f"Part {number}"),
                logged_by=person("manager"),
            )

    assert_flat_queries(client_as("manager"), url.format(machine=machine.pk), add_row)
