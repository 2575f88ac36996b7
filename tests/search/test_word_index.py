import random
from datetime import UTC, datetime

import pytest

from cmms.core import searching, word_index
from cmms.core.audit import Actor
from cmms.core.searching import search
from cmms.core.word_index import possible_rows
from cmms.downtime.models import Stop
from cmms.downtime.services.stops import correct_stop
from cmms.search.sweeps import index_words

THEN = datetime(2025, 3, 3, 8, tzinfo=UTC)


@pytest.fixture(autouse=True)
def _a_small_index(monkeypatch):
    for module in (word_index, searching):
        monkeypatch.setattr(module, "FEW", 6)
    monkeypatch.setattr(word_index, "_ROWS_AT_ONCE", 15)


def noted(machine, *notes):
    return Stop.objects.bulk_create(
        Stop(machine=machine, category="repair", start=THEN, end=THEN, note=note) for note in notes
    )


def found(query):
    return set(search(Stop.objects.all(), ["note", "machine__code"], query).values_list("pk", flat=True))


def test_the_index_changes_no_answer_whether_or_not_it_is_up_to_date(machine):
    chance, letters = random.Random(2), "aÁsŠz%_ "
    plain = str.maketrans(letters, "aassz%_ ")

    def text(most):
        return "".join(chance.choices(letters, k=chance.randint(1, most)))

    stops = noted(machine, *(text(9) for _ in range(40)))
    for _round in range(3):
        index_words(THEN)
        stops += noted(machine, text(9))
        for place in chance.sample(range(len(stops)), 2):
            stops[place] = correct_stop(stops[place], {"note": text(9)}, actor=Actor())
        for word in [word for stop in chance.sample(stops, 8) + stops[-1:] for word in stop.note[1:5].split()]:
            assert found(word) == {stop.pk for stop in stops if word.translate(plain) in stop.note.translate(plain)}
    assert found("r5") == {stop.pk for stop in stops}


def test_a_rare_word_names_its_rows_and_a_common_one_does_not(machine):
    seal, oil, *_others = noted(machine, "Těsnění, olej", *["olej"] * 20)
    assert possible_rows(Stop, ["note"], "snen") == {}
    index_words(THEN)
    assert [possible_rows(Stop, ["note"], word) for word in ("snen", "gear", "olej")] == [
        {"note": {seal.pk}},
        {"note": set()},
        {},
    ]
    correct_stop(oil, {"note": "gearbox"}, actor=Actor())
    assert found("gear") == {oil.pk}
    index_words(THEN)
    assert (found("gear"), possible_rows(Stop, ["note"], "snen")) == ({oil.pk}, {"note": {seal.pk}})


def test_a_field_outside_the_index_is_searched_too(machine):
    first, second = noted(machine, "", "oil")
    Stop.objects.filter(pk=first.pk).update(repaired_by="Oil service")
    index_words(THEN)
    stops = Stop.objects.order_by("pk")
    assert list(search(stops, ["note", "repaired_by", "id"], "oil")) == [first, second]
    assert list(search(stops, ["note", "id"], str(second.pk))) == [second]


def test_any_part_of_a_very_long_word_is_found(machine):
    word = "".join(random.Random(1).choices("abcdefghijklmnop0123456789", k=4950))
    (stop,) = noted(machine, word)
    index_words(THEN)
    assert [found(word[first : first + 200]) for first in (0, 99, 150, 4750, 4940)] == [{stop.pk}] * 5
