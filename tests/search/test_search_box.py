from datetime import UTC, date, datetime, timedelta

import pytest

from cmms.core import searching, word_index
from cmms.downtime.models import Stop
from cmms.parts.models import Part
from cmms.plant.models import Document, Machine
from cmms.search import finding, sources
from cmms.search.sweeps import index_words
from cmms.work.models import Comment, WorkOrder
from tests.support.queries import assert_flat_queries

THEN = datetime(2025, 3, 3, 8, tzinfo=UTC)


def order(machine, title, **values):
    done = {"status": "done", "closed_at": THEN} if "remedy" in values else {}
    return WorkOrder.objects.create(machine=machine, title=title, due=date(2025, 3, 3), **done, **values)


def one_of_each(machine, word, number=0):
    site, start = machine.site, THEN + timedelta(days=number)
    Machine.objects.create(site=site, code=f"M{number}", name=f"Lis na {word}")
    Part.objects.create(site=site, code=f"P{number}", name=f"{word} 6204")
    Document.objects.create(site=site, machine=machine, title=f"Výkres: {word}", url="https://example.com/a")
    order(machine, f"Hučí {word}")
    order(machine, "Hluk", cause="Únava", remedy=f"Vyměněno {word}")
    Stop.objects.create(machine=machine, category="repair", start=start, end=start, note=f"zadřené {word}")


@pytest.fixture
def ask(api_as):
    clients = {}

    def ask_(q, role="technician", **more):
        clients[role] = clients.get(role) or api_as(role)
        answer = clients[role].get("/api/v1/search/", {"q": q, **more})
        assert answer.status_code == 200, answer.content
        return answer.json()

    return ask_


def column(answer, key):
    return [hit[key] for hit in answer["results"]]


@pytest.mark.parametrize(("stored", "typed"), [("Ložisko", "lozisko"), ("lozisko", "LOŽISKO")])
def test_every_kind_is_found_within_the_persons_rights_and_sites(machine, other_machine, ask, stored, typed):
    one_of_each(machine, stored)
    one_of_each(other_machine, stored)
    found = ask(typed)
    assert column(found, "kind") == ["machine", "part", "document", "order", "remedy", "stop"]
    assert set(column(found, "site")) == {machine.site_id}
    assert found["results"][4]["excerpt"] == f"Únava → Vyměněno {stored}"
    assert column(ask(typed, "operator"), "kind") == ["machine", "document", "order", "remedy", "stop"]
    assert ask(typed, "operator", kind="part")["results"] == []
    assert len(ask(typed, "owner")["results"]) == 12


def test_an_exact_code_comes_first(site, other_machine, ask):
    for number in range(12):
        Machine.objects.create(site=site, code=f"A{number}", serial_number=f"{number}00417", notes="belt F-2")
    Machine.objects.create(site=site, code="Z", serial_number="00417", inventory_number="Č 55")
    Part.objects.create(site=site, code="F-2", name="Filter")
    assert column(ask("00417"), "title")[0] == column(ask("c  55"), "title")[0] == "Z"
    assert column(ask("f-2"), "exact") == [True] + [False] * 8
    assert (column(ask("f-2"), "kind")[0], ask("f-2")["more"]) == ("part", ["machine"])
    own, foreign = order(Machine.objects.get(code="Z"), "Leak"), order(other_machine, "Leak")
    assert column(ask(f"#{own.pk}"), "url")[0] == column(ask(str(own.pk)), "url")[0] == own.get_absolute_url()
    assert ask(f"#{foreign.pk}")["results"] == ask("9" * 30)["results"] == []


def test_words_may_name_the_machine_and_stand_in_a_comment_or_a_long_text(site, machine, ask):
    Machine.objects.filter(pk=machine.pk).update(type="Lathe", own_fields={"Olej": "Paramo těžký"})
    Document.objects.create(site=site, machine_type="lathe", title="Provoz", url="https://example.com/a")
    leak = order(machine, "Leak", description=f"{'before ' * 100}těsnění{' after' * 100}")
    Comment.objects.create(order=leak, text="Objednán kroužek")
    assert column(ask("r5 manual"), "title") == ["Provoz"]
    assert column(ask("turret krouzek"), "id") == [leak.pk]
    assert column(ask("tesneni"), "excerpt") == [f"… {'before ' * 8}těsnění{' after' * 27} …"]
    assert (column(ask("tezky"), "id"), ask("tezky", "operator")["results"]) == ([machine.pk], [])


def test_the_page_keeps_text_as_text_and_pages_through_one_kind(machine, client_as, ask):
    orders = [order(machine, f"<b>100%</b> n{number}") for number in range(53)]
    order(machine, "1000")
    client = client_as("operator")
    page = client.get("/search/", {"q": "100%"}).content.decode()
    assert (page.count("&lt;b&gt;100%"), "<b>100" in page, "kind=order" in page) == (8, False, True)
    pages = [ask("100%", kind="order", page=number) for number in (1, 2)]
    assert [pk for one in pages for pk in column(one, "id")] == [one.pk for one in orders]
    assert [one["more"] for one in pages] == [["order"], []]
    assert 'action="/search/"' in client.get("/machines/").content.decode()


@pytest.mark.parametrize("q", ["a" * 201, "a b c d e f g h i"])
def test_a_query_beyond_the_limits_is_refused_with_them(site, client_as, api_as, q):
    assert "8 words and 200 characters" in client_as("operator").get("/search/", {"q": q}).content.decode()
    assert api_as("operator").get("/api/v1/search/", {"q": q}).status_code == 400


def test_a_common_word_is_paged_from_open_orders_to_those_closed_long_ago(machine, ask, monkeypatch):
    for module in (searching, word_index, sources):
        monkeypatch.setattr(module, "FEW", 3)
    monkeypatch.setattr(finding, "_PAGE_SIZE", 3)
    waiting = [order(machine, "Oil") for _ in range(2)]
    closed = [order(machine, "Oil", status="done", closed_at=THEN - timedelta(days=days)) for days in range(8)]
    dropped = order(machine, "Noise", status="cancelled", closed_at=THEN - timedelta(days=9), cause="No oil")
    solved = order(machine, "Leak", remedy="New oil seal")
    index_words(THEN)
    pages = [column(ask("oil", kind="order", page=number), "id") for number in range(1, 6)]
    assert [pk for page in pages for pk in page] == [one.pk for one in (*waiting, *closed, dropped)]
    assert column(ask("oil", kind="remedy"), "id") == [solved.pk]


@pytest.mark.parametrize("indexed", [False, True])
def test_a_starter_reason_is_found_by_the_name_that_the_reader_sees(machine, ask, indexed):
    named = order(machine, "Generální oprava")
    if indexed:
        index_words(THEN)
    assert column(ask("overhaul"), "id") == [named.pk]


def test_a_query_without_words_finds_nothing(machine, ask):
    assert ask("")["results"] == ask(" \N{COMBINING CARON} ")["results"] == []


def test_queries_do_not_grow_with_the_hits(machine, client_as):
    assert_flat_queries(client_as("manager"), "/search/?q=lozisko", lambda n: one_of_each(machine, "Ložisko", n))


@pytest.mark.parametrize(("stored", "typed"), [("P-250", "p250"), ("P250", "P-250"), ("CNC 01", "cnc01")])
def test_a_machine_is_found_however_its_code_is_punctuated(machine, other_machine, ask, stored, typed):
    for site in (machine.site, other_machine.site):
        Machine.objects.create(site=site, code=stored)
    assert column(ask(typed), "title") == [stored]
