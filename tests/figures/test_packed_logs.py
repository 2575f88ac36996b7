from datetime import timedelta
from random import Random

import pytest
from django.utils import timezone

from cmms.core.audit import Actor
from cmms.downtime.models import Stop
from cmms.downtime.services.reasons import save_reason
from cmms.downtime.services.stops import correct_stop, log_stop, void_stop
from cmms.figures.freshness import current_packs
from cmms.figures.packed_logs import packed_record
from cmms.figures.refresh import refresh_due
from cmms.reports.from_database import stored_record


def columns(record):
    return {name: column.tolist() for name, column in vars(record.log).items()}


def test_a_log_that_is_packed_anew_from_an_edit_on_is_the_stored_one(machine):
    now, dice = timezone.now().replace(microsecond=0), Random(4)

    def span():
        start = now - timedelta(hours=dice.randrange(1, 12))
        return {"start": start, "end": start + timedelta(minutes=dice.randrange(1, 50))}

    for _ in range(25):
        for _ in range(dice.randrange(1, 3)):
            stops = list(Stop.objects.filter(voided=False))
            if len(stops) < 3 or dice.random() < 0.4:
                log_stop(Stop(machine=machine, category=dice.choice(["repair", "standby"]), **span()), actor=Actor())
            elif dice.random() < 0.3:
                void_stop(dice.choice(stops), actor=Actor())
            else:
                correct_stop(dice.choice(stops), span(), actor=Actor())
        refresh_due(now)
        assert current_packs(now).exists()
        assert columns(packed_record(machine, now)) == columns(stored_record(machine, now))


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
