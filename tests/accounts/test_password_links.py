import re
from datetime import timedelta

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from cmms.accounts.invited import standing
from cmms.accounts.models import PasswordLink, User
from cmms.accounts.password_links import find_link, link_url, make_links, use_link
from cmms.accounts.password_mail import send_password_mail
from cmms.core.errors import InputError
from cmms.core.stored_settings import store_settings
from tests.support.services import MailServer

NEW = {"password": "a long new phrase", "password_again": "a long new phrase"}


@pytest.fixture
def mailbox(settings, mailoutbox):
    settings.EMAIL_URL, settings.BASE_URL = "memorymail://", "http://shop.example"

    def read():
        send_password_mail(timezone.now())
        return mailoutbox

    return read


@pytest.fixture
def imported(site):
    def add(name, email="", at=site, **fields):
        person = User.objects.create_user(name, email, role="technician", **fields)
        person.sites.add(at)
        return person

    return add


@pytest.fixture
def fitter(person):
    User.objects.filter(pk=person("technician").pk).update(email="Fitter@example.com")
    return person("technician")


def path_in(text):
    return re.search(r"/password/\d+/\w+/", text)[0]


def test_a_person_added_without_a_password_gets_a_link_that_works_once(site, client_as, client):
    administrator = client_as("administrator")
    added = administrator.post("/people/new/", {"username": "new", "role": "technician", "sites": [site.pk]})
    path = path_in(administrator.post(added.url, follow=True).text)
    assert path_in(administrator.get("/people/links/").text) == path
    assert "/password/" not in client_as("owner").get("/people/links/").text

    assert client.get(path).status_code == 200
    assert "too common" in client.post(path, dict.fromkeys(NEW, "password")).text
    assert client.post(path, NEW).status_code == 302
    assert client.get("/profile/").context["request"].user.username == "new"
    assert Client().post(path, NEW).status_code == 404
    assert Client().post("/sign-in/", {"username": "new", **NEW}).status_code == 302


def test_many_are_invited_at_once_by_mail_or_else_by_hand(imported, other_site, client_as, mailbox):
    imported("a", "a@example.com", language="cs"), imported("b", "b@example.com"), imported("c")
    imported("left", "left@example.com", is_active=False)
    elsewhere = imported("elsewhere", "e@example.com", at=other_site)
    administrator = client_as("administrator")
    assert "until you invite them: 3." in administrator.get("/people/").text
    assert administrator.get("/people/?account=none").context["table"].page.paginator.count == 3
    assert administrator.post("/people/invite/", {"people": [elsewhere.pk]}).status_code == 200

    ticked = administrator.get("/people/invite/").context["form"]["people"].value()
    page = administrator.post("/people/invite/", {"people": ticked, "mail": 1}, follow=True)
    assert [link.user.username for link, *_ in page.context["links"]] == ["c"]
    mailbox()
    assert [(mail.to, mail.subject) for mail in mailbox()] == [
        (["a@example.com"], "Pozvánka do Wrenchbooku"),
        (["b@example.com"], "You are invited to Wrenchbook"),
    ]
    assert "until you invite" not in administrator.get("/people/").text
    assert administrator.get("/people/invite/").context["form"]["people"].value() == []


def test_an_administrator_of_one_site_gets_no_link_to_a_wider_account(person, client_as):
    assert client_as("administrator").post(f"/people/{person('owner').pk}/invite/").status_code == 403
    assert not PasswordLink.objects.exists()


def test_known_and_unknown_names_get_the_same_answer_from_the_same_queries(fitter, client, mailbox, mailoutbox):
    seen = []
    for name in ("technician", "nobody-here"):
        with CaptureQueriesContext(connection) as queries:
            answer = client.post("/sign-in/forgotten/", {"name": name})
        assert not any("accounts_user" in query["sql"] for query in queries)
        seen.append((answer.status_code, answer.url, answer.content, len(queries)))
    assert seen[0] == seen[1]
    assert mailoutbox == []
    assert [mail.to for mail in mailbox()] == [["Fitter@example.com"]]


def test_a_reset_uses_the_set_address_and_signs_other_devices_out(fitter, client, client_as, mailbox, settings):
    settings.ALLOWED_HOSTS, phone = ["*"], client_as("technician")
    client.post("/sign-in/forgotten/", {"name": " fitter@EXAMPLE.com"}, headers={"Host": "other.example"})
    (mail,) = mailbox()
    assert f"http://shop.example{path_in(mail.body)}" in mail.body
    assert "other.example" not in mail.body
    assert client.post(path_in(mail.body), NEW).status_code == 302
    assert phone.get("/profile/").status_code == 302


def test_requests_are_limited_for_a_person_and_for_an_address(fitter, client, mailbox, monkeypatch):
    monkeypatch.setattr("cmms.core.web.throttle.time", type("Clock", (), {"time": lambda: 0}))
    codes = [client.post("/sign-in/forgotten/", {"name": "technician"}).status_code for _ in range(21)]
    assert codes == [302] * 20 + [429]
    assert len(mailbox()) == 3


