import pytest
from django.contrib.sessions.models import Session
from django.core.exceptions import ImproperlyConfigured, PermissionDenied
from django.test import RequestFactory

from cmms.accounts.access import at_site, visible
from cmms.accounts.middleware import AccessMiddleware
from cmms.accounts.models import User
from cmms.plant.models import Component
from tests.support.forms import filled

NEW_PERSON = {"username": "fitter", "password": "a long new phrase", "role": "technician"}


def test_an_administrator_adds_a_person_who_can_then_sign_in(site, client_as, client):
    assert client_as("administrator").post("/people/new/", NEW_PERSON | {"sites": [site.pk]}).status_code == 302
    assert client.post("/sign-in/", NEW_PERSON).status_code == 302
    assert client.get("/machines/").context["request"].site == site


@pytest.mark.parametrize(
    ("changes", "field"),
    [({"sites": []}, "sites"), ({"all_sites": True}, "all_sites"), ({"password": "12345678"}, "password"),
     ({"username": "ADMINISTRATOR"}, "username"), ({"is_superuser": True}, "is_superuser")],
)  # fmt: skip
def test_a_new_person_is_refused_with_the_field_named(site, api_as, changes, field):
    response = api_as("administrator").post("/api/v1/people/", NEW_PERSON | {"sites": [site.pk]} | changes)
    assert (response.status_code, list(response.data)) == (400, [field])


def test_an_administrator_of_one_site_cannot_reach_beyond_it(site, other_site, person, api_as, client_as):
    api, both = api_as("administrator"), person("manager")
    both.sites.add(other_site)
    assert api.post("/api/v1/people/", NEW_PERSON | {"sites": [other_site.pk]}).status_code == 400
    for account in (both, person("owner")):
        assert api.patch(f"/api/v1/people/{account.pk}/", {"password": "a long new phrase"}).status_code == 400
        assert client_as("administrator").get(f"/people/{account.pk}/").status_code == 403


@pytest.mark.parametrize("change", [{"role": "manager"}, {"is_active": False}])
def test_the_last_administrator_of_all_sites_stays(person, api_as, change):
    response = api_as("owner").patch(f"/api/v1/people/{person('owner').pk}/", change)
    assert "only administrator" in response.data["non_field_errors"][0]


def test_somebody_switched_off_loses_session_and_tokens(person, api_as, client_as):
    api, client = api_as("manager"), client_as("manager")
    api_as("owner").patch(f"/api/v1/people/{person('manager').pk}/", {"is_active": False})
    assert (api.get("/api/v1/me/").status_code, client.get("/machines/").status_code) == (401, 302)


def test_changes_of_role_and_sites_are_kept_without_the_password(site, other_site, person, api_as, client_as):
    api, pk = api_as("owner"), person("operator").pk
    api.patch(
        f"/api/v1/people/{pk}/", {"role": "manager", "sites": [site.pk, other_site.pk], "password": "long phrase"}
    )
    sites, role = api.get(f"/api/v1/people/{pk}/history/").json()["results"][:2]
    assert role["changes"] == [{"field": "role", "before": "operator", "after": "manager"}]
    assert sites["changes"] == [{"field": "sites", "before": [site.pk], "after": [site.pk, other_site.pk]}]
    assert (sites["who"], sites["via"]) == ("owner", "api")
    assert "<ins>Brno works, Ohio works</ins>" in client_as("owner").get(f"/people/{pk}/").text


def test_the_profile_cannot_raise_its_own_role(client_as, person):
    client_as("operator").post("/profile/", {"first_name": "Night", "role": "administrator", "all_sites": "on"})
    assert (person("operator").first_name, person("operator").role) == ("Night", "operator")


def test_rows_are_limited_through_their_machine_to_the_persons_sites(machine, other_machine, person):
    own, _foreign = (Component.objects.create(machine=owner, name="Spindle") for owner in (machine, other_machine))
    assert list(visible(person("manager"), Component)) == [own]
    assert visible(person("owner"), Component).count() == 2
    assert not visible(None, Component)
    assert set(at_site(other_machine.site, User)) == {person("owner")}


def test_a_model_that_leads_to_no_site_is_refused(person):
    with pytest.raises(ImproperlyConfigured):
        visible(person("manager"), Session)


def test_a_view_that_states_no_permission_is_refused_to_everybody(person):
    request = RequestFactory().get("/")
    request.user, request.session = person("owner"), {}
    with pytest.raises(PermissionDenied):
        AccessMiddleware(None).process_view(request, lambda request: None, (), {})


def test_a_link_to_another_of_ones_sites_switches_to_it(machine, other_machine, client_as):
    client = client_as("owner")
    # As a link's text: two bare characters can also turn up in the page's random token.
    assert ">P9<" not in client.get("/machines/").text
    client.get(f"/machines/{other_machine.pk}/")
    assert ">P9<" in client.get("/machines/").text


@pytest.mark.parametrize(
    ("wanted", "led_to"), [("/board/", "/board/"), ("//a.example/", "/people/"), ("x", "/people/")]
)
def test_a_form_leads_back_only_to_a_page_of_this_server(site, client_as, wanted, led_to):
    answer = client_as("administrator").post(f"/people/new/?next={wanted}", NEW_PERSON | {"sites": [site.pk]})
    assert answer.url == led_to


def test_an_administrator_stays_signed_in_after_a_new_password_and_may_step_down_if_another_remains(person, client_as):
    client, url = client_as("owner"), f"/people/{person('owner').pk}/"
    assert client.post(url, filled(client.get(url), password="a long new phrase")).url == "/people/"
    User.objects.create_superuser("second")
    assert client.post(url, filled(client.get(url), role="manager")).url == "/"
    assert (client.get("/machines/").status_code, client.get("/people/").status_code) == (200, 403)


def test_the_api_adds_nobody_without_a_password(site, api_as):
    refused = api_as("owner").post("/api/v1/people/", {"username": "fitter", "sites": [site.pk]})
    assert list(refused.data) == ["password"]
