from datetime import datetime, timedelta

import pytest

from cmms.downtime.models import Reason, Stop


@pytest.fixture
def stop():
    """stop(machine, "2025-02-03 08:00", 2) stores a breakdown of two hours. Its reason and parts go by name."""

    def store(machine, start, hours=1, category="repair", reason="", component="", tool="", **fields):
        begins = datetime.fromisoformat(start).replace(tzinfo=machine.site.zone)
        if reason:
            fields["reason"] = Reason.objects.get_or_create(site=machine.site, category=category, name=reason)[0]
        if component:
            fields["component"] = machine.components.get_or_create(name=component)[0]
        if tool:
            fields["tool"] = machine.tools.get_or_create(name=tool)[0]
        ends = begins + timedelta(hours=hours)
        return Stop.objects.create(machine=machine, category=category, start=begins, end=ends, **fields)

    return store


@pytest.fixture
def worsening(site, machine, stop):
    """R5 fails twice in January 2025 and 25 times in February, for an hour. R6 fails 3 and 4 times, for ten hours."""
    steady = site.machines.create(code="R6", since=machine.since)
    for each, counts, hours in ((machine, (2, 25), 1), (steady, (3, 4), 10)):
        for month, count in enumerate(counts, 1):
            for day in range(1, count + 1):
                stop(
                    each, f"2025-{month:02}-{day:02} 08:00", hours, reason=f"Fault of {each.code}", component="Spindle"
                )
    return machine, steady
