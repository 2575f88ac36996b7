"""Areas, own fields, documents, changing many machines, and the machine's page."""

import io
from datetime import UTC, date, datetime, timedelta
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from PIL import Image

from cmms.core.audit import Actor
from cmms.core.errors import InputError
from cmms.downtime.models import Stop
from cmms.plant.areas import chosen_area, in_area
from cmms.plant.models import Area, Document, Machine, Outdated
from cmms.plant.services.areas import area_at, save_area
from cmms.plant.services.documents import save_document
from cmms.plant.services.removal import remove
from cmms.work.models import WorkOrder
from tests.support.forms import filled
from tests.support.queries import assert_flat_queries

ACTOR = Actor(via="test")


def area(site, path):
    return area_at(site, path, actor=ACTOR)


def pdf(name="manual.pdf", content=b"%PDF-1.4"):
    return SimpleUploadedFile(name, content)


def test_an_area_holds_all_below_it_and_they_follow_its_name(site, client_as):
    for code, path in (("A", "H"), ("B", "H / C / D / E"), ("C", "H2"), ("D", "")):
        Machine.objects.create(site=site, code=code, area=area(site, path))
    hall = area(site, "h")
    assert [one.code for one in in_area(Machine.objects.all(), hall, "")] == ["A", "B"]
    assert client_as("operator").get("/machines/", {"area": hall.pk}).context["table"].matches.count() == 2
    client_as("manager").post(reverse("plant:area_edit", args=[hall.pk]), {"name": "New"})
    assert Machine.objects.get(code="B").area.path == "New / C / D / E"
    with pytest.raises(InputError, match="cannot be deleted"):
        remove(hall, actor=ACTOR)


@pytest.mark.parametrize(
    ("name", "parent", "cause"),
    [("A", "A / B", "lie in itself"), ("A", "X / Y / Z", "4 levels"), ("x", "", "already"), ("A / Q", "", "one name")],
)
def test_areas_stay_a_small_tree(site, name, parent, cause):
    moved = area(site, "A / B").parent
    area(site, "X")
    moved.name, moved.parent = name, area(site, parent)
    with pytest.raises(InputError, match=cause):
        save_area(moved, actor=ACTOR)
    assert Area.objects.filter(path="A / B").exists()


def test_nothing_is_put_in_another_sites_area(machine, other_site, api_as, rf):
    foreign, api = area(other_site, "H"), api_as("owner")
    for url, values in (
        ("machines/change/", {"machines": [machine.pk], "area": foreign.pk}),
        ("areas/", {"site": machine.site_id, "name": "C", "parent": foreign.pk}),
        ("documents/", {"site": other_site.pk, "machine": machine.pk, "url": "https://example.com"}),
    ):
        answer = api.post(f"/api/v1/{url}", values, format="json")
        assert (answer.status_code, "another site" in answer.text) == (400, True)
    for key in (foreign.pk, "²", "9" * 30):
        request = rf.get("/", {"area": key})
        request.site = machine.site
        assert chosen_area(request) is None


def test_own_fields_are_edited_renamed_and_kept_from_operators(machine, client_as, api_as):
    manager, api, url = client_as("manager"), api_as("manager"), f"/api/v1/machines/{machine.pk}/"
    power, _value = (machine.site.own_fields.create(name=name) for name in ("Power", "Value"))
    form = reverse("plant:machine_edit", args=[machine.pk])
    manager.post(form, filled(manager.get(form), **{f"own_{power.pk}": "5 kW"}))
    both = api.patch(url, {"own_fields": {"value": "8881"}}, format="json").json()["own_fields"]
    assert both == {"Power": "5 kW", "Value": "8881"}
    assert "Did you mean" in api.patch(url, {"own_fields": {"Powr": "1"}}, format="json").text
    assert "Value: <del>–</del> → <ins>8881" in manager.get(f"/machines/{machine.pk}/").text
    for page in (f"/machines/{machine.pk}/", f"/machines/{machine.pk}/history/?show=changes"):
        assert "8881" not in client_as("operator").get(page).text
    assert api_as("operator").get(url).json()["own_fields"] == {}
    manager.post(reverse("plant:own_field_edit", args=[power.pk]), {"name": "Input"})
    assert api.patch(url, {"own_fields": {"VALUE": ""}}, format="json").json()["own_fields"] == {"Input": "5 kW"}
    manager.post(reverse("plant:own_field_delete", args=[power.pk]))
    assert api.get(url).json()["own_fields"] == {}


@pytest.mark.parametrize(
    ("url", "upload", "cause"),
    [
        *((url, None, "https://") for url in ("javascript:x", "//example.com", "http://", "http://[", "http://a\nb")),
        ("", None, "either a file or a link"),
        ("https://example.com", pdf(), "either a file or a link"),
        ("", pdf("page.html"), "one of these types"),
        ("", pdf(content=b"<html>"), "one of these types"),
    ],
)
def test_a_document_is_a_known_kind_of_file_or_a_web_link(machine, url, upload, cause):
    with pytest.raises(InputError, match=cause):
        save_document(Document(site=machine.site, machine=machine, url=url), upload, actor=ACTOR)


def test_a_manual_may_have_150_megabytes_and_the_proxies_let_it_through(machine, settings):
    manual = pdf()
    manual.size = 150 * 2**20
    assert save_document(Document(site=machine.site, machine=machine), manual, actor=ACTOR).title == "manual"
    manual.size += 1
    with pytest.raises(InputError, match="larger than 150 MB"):
        save_document(Document(site=machine.site, machine=machine), manual, actor=ACTOR)
    assert settings.LARGEST_REQUEST_MEGABYTES > 150
    nginx = (Path(__file__).parents[2] / "deploy/nginx.conf").read_text()
    assert f"client_max_body_size {settings.LARGEST_REQUEST_MEGABYTES}m;" in nginx