def test_nobody_gets_in_before_being_invited_and_a_request_ends_no_invitation(imported, person, client, mailbox):
    waiting = imported("a", "a@example.com")
    client.post("/sign-in/forgotten/", {"name": "a"})
    assert mailbox() == []
    (link,) = make_links([waiting], by_mail=False, administrator=person("owner"))
    client.post("/sign-in/forgotten/", {"name": "a"})
    assert len(mailbox()) == 1
    assert client.get(path_in(link_url(link))).status_code == 200


@pytest.mark.parametrize(("requested", "lasts"), [(True, timedelta(hours=1)), (False, timedelta(days=7))])
def test_a_link_expires(fitter, person, client, mailbox, monkeypatch, requested, lasts):
    start = timezone.now()
    monkeypatch.setattr(timezone, "now", lambda: start)
    if requested:
        client.post("/sign-in/forgotten/", {"name": "technician"})
    else:
        make_links([fitter], by_mail=True, administrator=person("owner"))
    path = path_in(mailbox()[0].body)
    monkeypatch.setattr(timezone, "now", lambda: start + lasts - timedelta(seconds=1))
    assert client.get(path).status_code == 200
    monkeypatch.setattr(timezone, "now", lambda: start + lasts)
    assert "no longer works" in client.post(path, NEW).text


@pytest.mark.parametrize(
    "change", [{"email": "new@example.com"}, {"is_active": False}, {"password": "another phrase"}, {}]
)
def test_a_change_to_the_account_or_a_newer_link_ends_a_link(fitter, person, api_as, client, change):
    (link,) = make_links([fitter], by_mail=False, administrator=person("owner"))
    if change:
        api_as("owner").patch(f"/api/v1/people/{fitter.pk}/", change)
        api_as("owner").patch(f"/api/v1/people/{fitter.pk}/", {"is_active": True})
    else:
        make_links([fitter], by_mail=False, administrator=person("owner"))
    assert client.get(path_in(link_url(link))).status_code == 404


def test_of_two_who_opened_one_link_only_the_first_sets_a_password(fitter, person):
    (link,) = make_links([fitter], by_mail=False, administrator=person("owner"))
    first, second = (find_link(link.pk, link_url(link).split("/")[-2]) for _ in range(2))
    use_link(first, "the first long phrase")
    with pytest.raises(InputError, match="already been used"):
        use_link(second, "the second long phrase")


def test_without_a_mail_server_the_page_says_whom_to_ask(client, db):
    store_settings(whom_to_ask="Maintenance office, line 214")
    page = client.get("/sign-in/forgotten/").text
    assert "Maintenance office, line 214" in page
    assert 'name="name"' not in page


def test_mail_waits_for_a_server_that_is_down_and_a_refusal_shows_in_the_list(imported, person, client_as):
    server, now = MailServer(), timezone.now()
    store_settings(mail_host="127.0.0.1", mail_port=server.port, mail_security="none", mail_sender="cmms@example.com")
    people = [imported("a", "nobody@example.com"), imported("b", "b@example.com")]
    make_links(people, by_mail=True, administrator=person("owner"))
    send_password_mail(now)
    assert client_as("owner").get("/people/").text.count("Link not sent") == 2
    try:
        server.start()
        for minutes in (6, 12):
            send_password_mail(now + timedelta(minutes=minutes))
    finally:
        server.stop()
    assert [(mail["To"], mail["From"]) for mail in server.messages] == [
        ("b@example.com", "Wrenchbook <cmms@example.com>")
    ]
    page = client_as("owner").get("/people/").text
    assert (page.count("Link not sent"), "550 No such user" in page) == (1, True)


def test_no_link_is_made_for_somebody_switched_off_or_beyond_the_administrators_sites(imported, fitter, person):
    for refused, cause in ((imported("left", is_active=False), "may not sign in"), (person("owner"), "do not admin")):
        with pytest.raises(InputError, match=cause):
            make_links([fitter, refused], by_mail=False, administrator=person("administrator"))
    assert not PasswordLink.objects.exists()


def test_an_invitation_is_being_sent_then_waits_and_then_needs_renewing(imported, person, mailbox):
    invited = imported("new", "new@example.com")
    make_links([invited], by_mail=True, administrator=person("owner"))
    assert standing(invited).text == "Invitation is being sent"
    mailbox()
    assert (standing(invited).text, standing(invited).needs_link) == ("Invited", False)
    PasswordLink.objects.update(expires_at=timezone.now())
    assert (standing(invited).text, standing(invited).needs_link) == ("Invitation expired", True)


def test_a_mistyped_password_does_not_use_the_link_up_and_dead_links_are_limited(fitter, person, client, monkeypatch):
    monkeypatch.setattr("cmms.accounts.views.passwords._WRONG_LINKS_PER_MINUTE", 0)
    path = path_in(link_url(*make_links([fitter], by_mail=False, administrator=person("owner"))))
    assert "The two passwords differ" in client.post(path, NEW | {"password_again": "a long new phase"}).text
    assert client.post(path, NEW).status_code == 302
    assert client.get(path).status_code == 429
