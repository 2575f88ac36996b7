"""Issuing summaries, on schedule and on request."""

from dataclasses import replace
from datetime import date, datetime, timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from cmms.accounts.access import Can
from cmms.accounts.models import User
from cmms.core.audit import Actor
from cmms.core.errors import InputError
from cmms.core.storage import exclusive
from cmms.core.sweeps import ItemErrors
from cmms.jobs.queue import enqueue
from cmms.jobs.work import Work
from cmms.plant.models import Site
from cmms.reports.formats import FORMATS
from cmms.reports.options import ReportOptions
from cmms.reports.periods import Period
from cmms.summaries.jobs import REISSUES, due_subscriptions
from cmms.summaries.models import IssueRequest, Mail, Subscription, Summary
from cmms.summaries.outbox import queue_mail
from cmms.summaries.subscriptions import may_receive

__all__ = ["issue", "issue_due", "issue_requested", "issue_scheduled", "request_issue", "versions"]

# Unique keys already keep runners from doubling anything. The lock spares them from each setting the same PDF.
_LOCK = "issuing"


def versions(site: Site, period: Period, language: str) -> QuerySet[Summary]:
    """Newest first."""
    return Summary.objects.filter(site=site, period=str(period), language=language).defer(*Summary.FILES)


def issue(site: Site, period: Period, language: str, now: datetime, *, requested_by: User | None = None) -> Summary:
    """Store the next version. It takes seconds, so call it outside a transaction."""
    from cmms.reports.brief import brief_document
    from cmms.reports.brief.losses import headline
    from cmms.reports.from_database import stored_report
    from cmms.reports.terms import period_title
    from cmms.summaries.basis import basis_of
    from cmms.summaries.content import content_from_document
    from cmms.summaries.stored_document import to_store

    latest = versions(site, period, language).first()
    with translation.override(language), timezone.override(site.zone):
        report = stored_report(site, ReportOptions(period, as_of=now, depth=FORMATS["pdf"].depth, brief=True))
        document, full = brief_document(report), replace(report, brief=False)
        content = content_from_document(document, headline(report))
        subject = f"{site.name}, {period_title(period)}: {content['headline']}"
        pdf = FORMATS["pdf"].render(report)
        full_pdf, workbook = FORMATS["pdf"].render(full), FORMATS["xlsx"].render(full)
    return Summary.objects.create(
        site=site,
        period=str(period),
        language=language,
        version=latest.version + 1 if latest else 1,
        requested_by=requested_by,
        last_day=period.last_day,
        issued_at=now,
        subject=subject,
        content=content,
        basis=basis_of(report),
        document=to_store(document),
        pdf=pdf,
        full_pdf=full_pdf,
        workbook=workbook,
    )


def issue_scheduled(work: Work) -> None:
    issue_due(work.now, work.site)


def issue_due(now: datetime, site: Site | None = None) -> None:
    """Bring every subscription, or those of one site, up to the present, month by month."""
    with exclusive(_LOCK), ItemErrors() as errors:
        for subscription in due_subscriptions(now):
            if site in (None, subscription.site):
                with errors.catch(f"subscription of {subscription}"):
                    _catch_up(subscription, now)


def _catch_up(subscription: Subscription, now: datetime) -> None:
    row = Subscription.objects.filter(pk=subscription.pk)
    if subscription.next_month is None:
        last_complete = _month_before(now.astimezone(subscription.site.zone).date())
        row.filter(next_month=None).update(first_month=last_complete, next_month=last_complete)
    while (current := row.select_related("site", "user").first()) and (month := current.next_month):
        if current.due_at(month) > now:
            return
        wanted = _periods(current, month) if may_receive(current, Can.VIEW_REPORTS) else []
        summaries = [_up_to_date(current.site, period, current.language, now) for period in wanted]
        # Moving on and queueing are one transaction, so a month is neither skipped nor doubled.
        with transaction.atomic():
            if row.filter(next_month=month).update(next_month=(month + timedelta(days=31)).replace(day=1)):
                for summary in summaries:
                    _queue(summary, current, now)


def _month_before(day: date) -> date:
    return (day.replace(day=1) - timedelta(days=1)).replace(day=1)


def _periods(subscription: Subscription, month: date) -> list[Period]:
    """A new subscription begins with one summary, also in January."""
    periods = [Period.month(month.year, month.month)] if subscription.monthly else []
    if subscription.yearly and month.month == 12 and not (periods and month == subscription.first_month):
        periods.append(Period.year(month.year))
    return periods


def _up_to_date(site: Site, period: Period, language: str, now: datetime) -> Summary:
    """Whoever gets theirs later in the month gets the same one, unless the log has changed since."""
    from cmms.summaries.basis import has_changed

    latest = versions(site, period, language).first()
    return latest if latest and not has_changed(latest, now) else issue(site, period, language, now)


def _queue(summary: Summary, subscription: Subscription, now: datetime, *, correction: bool = False) -> None:
    topic, subject = f"summary {summary.site_id} {summary.period}", summary.subject
    if correction:
        with translation.override(summary.language):
            topic, subject = f"{topic} {summary.pk}", _("Corrected: %(subject)s") % {"subject": subject}
    mail = Mail(site_id=subscription.site_id, address=subscription.recipient, language=subscription.language)
    mail.subject, mail.summary, mail.queued_at = subject, summary, now
    mail.with_full_report, mail.with_workbook = subscription.full_report, subscription.workbook
    queue_mail(mail, topic)


@transaction.atomic
def request_issue(site: Site, period: Period, language: str, *, send: bool = False, user: User | None) -> IssueRequest:
    """Ask for a summary, or for a new version of one. Asking again before it is made changes nothing."""
    if not (period.is_month or period.is_year):
        raise InputError(_("A summary is of a whole month or year, such as 2025-03 or 2025."), field="period")
    if period.last_day >= site.today():
        raise InputError(_("This period is not over yet."), field="period")
    if language not in dict(settings.LANGUAGES):
        raise InputError(_("There is no such language."), field="language")
    values = {"send": send, "requested_by": user, "error": ""}
    request = IssueRequest.objects.update_or_create(values, site=site, period=str(period), language=language)[0]
    enqueue(REISSUES, site.pk, {"request": request.pk}, actor=Actor(user))
    return request


def issue_requested(work: Work) -> None:
    with exclusive(_LOCK):
        if request := IssueRequest.objects.filter(pk=work.arguments["request"], error="").first():
            _fulfil(request, work.now)


def _fulfil(request: IssueRequest, now: datetime) -> None:
    summary = issue(request.site, request.days, request.language, now, requested_by=request.requested_by)
    kind = "yearly" if request.days.is_year else "monthly"
    subscribers = Subscription.objects.filter(site=request.site, language=request.language, **{kind: True})
    with transaction.atomic():
        IssueRequest.objects.filter(pk=request.pk).delete()
        for subscription in subscribers.select_related("user") if request.send else ():
            if may_receive(subscription, Can.VIEW_REPORTS):
                earlier = Mail.objects.filter(
                    summary__in=versions(request.site, request.days, request.language),
                    address__iexact=subscription.recipient,
                )
                _queue(summary, subscription, now, correction=earlier.exists())
