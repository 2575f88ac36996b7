from tests.support.access import REPORT_READERS, Row


def rows(site, machine):
    return [Row("api:figures-list", REPORT_READERS, query="period=2025-03")]
