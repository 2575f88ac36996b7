from datetime import timedelta

import pytest
from django.utils import timezone

from cmms.core.audit import Actor
from cmms.downtime.models import Stop
from cmms.downtime.services.reasons import save_reason
from cmms.figures.freshness import current_packs
from cmms.figures.packed_logs import packed_record
from cmms.figures.refresh import refresh_due
from cmms.reports.from_database import stored_record


def columns(record):
    return {name: column.tolist() for name, column in vars(record.log).items()}


@pytest.mark.parametrize("count", [0, 4])
def test_a_packed_log_is_the_stored_one_until_a_write_changes_that(machine, count):
    now, reason = timezone.now(), machine.site.reasons.create(category="repair", name="Ložisko")
    kinds = [
        {"category": "repair", "reason": reason, "component": machine.components.create(name="Ložisko")},
        {"category": "tool", "tool": machine.tools.create(name="Drill"), "tool_replaced": False, "estimated": True},
        {"category": "maintenance", "renews": True},
        {"category": "repair", "end": None, "repair_start": now - timedelta(microseconds=7)},
    ]
    for hours, kind in zip(range(count, 0, -1), kinds, strict=False):
        start = now - timedelta(hours=hours)
        Stop.objects.create(machine=machine, **{"start": start, "end": start + timedelta(minutes=9)} | kind)
    refresh_due(now)
    assert current_packs(now + timedelta(days=9)).exists()
    assert columns(packed_record(machine, now)) == columns(stored_record(machine, now))

    reason.name = "Bearing"
    save_reason(reason, actor=Actor())
    assert packed_record(machine, now).log.reason.tolist() == ["Bearing", "", "", ""][:count]
