"""Who keeps getting mail, and who does not."""

from datetime import UTC, datetime

import pytest
from django.db import OperationalError
from django.urls import reverse

from cmms.alerts.choices import save_choice, ways_of
from cmms.core.audit import Actor
from cmms.reports.periods import Period
from cmms.summaries import issuing, outbox
from cmms.summaries.models import Mail, Subscription, Summary

NOW = datetime(2025, 4, 2, tzinfo=UTC)


def test_a_reissue_goes_only_to_those_with_an_address_who_may_still_read_it(site, person, monkeypatch):
    files = {"content": {}, "basis": {}, "pdf": b"", "last_day": NOW.date(), "issued_at": NOW}
    summary = Summary.objects.create(site=site, period="2025-03", language="en", version=1, subject="March", **files)
    monkeypatch.setattr(issuing, "issue", lambda *arguments, **options: summary)
    for role, address in (("manager", "manager@example.com"), ("operator", "demoted@example.com"), ("read_only", "")):
        user = person(role)
        user.email = address
        user.save()
        Subscription.objects.create(site=site, user=user)
    issuing._fulfil(issuing.request_issue(site, Period.month(2025, 3), "en", send=True, user=None), NOW)
    assert [mail.address for mail in Mail.objects.all()] == ["manager@example.com"]


def test_a_mail_that_was_taken_is_recorded_as_sent_after_a_locked_spell(site, mailoutbox, monkeypatch):
    outbox.queue_mail(Mail(site=site, address="a@example.com", language="en", subject="Down", queued_at=NOW), "down")
    monkeypatch.setattr(outbox.time, "sleep", lambda seconds: None)
    refusals = [OperationalError("database is locked")] * 3
    update = type(Mail.objects.all()).update

    def locked_at_first(rows, **values):
        if refusals:
            raise refusals.pop()
        return update(rows, **values)

    monkeypatch.setattr(type(Mail.objects.all()), "update", locked_at_first)
    for _sweep in range(2):
        outbox.send_due(NOW, outbox.Lane.ALERTS)
    assert (len(mailoutbox), Mail.objects.get().sent_at) == (1, NOW)


def test_a_subscription_cannot_move_to_another_site(site, other_site, api_as):
    url = reverse("api:subscriptions-detail", args=[Subscription.objects.create(site=site, address="a@example.com").pk])
    answer = api_as("owner").patch(url, {"site": other_site.pk}, "json")
    assert (answer.status_code, Subscription.objects.get().site) == (400, site)


@pytest.mark.parametrize(("way", "subscriptions"), [("mail", 1), ("off", 0)])
def test_a_choice_of_alerts_ends_a_bare_breakdown_subscription_and_never_spreads_it(site, person, way, subscriptions):
    user = person("operator")
    Subscription.objects.create(site=site, user=user, monthly=False, yearly=False, breakdowns=True)
    save_choice(user, {"down": way}, [], actor=Actor())
    user.refresh_from_db()
    assert (Subscription.objects.count(), ways_of(user)["down"]) == (subscriptions, "off")
