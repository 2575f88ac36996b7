from tests.support.access import PUBLIC, SIGNED_IN, Row


def rows(site, machine):
    return [
        Row("accounts:sign_in", PUBLIC),
        Row("accounts:sign_out", None, PUBLIC),
        Row("accounts:language", None, PUBLIC),
        Row("accounts:choose_site", None, SIGNED_IN, {"pk": site.pk}),
        Row("api:schema", PUBLIC),
        Row("api:docs", PUBLIC),
    ]
