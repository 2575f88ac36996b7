from tests.support.access import MANAGERS, REPORT_READERS, Row


def rows(site, machine):
    pages = [f"advice:{name}" for name in ("machine", "parts", "pooled", "evidence")]
    endpoints = [f"api:machine-advice{name}" for name in ("", "-parts", "-pooled", "-evidence")]
    return [
        Row("advice:ranking", REPORT_READERS),
        Row("advice:ranking", REPORT_READERS, query="export=csv"),
        Row("advice:adopt", MANAGERS, kwargs={"pk": machine.pk}),
        Row("advice:costs", MANAGERS, kwargs={"pk": machine.pk}),
        Row("api:advice-list", REPORT_READERS),
        Row("api:figures-list", REPORT_READERS, query="period=2025-03"),
        # A machine without failures has no charts.
        *(
            Row(f"advice:{name}_chart", REPORT_READERS, kwargs={"pk": machine.pk, "chart": "trend"}, status=404)
            for name in ("machine", "pooled", "evidence")
        ),
        *(Row(name, REPORT_READERS, kwargs={"pk": machine.pk}) for name in (*pages, *endpoints)),
    ]
