from tests.support.access import ADMINISTRATORS, PUBLIC, Row


def rows(site, machine):
    return [Row("operations:health", PUBLIC), Row("operations:status", ADMINISTRATORS, shared=True)]
