import pytest
from django.core.management import CommandError, call_command
from django.test import Client

from cmms.accounts.first_run import setup_link
from cmms.accounts.models import Role, User
from cmms.accounts.people import save_person
from cmms.core.audit import Actor
from tests.support.fixtures import PASSWORD

NEW_PASSWORD = "a long new phrase"


def sign_in(username, password=PASSWORD, **extra):
    return Client().post("/sign-in/", {"username": username, "password": password, **extra})


def test_five_wrong_passwords_lock_that_name_until_an_administrator_sets_a_new_one(person):
    operator, _manager = person("operator"), person("manager")
    assert [sign_in("operator", "wrong").status_code for _ in range(5)] == [200, 200, 200, 200, 429]
    assert sign_in("operator").status_code == 429
    assert sign_in("manager").status_code == 302
    save_person(operator, password=NEW_PASSWORD, actor=Actor())
    assert sign_in("operator", NEW_PASSWORD).status_code == 302


def test_one_address_cannot_try_a_password_on_name_after_name(db, monkeypatch):
    monkeypatch.setattr("cmms.accounts.views.session._ATTEMPTS_PER_MINUTE", 2)
    assert 429 in [sign_in(f"name{n}").status_code for n in range(5)]


@pytest.mark.parametrize("username", ["a\0b", "x" * 1000, ""], ids=["null", "long", "empty"])
def test_a_malformed_name_does_not_sign_in_or_break_the_page(db, username):
    response = sign_in(username)
    assert response.status_code in (200, 302)
    assert "sessionid" not in response.cookies


def test_signing_in_and_changing_language_lead_only_to_this_server(person, client):
    person("operator")
    assert sign_in("operator", next="https://example.com/").url == "/"
    assert client.post("/language/", {"language": "cs", "next": "//example.com/"}).url == "/"


def test_signing_in_is_not_recorded_as_a_change(person):
    before = person("operator").history.count()
    sign_in("operator")
    assert person("operator").history.count() == before


def test_the_chosen_language_follows_the_person_to_another_device(machine, client_as):
    client_as("operator").post("/language/", {"language": "cs"})
    assert "<h1>Stroje</h1>" in client_as("operator").get("/machines/").text


def test_a_new_password_signs_out_other_devices_only(client_as):
    here, elsewhere = client_as("operator"), client_as("operator")
    typed = {"old_password": PASSWORD, "new_password1": NEW_PASSWORD, "new_password2": NEW_PASSWORD}
    assert here.post("/profile/password/", typed).status_code == 302
    assert (here.get("/profile/").status_code, elsewhere.get("/profile/").status_code) == (200, 302)


def test_the_first_run_link_makes_one_administrator_and_then_dies(db, client):
    link = setup_link()
    typed = {"username": "administrator", "password": NEW_PASSWORD, "password_again": NEW_PASSWORD}
    assert client.post(link[:-2] + "x/", typed).status_code == 404
    assert "too common" in client.post(link, typed | {"password": "password", "password_again": "password"}).text
    assert client.post(link, typed, follow=True).redirect_chain[-1][0] == "/getting-started/"
    assert list(User.objects.values_list("role", "all_sites")) == [(Role.ADMINISTRATOR, True)]
    assert Client().post(link, typed | {"username": "second"}).status_code == 404
    with pytest.raises(CommandError, match="already"):
        call_command("setup_link")
