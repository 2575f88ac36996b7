"""What the preview promises, for logs and lists alike."""

import re
from dataclasses import fields
from datetime import UTC, datetime

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from cmms.core.audit import Actor
from cmms.downtime.models import Label, Reason, Stop
from cmms.exchange.api import ReaderOptionsSerializer
from cmms.exchange.logs.options import ReaderOptions
from cmms.exchange.models import LIST_PAGES, ImportKind
from cmms.plant.models import Machine
from tests.support.imports import Preview

HEAD = "Machine,Start,End,Category,Reason,Weather\n"
GOOD = "R5,2025-03-03 07:00,2025-03-03 08:00,Breakdown,Belt,rain\n"
AUDIT = HEAD + GOOD + "R5,2025-03-04 07:00,2025-03-04 07:00:10,Audit,Visit,rain\n"
NEW = "Machine,Start,End\nN1,2025-03-03 07:00,2025-03-03 08:00\n"


@pytest.fixture
def manager(client_as):
    return client_as("manager")


def settled(preview):
    while preview.outcome["questions"]:
        preview.press(answer="0.0")
    return preview


def test_a_changed_mapping_is_shown_before_it_is_stored(machine, manager):
    preview = Preview.of(manager, "log", HEAD + GOOD)
    preview.press(accept="", column_reason="Weather")
    assert ("Nothing is stored yet" in preview.page.text, Stop.objects.count()) == (True, 0)
    assert re.search(r"<td[^>]*>\s*rain\s*</td>", preview.page.text)
    preview.accept()
    assert Stop.objects.get().reason.name == "rain"


def test_a_changed_category_comes_along_with_any_button(machine, manager):
    preview = Preview.of(manager, "log", AUDIT)
    preview.press(accept="", **{preview.field("Audit"): "standby"})
    settled(preview).accept()
    assert list(Stop.objects.order_by("start").values_list("category", flat=True)) == ["repair", "standby"]


def test_a_tab_that_shows_an_older_preview_can_neither_accept_nor_change_it(machine, manager):
    one = Preview.of(manager, "log", HEAD + GOOD)
    tabs = [Preview(manager, one.record) for _ in range(2)]
    one.press(column_reason="Weather")
    for tab, pressed in zip(tabs, ({"accept": ""}, {"column_note": "Weather"}), strict=True):
        assert "changed in another window" in tab.press(**pressed).page.text
    assert (Stop.objects.count(), one.record.options) == (0, {"columns": {"reason": "Weather"}})


@pytest.mark.parametrize(("kind", "text"), [("log", HEAD + GOOD), ("machines", "Code,Name\nN1,Saw\n")])
def test_nothing_is_stored_if_the_records_changed_since_the_preview(machine, manager, kind, text):
    first, second = (Preview.of(manager, kind, text) for _ in range(2))
    first.accept()
    assert "not have come out as the preview showed" in second.press(accept="").page.text
    assert (second.record.state, second.outcome["counts"]["unchanged"]) == ("draft", 1)


@pytest.mark.parametrize(("kind", "text"), [("log", NEW), ("machines", "Code\nN1\n")])
def test_new_machines_get_the_only_calendar_and_of_several_the_chosen_one(site, manager, kind, text):
    days = site.calendars.create(name="Days")
    preview = Preview.of(manager, kind, text).accept()
    assert Machine.objects.get().calendar == days
    preview.undo()

    nights = site.calendars.create(name="Nights")
    preview = Preview.of(manager, kind, text)
    assert "Answer the questions first" in preview.press(accept="").page.context["form"].non_field_errors()[0]
    manager.post(reverse("exchange:accept", args=[preview.pk]))
    assert not Machine.objects.exists()
    preview.answer("Days").press(calendar="Nights").accept()
    assert Machine.objects.get().calendar == nights


def test_a_second_log_may_still_bring_machines_after_the_first_got_the_calendar(site, manager):
    site.calendars.create(name="Days")
    Preview.of(manager, "log", NEW).accept()
    assert Preview.of(manager, "log", NEW.replace("N1", "Press")).outcome["counts"]["machines"] == 1


def test_did_you_mean_is_answered_once_for_all_files_until_it_is_taken_back(machine, manager):
    Preview.of(manager, "log", HEAD + GOOD.replace("R5", "R55")).press(answer="0.0").accept()
    assert Stop.objects.get().machine == machine
    plans = "Machine,Plan,Interval\nr55,Oil,500 h\n"
    preview = Preview.of(manager, "plans", plans)
    assert (preview.outcome["questions"], preview.outcome["counts"]["added"]) == ([], 1)
    preview.press(alias_0="no")
    assert 'Did you mean "R5"?' in Preview.of(manager, "plans", plans).outcome["questions"][0]["text"]


