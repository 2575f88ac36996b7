"""The alerts of the demo's last hours. The history before them is no news, so the services raised none."""

from cmms.alerts.dispatch import dispatch
from cmms.alerts.reactions import order_saved, stop_saved
from cmms.core.audit import Actor
from cmms.demo.shop import Shop
from cmms.downtime.models import Stop
from cmms.work.models import ACTIVE, WorkOrder


def populate(shop: Shop) -> None:
    for order in WorkOrder.objects.filter(machine__site=shop.site, status__in=ACTIVE, plan=None, due__gte=shop.today):
        order_saved(order, before=None, actor=Actor(order.created_by))
    for stop in Stop.objects.filter(machine__site=shop.site, end=None):
        stop_saved(stop, before=None, actor=Actor(stop.logged_by))
    dispatch(shop.now)
