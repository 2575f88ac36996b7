"""The demo's subscriptions. The background jobs then issue the last two months, so the demo starts without waiting."""

from datetime import timedelta

from django.utils.translation import get_language

from cmms.accounts.models import Role
from cmms.demo.shop import Shop
from cmms.summaries.models import Subscription
from cmms.summaries.subscriptions import save_subscription


def populate(shop: Shop) -> None:
    this_month = shop.today.replace(day=1)
    first_month = (this_month - timedelta(days=45)).replace(day=1)
    subscription = Subscription(
        site=shop.site, user=shop.people[Role.MANAGER], first_month=first_month, next_month=first_month
    )
    subscription.language = get_language() or "en"
    save_subscription(subscription, actor=shop.actor)
