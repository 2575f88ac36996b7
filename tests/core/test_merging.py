"""Two people with the same form open."""

import threading
from datetime import date

import pytest
from django.db import connection

from cmms.plant.models import Machine, Shift
from cmms.plant.views import machines
from tests.support.forms import filled


@pytest.fixture
def url(machine):
    return f"/machines/{machine.pk}/edit/"


@pytest.fixture
def both(client_as):
    return client_as("manager"), client_as("owner")


def test_changes_to_different_fields_both_stand(both, url):
    first, second = both
    older = first.get(url)
    second.post(url, filled(second.get(url), name="Lathe 5", failure_cost="900"))
    page = first.post(url, filled(older, type="Lathe"), follow=True)
    assert Machine.objects.values_list("name", "type", "failure_cost").get() == ("Lathe 5", "Lathe", 900)
    assert "Changes that others made in the meantime are kept: Name" in page.text


@pytest.mark.parametrize(("choice", "name"), [("mine", "Mine"), ("theirs", "Theirs")])
def test_a_conflict_shows_both_values_and_keeps_what_was_typed(both, url, choice, name):
    first, second = both
    older = first.get(url)
    second.post(url, filled(second.get(url), name="Theirs", failure_cost="900"))
    page = first.post(url, filled(older, name="Mine", type="Lathe"))
    (conflict,) = page.context["form"].conflicts
    assert (conflict.mine, conflict.theirs, conflict.change.who) == ("Mine", "Theirs", "owner")
    assert Machine.objects.values_list("name", "type").get() == ("Theirs", "")
    first.post(url, filled(page, _keep_name=choice))
    assert Machine.objects.values_list("name", "type", "failure_cost").get() == (name, "Lathe", 900)


def test_the_same_change_by_both_is_no_conflict(both, url):
    first, second = both
    older = first.get(url)
    second.post(url, filled(second.get(url), failure_cost="900.00"))
    assert first.post(url, filled(older, failure_cost="900")).status_code == 302


def test_a_form_that_came_back_with_an_error_still_merges(both, url):
    first, second = both
    refused = first.post(url, filled(first.get(url), code="", type="Lathe"))
    second.post(url, filled(second.get(url), name="Lathe 5"))
    first.post(url, filled(refused, code="R6"))
    assert Machine.objects.values_list("code", "type", "name").get() == ("R6", "Lathe", "Lathe 5")


@pytest.mark.parametrize("state", [[], "{", "[]", '{"fields": {"name": 1}, "rows": {}}', '{"fields": {}, "rows": 1}'])
def test_a_post_without_a_usable_state_is_saved_as_it_comes(both, url, state):
    assert both[0].post(url, filled(both[0].get(url), name="Scripted", _opened=state)).status_code == 302
    assert Machine.objects.get().name == "Scripted"


def test_members_added_and_removed_by_two_people_are_merged(client_as, person, site, other_site):
    third = type(site).objects.create(name="Zlín", timezone="UTC")
    client, operator = client_as("owner"), person("operator")
    url = f"/people/{operator.pk}/"
    older = client.get(url)
    client.post(url, filled(client.get(url), sites=[site.pk, other_site.pk]))
    client.post(url, filled(older, sites=[third.pk]))
    assert set(operator.sites.all()) == {other_site, third}


def test_a_suggested_date_does_not_overwrite_a_stored_one(both, machine):
    url = f"/machines/{machine.pk}/retire/"
    older = both[0].get(url)
    both[1].post(url, {"retired": "2025-06-01"})
    assert both[0].post(url, filled(older)).context["form"].conflicts
    assert Machine.objects.get().retired == date(2025, 6, 1)


@pytest.fixture
def shifts_url(both, site):
    both[0].post("/calendars/new/", {"preset": "two"})
    return f"/calendars/{site.calendars.get().pk}/shifts/first/"


def shift_ends():
    return [f"{end:%H:%M}" for end in Shift.objects.order_by("start").values_list("end", flat=True)]


def test_rows_are_merged_after_another_row_was_removed(both, shifts_url):
    first, second = both
    older = first.get(shifts_url)
    second.post(shifts_url, filled(second.get(shifts_url), **{"shifts-0-DELETE": "on"}))
    first.post(shifts_url, filled(older, **{"shifts-1-end": "21:00"}))
    assert shift_ends() == ["21:00"]


def test_a_row_added_after_a_preview_joins_the_others_change(both, shifts_url):
    first, second = both
    longer = first.post(shifts_url, filled(first.get(shifts_url), add="1"))
    second.post(shifts_url, filled(second.get(shifts_url), **{"shifts-0-end": "13:00"}))
    night = {"name": "Night", "start": "22:00", "end": "05:00", "days": ["0"]}
    first.post(shifts_url, filled(longer, **{f"shifts-2-{name}": value for name, value in night.items()}))
    assert shift_ends() == ["13:00", "22:00", "05:00"]


def test_a_row_that_another_added_stays_and_one_that_they_changed_is_not_removed_unasked(both, shifts_url):
    first, second = both
    older = first.get(shifts_url)
    longer = second.post(shifts_url, filled(second.get(shifts_url), add="1"))
    night = {"name": "Night", "start": "22:00", "end": "05:00", "days": ["0"]}
    theirs = {f"shifts-2-{name}": value for name, value in night.items()} | {"shifts-0-end": "13:00"}
    second.post(shifts_url, filled(longer, **theirs))
    (conflict,) = first.post(shifts_url, filled(older, **{"shifts-0-DELETE": "on"})).context["form"].conflicts
    assert (conflict.mine, conflict.theirs) == ("removed", "changed")
    first.post(shifts_url, filled(older, **{"shifts-1-end": "21:00"}))
    assert shift_ends() == ["13:00", "21:00", "05:00"]


@pytest.mark.parametrize("theirs", [{"shifts-0-DELETE": "on"}, {"shifts-0-end": "13:00"}])
def test_a_row_changed_by_both_is_a_conflict(both, shifts_url, theirs):
    first, second = both
    older = first.get(shifts_url)
    second.post(shifts_url, filled(second.get(shifts_url), **theirs))
    page = first.post(shifts_url, filled(older, **{"shifts-0-end": "12:00"}))
    assert len(page.context["form"].conflicts) == 1
    assert "12:00" not in shift_ends()
    first.post(shifts_url, filled(page))
    assert shift_ends() == ["12:00", "22:00"]


def test_a_second_save_waits_for_the_first(transactional_db, both, url, monkeypatch):
    first, second = both
    sent = filled(first.get(url), name="Lathe 5"), filled(second.get(url), type="Lathe")
    save_machine = machines.save_machine

    def post_second():
        second.post(url, sent[1])
        connection.close()

    other = threading.Thread(target=post_second)

    def save_slowly(machine, *, actor):
        if threading.current_thread() is not other:
            other.start()
            other.join(0.5)
        return save_machine(machine, actor=actor)

    monkeypatch.setattr(machines, "save_machine", save_slowly)
    first.post(url, sent[0])
    other.join()
    assert Machine.objects.values_list("name", "type").get() == ("Lathe 5", "Lathe")
