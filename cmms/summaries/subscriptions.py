"""Who gets which mail."""

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from cmms.accounts.access import Can, allowed, sites_of
from cmms.core.audit import Actor
from cmms.core.errors import InputError
from cmms.core.text import match_key
from cmms.core.writes import check_fields
from cmms.summaries.models import Subscription

__all__ = ["may_receive", "save_subscription"]


@transaction.atomic
def save_subscription(subscription: Subscription, *, actor: Actor) -> Subscription:
    """Check and store a new or changed subscription."""
    subscription.address = subscription.address.strip()
    check_fields(subscription)
    if bool(subscription.user) == bool(subscription.address):
        raise InputError(_("Choose a person or give an address, but not both."), field="address")
    wants_summaries = subscription.monthly or subscription.yearly
    if not may_receive(subscription, Can.VIEW_REPORTS if wants_summaries else Can.VIEW):
        raise InputError(_("This person may not see this site's reports."), field="user")
    if subscription.breakdowns and not subscription.recipient:
        raise InputError(_("This needs an e-mail address in the person's profile."), field="breakdowns")
    twins = Subscription.objects.filter(
        site=subscription.site, user=subscription.user, address_key=match_key(subscription.address)
    )
    if twins.exclude(pk=subscription.pk).exists():
        field = "user" if subscription.user else "address"
        raise InputError(_("This recipient has a subscription already."), field=field)
    subscription.breakdowns_since = (
        (subscription.breakdowns_since or timezone.now()) if subscription.breakdowns else None
    )
    return actor.save(subscription)


def may_receive(subscription: Subscription, permission: Can) -> bool:
    """Mail shows a person no more than the pages would."""
    user = subscription.user
    return user is None or (allowed(user, permission) and sites_of(user).filter(pk=subscription.site_id).exists())