def test_a_bad_row_is_corrected_in_the_preview_and_unused_columns_are_named(machine, manager):
    preview = Preview.of(manager, "log", HEAD + GOOD + "R5,2025-03-04 07:00,soon,Breakdown,Belt,sun\n")
    assert (list(preview.problems), "Columns not used: Weather." in preview.page.text) == ([3], True)
    preview.press(**{preview.field("End", -1): "2025-03-04 09:30"}).accept()
    assert Stop.objects.latest("start").end == datetime(2025, 3, 4, 8, 30, tzinfo=UTC)


def test_rows_are_chosen_by_lines_of_header_and_value(machine, manager):
    preview = Preview.of(manager, "log", HEAD + GOOD + GOOD.replace("03-03", "03-05").replace("Belt", "Fuse"))
    assert "Write each line as HEADER=VALUE." in preview.press(where="Fuse").page.text
    assert [stop["reason"] for stop in preview.press(where=" Reason = Fuse\r\n").outcome["sample"]] == ["Fuse"]


def test_imported_reasons_can_be_offered_to_operators(machine, manager):
    fuses = (GOOD.replace("03-03", day).replace("Belt", name) for day, name in (("03-05", "Fuse"), ("03-06", "Fuse ")))
    preview = Preview.of(manager, "log", HEAD + GOOD + "".join(fuses)).accept()
    (fuse, belt), uses = zip(*preview.page.context["reasons"].items(), strict=True)
    assert (uses, "Breakdown, 2×)" in preview.page.text) == ((2, 1), True)
    assert re.findall(r'name="reasons"\s+value="(\d+)"\s+checked', preview.page.text) == [str(fuse.pk)]
    manager.post(reverse("exchange:reasons", args=[preview.pk]), {"reasons": [belt.pk]})
    assert dict(Reason.objects.values_list("name", "offered")) == {"Belt": True, "Fuse": False}


def test_undoing_a_log_keeps_a_machine_whose_label_was_printed(site, manager):
    preview = Preview.of(manager, "log", NEW + "Press,2025-03-03 07:00,2025-03-03 08:00\n").accept()
    Actor().save(Label(machine=Machine.objects.get(code="N1")))
    preview.undo()
    assert [machine.code for machine in Machine.objects.all()] == ["N1"]


DOUBTFUL = [
    "Machine;Start;Duration;Category\nR55;3/4/2025 7:00;1,250;Audit\nR5;5/4/2025 7:00;90;Lunch\n",
    "Start,End,State\n2025-03-03 07:00,2025-03-03 08:00,Run\n2025-03-03 08:00,2025-03-03 09:00,Stop\n",
    "foo;bar\n1;2\n",
    "Code;Name;Since;Qty\nA;B;3/4/2025;1,250\n",
    b"\xff\xfe\x00",
]


@pytest.mark.parametrize("language", ["en", "cs"])
def test_no_page_names_a_flag_of_the_command_line(machine, manager, language):
    manager.defaults["HTTP_ACCEPT_LANGUAGE"] = language
    pages = [manager.get(reverse(f"exchange:{name}")).text for name in ("imports", "upload", "machines", "counts")]
    for kind in ("log", "machines"):
        for text in DOUBTFUL:
            preview = Preview.of(manager, kind, text)
            pages.append(preview.page.text)
            while preview.outcome.get("questions") and len(pages) < 60:
                pages.append(preview.press(answer="0.0").page.text)
    assert len(pages) > 18
    assert [flag for page in pages for flag in re.findall(r"(?<![\w!(-])--[a-z]+", page)] == []


def test_each_list_links_to_its_import_for_those_who_may(machine, client_as):
    owner, technician = client_as("owner"), client_as("technician")
    for kind, page in LIST_PAGES.items():
        link = f'href="{reverse("exchange:upload" if kind == ImportKind.LOG else f"exchange:{kind}")}"'
        assert (link in owner.get(reverse(page)).text, link in technician.get(reverse(page)).text) == (True, False)


def test_the_api_gives_the_questions_and_takes_an_answer(site, api_as):
    api = api_as("manager")
    file = SimpleUploadedFile("a.csv", b"Kod;Nazev;Skladem\n00417;Filtr;1,250\n")
    draft = api.post(reverse("api:imports-list"), {"site": site.pk, "kind": "parts", "file": file}, "multipart").json()
    [question] = draft["outcome"]["questions"]
    [thousand] = [answer for answer in question["answers"] if "thousand" in answer["text"]]
    url = reverse("api:imports-detail", args=[draft["id"]])
    revision = api.patch(url, {"answer": thousand["change"]}, "json").json()["revision"]
    assert api.post(f"{url}accept/", {"revision": revision - 1}, "json").status_code == 400
    assert api.post(f"{url}accept/", {"revision": revision}, "json").json()["state"] == "done"
    assert list(site.parts.values_list("code", "on_hand")) == [("00417", 1250)]


def test_the_api_takes_every_option_that_an_answer_can_carry():
    assert set(ReaderOptionsSerializer().fields) == {field.name for field in fields(ReaderOptions)}
