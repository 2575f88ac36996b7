"""The secret addresses of calendar feeds."""

import secrets

from cmms.accounts.models import User
from cmms.work.models import FeedKey


def renew_feed_key(user: User) -> FeedKey:
    """The person's earlier addresses stop working."""
    return FeedKey.objects.update_or_create(user=user, defaults={"key": secrets.token_urlsafe(24)})[0]
