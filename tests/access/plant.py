from datetime import date

from cmms.plant.models import CalendarChange, Component, Tool
from tests.support.access import MANAGERS, REPORT_READERS, SIGNED_IN, Row


def rows(site, machine):
    one_machine = {"pk": machine.pk}
    change = CalendarChange.objects.create(machine=machine, valid_from=date(2025, 6, 1))
    table = [
        Row("plant:start", SIGNED_IN, status=302),
        Row("plant:machines", SIGNED_IN),
        Row("plant:machines", SIGNED_IN, query="export=csv"),
        Row("plant:machine", SIGNED_IN, kwargs=one_machine),
        Row("plant:machine_add", MANAGERS),
        Row("plant:machine_edit", MANAGERS, kwargs=one_machine),
        Row("plant:machine_retire", MANAGERS, kwargs=one_machine),
        Row("plant:machine_delete", MANAGERS, kwargs=one_machine),
        Row("plant:calendar_change_add", MANAGERS, kwargs=one_machine),
        Row("plant:calendar_change_delete", MANAGERS, kwargs={"pk": change.pk}),
        Row("api:machines-list", SIGNED_IN, MANAGERS),
        Row("api:machines-detail", SIGNED_IN, MANAGERS, one_machine),
        Row("api:machines-history", REPORT_READERS, kwargs=one_machine),
    ]
    for name, kind in (("component", Component), ("tool", Tool)):
        part = {"pk": kind.objects.create(machine=machine, name=machine.code).pk}
        table += [
            Row(f"plant:{name}_add", MANAGERS, kwargs=one_machine),
            Row(f"plant:{name}_edit", MANAGERS, kwargs=part),
            Row(f"plant:{name}_delete", MANAGERS, kwargs=part),
            Row(f"api:{name}s-list", SIGNED_IN, MANAGERS),
            Row(f"api:{name}s-detail", SIGNED_IN, MANAGERS, part),
            Row(f"api:{name}s-history", SIGNED_IN, kwargs=part),
        ]
    return table
