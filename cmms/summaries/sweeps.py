from datetime import timedelta

from django.conf import settings

from cmms.core.sweeps import Sweep
from cmms.summaries.breakdowns import queue_breakdowns
from cmms.summaries.issuing import due_subscriptions, issue_due, issue_requested
from cmms.summaries.models import IssueRequest
from cmms.summaries.outbox import send_due, unsent

SWEEPS = [
    Sweep("summaries", issue_due, timedelta(seconds=30), lambda now: len(due_subscriptions(now))),
    Sweep("reissues", issue_requested, timedelta(seconds=3), lambda now: IssueRequest.objects.filter(error="").count()),
    Sweep("breakdown mail", queue_breakdowns, timedelta(seconds=5)),
    Sweep("mail", send_due, timedelta(seconds=5), lambda now: unsent().count() if settings.EMAIL_URL else 0),
]
