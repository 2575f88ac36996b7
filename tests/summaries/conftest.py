import pytest

from cmms.reports.formats import as_pdf


@pytest.fixture
def quick_pdf(monkeypatch):
    """Setting a real PDF takes seconds, and only one test is about it."""
    monkeypatch.setattr(as_pdf, "render", lambda report: f"%PDF- {report.total.totals.failures}".encode())


@pytest.fixture(autouse=True)
def _mail_server(settings):
    settings.EMAIL_URL = "memorymail://"
