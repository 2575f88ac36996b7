import pytest
from django.utils import timezone

from tests.support.work import prague


@pytest.fixture
def at(monkeypatch):
    """at("2025-07-03 08:00") makes that the present, and returns it."""

    def travel(text):
        monkeypatch.setattr(timezone, "now", lambda: prague(text))
        return prague(text)

    return travel
