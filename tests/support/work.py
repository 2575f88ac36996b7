"""Shorthands for tests of work orders, plans and parts."""

import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, date, datetime
from decimal import Decimal
from zoneinfo import ZoneInfo

from django.db import connection

from cmms.core.audit import Actor
from cmms.core.errors import InputError
from cmms.downtime.models import Stop
from cmms.parts.models import Part
from cmms.parts.services import count_stock, save_part
from cmms.work.models import Plan, WorkOrder
from cmms.work.planning.schedule import falling_due
from cmms.work.services.orders import create_order
from cmms.work.services.plans import save_plan
from cmms.work.services.progress import finish_order

NOBODY = Actor(via="test")


def prague(text):
    return datetime.fromisoformat(text).replace(tzinfo=ZoneInfo("Europe/Prague")).astimezone(UTC)


def new_order(machine, title="Mend it", steps=(), **values):
    return create_order(WorkOrder(machine=machine, title=title, **values), actor=NOBODY, steps=steps)


def new_plan(machine, name="Oil change", **values):
    """Its orders are left to the scheduler."""
    return save_plan(Plan(machine=machine, name=name, **values), actor=NOBODY, review=False)


def new_part(site, stock, code="BRG-1", at=None, **values):
    part = save_part(Part(site=site, code=code, name="Bearing", **values), actor=NOBODY)
    return count_stock(part, Decimal(stock), actor=NOBODY, at=at).part


def new_stop(machine, start, end=None, category="repair", **values):
    return Stop.objects.create(
        machine=machine, category=category, start=prague(start), end=end and prague(end), **values
    )


def at_once(*calls):
    """Run each in its own thread and connection. Returns what each gave, or the InputError that it raised."""
    ready = threading.Barrier(len(calls))

    def run(call):
        try:
            ready.wait()
            return call()
        except InputError as error:
            return error
        finally:
            connection.close()

    with ThreadPoolExecutor(len(calls)) as pool:
        return list(pool.map(run, calls))


def dates(until, now):
    """What all plans have falling due."""
    return [str(due.day) for due in falling_due(Plan.objects.all(), date.fromisoformat(until), now)]


def open_dates():
    return [str(order.due) for order in WorkOrder.objects.filter(closed_at=None)]


def finish():
    """The one open order."""
    return finish_order(WorkOrder.objects.get(closed_at=None), actor=NOBODY)