def test_a_types_documents_reach_its_machines_at_that_site_only(machine, other_site, api_as):
    Machine.objects.update(type="Lathe")
    for site, name in ((machine.site, "lathe "), (machine.site, "Saw"), (other_site, "Lathe")):
        sent = {"site": site.pk, "machine_type": name, "title": name, "file": pdf()}
        assert api_as("owner").post("/api/v1/documents/", sent, format="multipart").status_code == 201
    [found] = api_as("owner").get("/api/v1/documents/", {"for_machine": machine.pk}).json()["results"]
    assert (found["title"], found["file_name"], found["size"]) == ("lathe", "manual.pdf", 8)


def test_replaced_and_deleted_files_leave_the_disk(machine, client_as, django_capture_on_commit_callbacks):
    manager, photo = client_as("manager"), io.BytesIO()
    Image.new("RGB", (4, 4)).save(photo, "PNG")
    document = save_document(Document(site=machine.site, machine=machine), pdf(), actor=ACTOR)
    first = Path(document.file.path)
    with django_capture_on_commit_callbacks(execute=True):
        for url, files in (
            (reverse("plant:document_edit", args=[document.pk]), {"file": pdf("new.pdf", b"%PDF-2")}),
            (reverse("plant:machine_edit", args=[machine.pk]), {"photo": pdf("a.png", photo.getvalue())}),
        ):
            assert manager.post(url, filled(manager.get(url)) | files).status_code == 302
    assert (first.exists(), manager.get(document.get_absolute_url()).getvalue()) == (False, b"%PDF-2")
    assert manager.get(reverse("plant:machine_photo", args=[machine.pk])).getvalue() == photo.getvalue()
    paths = [Path(Document.objects.get().file.path), Path(Machine.objects.get().photo.path)]
    with django_capture_on_commit_callbacks(execute=True):
        manager.post(reverse("plant:machine_delete", args=[machine.pk]))
    assert [path.exists() for path in paths] == [False, False]


def test_the_machines_that_the_list_shows_change_together(site, client_as):
    days, hall, manager = site.calendars.create(name="Days"), area(site, "H"), client_as("manager")
    for code in ("saw-1", "saw-2", "drill"):
        Machine.objects.create(site=site, code=code, type="Old", failure_cost=5)
    url = reverse("plant:machines_change", query={"q": "saw"})
    values = {"area": hall.pk, "calendar": days.pk, "calendar_from": "2025-09-01", "downtime_cost_per_hour": 0}
    assert "Machines changed: 2." in manager.post(url, filled(manager.get(url), **values), follow=True).text
    names = ("type", "failure_cost", "area", "downtime_cost_per_hour", "calendar", "calendar_changes__calendar")
    changed = ("Old", 5, hall.pk, 0, None, days.pk)
    assert list(Machine.objects.values_list(*names)) == [("Old", 5, None, None, None, None), changed, changed]
    assert Outdated.objects.count() == 2


def test_a_change_to_many_is_for_all_or_none(site, machine, api_as):
    other = Machine.objects.create(site=site, code="Z")
    other.calendar_changes.create(valid_from=date(2025, 1, 1))
    sent = {"machines": [machine.pk, other.pk], "type": "New", "calendar": site.calendars.create(name="Days").pk}
    api, url = api_as("manager"), "/api/v1/machines/change/"
    assert "Z: Its calendar changes by date" in api.post(url, sent, format="json").text
    assert not Machine.objects.filter(type="New").exists()
    counts = [api.post(url, sent | {"calendar_from": "2025-06-01"}, format="json").json() for _twice in range(2)]
    assert counts == [{"changed": 2}, {"changed": 0}]


def test_a_warranty_includes_its_last_day(machine):
    assert not machine.under_warranty
    machine.warranty_until = machine.site.today()
    assert machine.under_warranty
    assert not machine.under_warranty_on(machine.warranty_until + timedelta(days=1))


def test_the_history_puts_stops_orders_and_changes_in_one_order_and_pages(machine, client_as):
    def at(day):
        return datetime(2025, 3, 1, tzinfo=UTC) + timedelta(days=day)

    Stop.objects.bulk_create(Stop(machine=machine, category="repair", start=at(n), end=at(n)) for n in range(0, 120, 2))
    Stop.objects.create(machine=machine, category="repair", start=at(200), voided=True)
    WorkOrder.objects.create(machine=machine, title="Belt", due=at(0).date(), status="done", closed_at=at(117))
    client, url = client_as("manager"), reverse("plant:machine_history", args=[machine.pk])
    first, second = (client.get(url, {"page": page}).context["entries"] for page in (1, 2))
    assert [entry.label for entry in first[:4]] == ["Created", "Breakdown", "Done", "Breakdown"]
    assert (len(first), len(second), second[-1].when) == (50, 12, at(0))
    assert len(client.get(url, {"show": "orders"}).context["entries"]) == 1


def test_the_page_says_the_state_and_gives_empty_sections_no_room(machine, client_as):
    operator, url = client_as("operator"), reverse("plant:machine", args=[machine.pk])
    page = operator.get(url).text
    assert (page.count('<section class="card'), "Running" in page) == (1, True)
    stop = Stop.objects.create(machine=machine, category="repair", start=datetime(2025, 3, 1, tzinfo=UTC))
    assert f'<a href="{stop.get_absolute_url()}"><strong>Breakdown' in operator.get(url).text


def test_the_list_takes_no_query_for_each_machine(site, client_as):
    def add(number):
        code = f"M{number}"
        Machine.objects.create(site=site, code=code, area=area(site, f"H / {code}"))

    assert_flat_queries(client_as("manager"), "/machines/", add)
