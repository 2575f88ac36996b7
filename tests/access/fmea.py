from datetime import UTC, datetime

from cmms.downtime.models import Stop
from cmms.fmea.models import FailureClass, FailureMode
from cmms.plant.models import Machine
from tests.support.access import MAINTAINERS, MANAGERS, REPORT_READERS, SIGNED_IN, Row


def rows(site, machine):
    Machine.objects.filter(pk=machine.pk).update(type="Lathe")
    moment = datetime(2025, 1, 8, 9, tzinfo=UTC)
    failed = Stop.objects.create(machine=machine, category="repair", start=moment, end=moment)
    assessed = FailureMode.objects.create(site=site, machine_type="Lathe", component="Chuck", severity=5, detection=5)
    typed, stop, mode = {"pk": machine.pk}, {"pk": failed.pk}, {"pk": assessed.pk}
    classed = {"pk": FailureClass.objects.create(stop=failed, onset="sudden").pk}
    return [
        Row("fmea:types", REPORT_READERS),
        Row("fmea:sheet", REPORT_READERS, kwargs=typed),
        Row("fmea:sheet", REPORT_READERS, kwargs=typed, query="export=csv"),
        Row("fmea:mode_add", MANAGERS, kwargs=typed),
        *(Row(f"fmea:{name}", MANAGERS, kwargs=mode) for name in ("mode", "action", "mode_delete")),
        Row("fmea:classify", MAINTAINERS, kwargs=stop),
        Row("api:failure-classes-list", SIGNED_IN, MAINTAINERS),
        Row("api:failure-classes-detail", SIGNED_IN, kwargs=classed),
        Row("api:failure-classes-history", SIGNED_IN, kwargs=classed),
        Row("api:failure-modes-list", REPORT_READERS, MANAGERS),
        Row("api:failure-modes-detail", REPORT_READERS, MANAGERS, mode),
        Row("api:failure-modes-history", REPORT_READERS, kwargs=mode),
        Row("api:failure-modes-raise-action", None, MANAGERS, mode),
        Row("api:fmea-sheets-detail", REPORT_READERS, kwargs=typed),
        Row("api:known-causes-detail", MAINTAINERS, kwargs=stop),
    ]
