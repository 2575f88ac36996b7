"""What the services, forms and API say to an entry that cannot be right."""

from datetime import UTC, datetime, timedelta

import pytest
from django.utils import timezone

from cmms.core.audit import Actor
from cmms.core.errors import InputError
from cmms.downtime.forms.correction import CorrectionForm
from cmms.downtime.forms.operator import LogStopForm, StepForm
from cmms.downtime.forms.shift import RowForm
from cmms.downtime.models import MAX_NOTE_LENGTH, Reason, Stop
from cmms.downtime.services import stops as service
from cmms.downtime.services.kept_reports import log_kept_stop
from cmms.downtime.services.reasons import save_reason
from cmms.plant.models import Tool

THEN = datetime(2025, 3, 3, 8, tzinfo=UTC)
HOUR = timedelta(hours=1)


def log(machine, key="", **values):
    stop = Stop(machine=machine, **{"category": "repair", "start": THEN} | values)
    return service.log_stop(stop, actor=Actor(), key=key)


def refused_field(action, *arguments, **options):
    with pytest.raises(InputError) as refusal:
        action(*arguments, **options)
    return refusal.value.field


def test_what_a_database_could_not_store_is_refused_at_its_field(machine):
    assert [refused_field(log, machine, key=key) for key in ("k" * 201, "a\0b")] == ["key", "key"]
    assert refused_field(log, machine, note="a\0b") == "note"
    log(machine, note="a" * MAX_NOTE_LENGTH)
    assert refused_field(log, machine, note="b") == "note"


def test_only_maintenance_renews(site):
    assert (
        refused_field(save_reason, Reason(site=site, category="tool", name="Worn", renews=True), actor=Actor())
        == "renews"
    )


def test_a_stop_cannot_end_before_its_repair_began(machine, api_as):
    stop = log(machine, repair_start=THEN + 2 * HOUR).stop
    answer = api_as("technician").post(f"/api/v1/stops/{stop.pk}/end/", {"at": THEN + HOUR})
    assert (answer.status_code, answer.json()) == (400, {"at": ["The end is before the start of the repair."]})


def test_a_voided_stop_or_one_of_another_category_is_no_twin(machine):
    service.void_stop(log(machine, end=THEN + HOUR).stop, actor=Actor())
    assert [log(machine, category=name, end=THEN + HOUR).created for name in ("standby", "repair", "repair")] == [
        True,
        True,
        False,
    ]


def test_an_open_stop_that_another_writer_has_just_stored_is_joined(machine, monkeypatch):
    first = log(machine).stop
    monkeypatch.setattr(service, "_twin", lambda stop, timed: None)
    second = log(machine, start=THEN + HOUR, note="Smoke")
    assert (second.stop, second.created, second.stop.note) == (first, False, "Smoke")


def test_a_kept_report_that_arrives_again_brings_its_later_steps(machine):
    def send(**steps):
        return log_kept_stop(Stop(machine=machine, category="repair", start=THEN, **steps), actor=Actor(), key="a").stop

    send()
    repairing = send(repair_start=THEN + HOUR)
    assert (repairing.repair_start, repairing.end) == (THEN + HOUR, None)
    assert send(repair_start=THEN + HOUR, end=THEN + 2 * HOUR).end == THEN + 2 * HOUR
    assert Stop.objects.count() == 1


def test_an_end_needs_its_start(machine):
    form = LogStopForm({"end": "2025-03-03T09:00"}, machine=machine, category="repair")
    assert form.errors == {"start": ["Say when it began, too."]}


def test_a_time_far_back_is_asked_about_in_every_form(machine):
    start = timezone.now().replace(second=0, microsecond=0) - timedelta(days=40)
    times = {"start": start.isoformat(), "end": (start + HOUR).isoformat()}
    recent = Stop(
        machine=machine, category="repair", start=start + timedelta(days=8), end=start + timedelta(days=8, hours=1)
    )
    forms = [
        LogStopForm(times, machine=machine, category="repair"),
        CorrectionForm(times | {"cause": "repair-"}, stop=recent, by_label=False),
        StepForm({"at": times["end"]}, stop=Stop(machine=machine, category="repair", start=start)),
    ]
    assert [form.errors for form in forms] == [{}] * 3
    asked = [
        (question.field, "changes the figures" in question.text) for form in forms for question in form.questions()
    ]
    assert asked == [("start", True), ("start", True), ("at", True)]


def test_a_row_of_a_shift_needs_a_machine_and_names_a_tool_for_a_tool_failure(site, machine):
    drill = Tool.objects.create(machine=machine, name="Drill")
    row = RowForm({"start": "09:00", "end": "09:30", "cause": "tool-", "part": "DRILL"}, reasons=[])
    assert row.is_valid()
    assert row.stop(site, THEN, "r5").tool == drill
    assert refused_field(row.stop, site, THEN, "") == "machine"


def test_a_period_that_ends_before_it_starts_shows_and_exports_nothing(machine, client_as):
    log(machine)
    client, url = client_as("manager"), "/log/?from=2025-03-04&to=2025-03-01&q=r5"
    page = client.get(url)
    assert ("The end is before the start." in page.text, page.context["table"].rows) == (True, [])
    assert client.get(url + "&export=csv").status_code == 400
