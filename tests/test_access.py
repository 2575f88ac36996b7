"""The one table of role × URL × status."""

from copy import deepcopy

import pytest
from django.db import transaction
from django.test import Client
from django.urls import reverse
from rest_framework.test import APIClient

from cmms.accounts.models import Role
from cmms.plant.models import Machine
from tests.support.access import APPS, OWNERS, PUBLIC, rows_of
from tests.support.routes import named_views

HIDDEN_CODE = "ONLY-IN-BRNO"


def app_of(name, view):
    """The app whose file must list the URL."""
    if not name.startswith("api:"):
        return name.partition(":")[0]
    package, app, *_ = [*view.__module__.split("."), ""]
    return app if package == "cmms" else "accounts"


def write_methods(row):
    view = row.view
    owner = getattr(view, "cls", None) or getattr(view, "view_class", None)
    if owner is None:
        return ["post"] if row.write else []
    offered = getattr(view, "actions", None) or dir(owner)
    return [
        method
        for method in ("post", "put", "patch", "delete")
        if method in offered and method in owner.http_method_names
    ]


def send(client, method, url):
    """One request that leaves no trace for the next."""
    cookies = deepcopy(client.cookies)
    with transaction.atomic():
        response = getattr(client, method)(url)
        body = b"".join(response.streaming_content) if response.streaming else response.content
        transaction.set_rollback(True)
    client.cookies = cookies
    asks_to_sign_in = response.status_code == 302 and response.url.startswith(reverse("accounts:sign_in") + "?next=")
    return 401 if asks_to_sign_in else response.status_code, body


def faults_of(row, clients, outsider):
    url, writers = row.url, row.write or (frozenset() if row.is_api else row.read)
    checks = [("get", row.read)] if row.read else []
    checks += [(method, row.methods.get(method, writers)) for method in write_methods(row)]
    if not checks:
        yield f"{row.name}: the row checks nothing"
    for method, roles in checks:
        for role, client in clients.items():
            if role in OWNERS and roles != OWNERS:
                continue
            status, _body = send(client, method, url)
            if role not in roles:
                right = status == (403 if role else 401)
            elif method == "get":
                right = status == row.status
            else:  # An empty write may be refused as input, but not as forbidden.
                right = status == 404 if row.status == 404 else status < 401 or status == 409
            if not right:
                yield f"{method.upper()} {url} as {role}: {status}"
        if roles and roles != PUBLIC and not row.shared:
            status, body = send(outsider, method, url)
            if (row.kwargs and status != 404) or status >= 500 or HIDDEN_CODE.encode() in body or b"Brno works" in body:
                yield f"{method.upper()} {url} is not hidden from another site: {status}"


@pytest.mark.parametrize("app", sorted({app_of(name, view) for name, view in named_views()}))
def test_every_url_answers_each_role_as_the_table_says(app, site, other_site, client_as, api_as):
    machine = Machine.objects.create(site=site, code=HIDDEN_CODE, since="2025-01-01")
    machine.refresh_from_db()
    rows = rows_of(app, site, machine) if app in APPS else []
    urls = {name for name, view in named_views() if app_of(name, view) == app}
    unlisted = sorted(urls - {row.name for row in rows})
    assert not unlisted, f"missing from tests/access/{app}.py"

    roles = [*Role, *OWNERS]
    pages = {None: Client(), **{role: client_as(role) for role in roles}}, client_as("administrator", at=other_site)
    api = {None: APIClient(), **{role: api_as(role) for role in roles}}, api_as("administrator", at=other_site)
    faults = [fault for row in rows for fault in faults_of(row, *(api if row.is_api else pages))]
    assert not faults, "\n".join(faults)
