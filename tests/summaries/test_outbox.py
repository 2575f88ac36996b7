"""Against a real SMTP server on this computer."""

import email
from datetime import UTC, datetime, timedelta

import pytest

from cmms.core.audit import Actor
from cmms.downtime.models import Stop
from cmms.downtime.services.stops import end_stop, log_stop
from cmms.summaries.breakdowns import queue_breakdowns
from cmms.summaries.issuing import issue_due
from cmms.summaries.models import Mail, Subscription
from cmms.summaries.outbox import send_due
from tests.support.services import MailServer

NOW = datetime(2025, 4, 2, tzinfo=UTC)
pytestmark = pytest.mark.usefixtures("quick_pdf", "machine")


@pytest.fixture
def smtp(settings):
    server = MailServer()
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", server.port
    yield server
    server.stop()


def queue(site, *addresses):
    for address in addresses:
        Subscription.objects.create(site=site, address=address)
    issue_due(NOW)


def test_mail_is_retried_with_growing_pauses_and_the_failure_is_shown(site, smtp, client_as):
    queue(site, "manager@example.com")
    now, pauses = NOW, []
    for _ in range(8):
        send_due(now)
        send_due(now + timedelta(seconds=59))
        retry_at = Mail.objects.get().retry_at
        pauses.append((retry_at - now) // timedelta(minutes=1))
        now = retry_at
    assert pauses == [1, 2, 4, 8, 16, 32, 60, 60]
    manager = client_as("manager")
    assert "refused" in manager.get("/summaries/mail/").text
    assert "could not be sent yet: 1" in manager.get("/summaries/").text

    smtp.start()
    manager.post("/summaries/mail/")
    send_due(NOW)
    send_due(now)
    assert [message["To"] for message in smtp.messages] == ["manager@example.com"]
    assert Mail.objects.get().error == ""


def test_one_refused_address_does_not_hold_up_the_rest(site, smtp):
    queue(site, "nobody@example.com", "manager@example.com")
    smtp.start()
    send_due(NOW)
    assert [message["To"] for message in smtp.messages] == ["manager@example.com"]
    assert Mail.objects.get(sent_at=None).error == "550 No such user"


def test_a_name_cannot_add_a_header_or_markup(site, smtp):
    site.name = "<b>Brno</b>\nBcc: other@example.com"
    site.save()
    queue(site, "manager@example.com")
    smtp.start()
    send_due(NOW)
    (message,) = smtp.messages
    assert message["Bcc"] is None
    assert "&lt;b&gt;Brno" in message.get_body(["html"]).get_content()


def test_news_of_a_breakdown_is_dropped_once_the_machine_runs_again(site, machine, smtp):
    Subscription.objects.create(site=site, address="crew@example.com", breakdowns=True, breakdowns_since=NOW)
    stop = log_stop(Stop(machine=machine, category="repair"), actor=Actor()).stop
    queue_breakdowns(NOW)
    send_due(NOW)
    assert Mail.objects.get().attempts == 1
    end_stop(stop, actor=Actor())
    smtp.start()
    send_due(NOW + timedelta(hours=1))
    assert (smtp.messages, Mail.objects.count()) == ([], 0)


def test_filemail_writes_one_file_for_each_mail(site, settings, tmp_path):
    settings.EMAIL_BACKEND, settings.EMAIL_FILE_PATH = "django.core.mail.backends.filebased.EmailBackend", tmp_path
    addresses = [f"reader{number}@example.com" for number in range(4)]
    queue(site, *addresses)
    send_due(NOW)
    assert [email.message_from_bytes(path.read_bytes())["To"] for path in sorted(tmp_path.iterdir())] == addresses
