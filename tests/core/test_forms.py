from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import pytest
from django import forms
from django.test.html import parse_html
from django.utils import timezone

from cmms.core.errors import InputError
from cmms.core.web.forms import Form, errors_into
from cmms.plant.models import Site


class When(Form):
    at = forms.DateTimeField()


@pytest.fixture(autouse=True)
def _in_prague():
    timezone.activate(ZoneInfo("Europe/Prague"))


def read(typed, **options):
    form = When({"at": typed}, **options)
    return form.cleaned_data["at"] if form.is_valid() else None


@pytest.mark.parametrize(
    ("typed", "utc"),
    [
        ("2025-01-15T08:00", datetime(2025, 1, 15, 7, 0)),
        ("2025-10-26T02:30", datetime(2025, 10, 26, 0, 30)),  # occurs twice: the first, still summer time
        ("2025-03-30T02:30", datetime(2025, 3, 30, 1, 30)),  # skipped: 03:30 summer time
    ],
)
def test_a_typed_time_is_site_time(typed, utc):
    assert read(typed) == utc.replace(tzinfo=UTC)


@pytest.mark.parametrize("typed", ["0025-01-15T08:00", "9999-12-31T23:59", "2025-02-30T08:00", "03/04/2025 08:00"])
def test_an_implausible_or_ambiguous_time_is_refused(typed):
    assert read(typed) is None


def test_a_time_left_alone_keeps_its_seconds_and_its_side_of_the_clock_change():
    second_occurrence = datetime(2025, 10, 26, 1, 30, 42, tzinfo=UTC)
    assert 'value="2025-10-26T02:30"' in str(When(initial={"at": second_occurrence}))
    assert read("2025-10-26T02:30", initial={"at": second_occurrence}) == second_occurrence


def test_a_refusal_undoes_the_writes_before_it_and_shows_at_its_field(db):
    form = When({"at": "2025-01-15T08:00"})
    assert form.is_valid()
    with errors_into(form):
        Site.objects.create(name="Half done")
        raise InputError("Too early.", field="at")
    assert form.errors == {"at": ["Too early."]}
    assert not Site.objects.exists()


@pytest.mark.parametrize("label_fields", [(), ("name",)])
def test_a_long_select_is_the_one_that_django_would_render(site, other_site, monkeypatch, label_fields):
    monkeypatch.setattr(Site, "label_fields", label_fields, raising=False)
    Site.objects.create(name='<b>"A" & B</b>')

    def rendered(base):
        fields = {
            "site": forms.ModelChoiceField(Site.objects.all(), empty_label="None"),
            "kind": forms.ChoiceField(choices=[(None, "Any"), ("<Group>", [(1, "One"), (2, "Two")])], required=False),
        }
        form = type("Choosing", (base,), fields)(initial={"site": other_site, "kind": 2})
        return [parse_html(str(field)) for field in form]

    assert rendered(Form) == rendered(forms.Form)
