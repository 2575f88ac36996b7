"""A simulated plant of any size, written straight into the tables. Import it after django.setup()."""

from datetime import date, time

import numpy as np
from django.db import connection, transaction
from django.utils import timezone

from cmms.core.audit import Actor
from cmms.downtime.models import Reason, Stop
from cmms.plant.models import Calendar, Component, Machine, Site
from cmms.plant.services.calendars import save_calendar
from reliability import shifts
from reliability.clock import MINUTE, instant, midnight, to_datetime

_REASONS = {"repair": 8, "maintenance": 3, "standby": 4, "tool": 2}
_COMPONENTS = ("Spindle", "Hydraulics", "Control", "Conveyor")


@transaction.atomic
def build_plant(name, *, machines, years=10, stops_per_machine=2000):
    """Three weekday shifts, up to the present. About half of the stops are breakdowns."""
    if connection.vendor == "sqlite":  # the default 2 MB would be written out again and again within the transaction
        connection.cursor().execute("PRAGMA cache_size=-400000")
    random, now = np.random.default_rng(machines), timezone.now()
    site = Site.objects.create(name=name, timezone="Europe/Prague", holidays="CZ")
    calendar = Calendar(site=site, name="Three shifts")
    three = tuple(
        shifts.Shift(label, frozenset(range(5)), time(hour), time((hour + 8) % 24))
        for label, hour in (("Morning", 6), ("Afternoon", 14), ("Night", 22))
    )
    save_calendar(calendar, shifts.Calendar((shifts.Pattern(three),)), actor=Actor(via="bench"))
    reasons = [
        Reason.objects.create(site=site, category=category, name=f"{category} {number}")
        for category, count in _REASONS.items()
        for number in range(count)
    ]
    since = date(now.year - years, now.month, 1)
    first, last = midnight(since, site.zone) // MINUTE, instant(now) // MINUTE - 24 * 60
    for number in range(machines):
        machine = Machine.objects.create(site=site, code=f"M{number:03}", calendar=calendar, since=since)
        parts = [Component.objects.create(machine=machine, name=part).pk for part in _COMPONENTS]
        starts = np.sort(random.integers(first, last, stops_per_machine))
        ends = starts + np.minimum(random.lognormal(4, 1, stops_per_machine), 24 * 60).astype(int) + 1
        chosen = [reasons[index] for index in random.integers(len(reasons), size=stops_per_machine)]
        _insert(
            Stop(machine=machine, category="repair", start=now),
            [
                (reason.category, start, end, reason.pk, parts[start % 4] if reason.category == "repair" else None)
                for reason, start, end in zip(chosen, starts.tolist(), ends.tolist(), strict=True)
            ],
        )
    return site


def _insert(pattern, stops):
    """Building a million model instances would take longer than all that is measured."""
    own = ["category", "start", "end", "reason_id", "component_id"]
    shared = [field for field in Stop._meta.concrete_fields if not field.primary_key and field.column not in own]
    constants = [field.get_db_prep_save(field.pre_save(pattern, True), connection) for field in shared]
    columns = [connection.ops.quote_name(name) for name in (*own, *(field.column for field in shared))]

    def moment(minute):
        return connection.ops.adapt_datetimefield_value(to_datetime(minute * MINUTE))

    with connection.cursor() as cursor:
        cursor.executemany(
            f"INSERT INTO {Stop._meta.db_table} ({', '.join(columns)}) VALUES ({', '.join(['%s'] * len(columns))})",
            [(category, moment(start), moment(end), *labels, *constants) for category, start, end, *labels in stops],
        )
