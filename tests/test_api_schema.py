"""The whole API against its schema. For a deep run: CMMS_FUZZ_EXAMPLES=100 pytest tests/test_api_schema.py"""

import io
import json
import os
import re

import pytest
import schemathesis
from django.apps import apps
from django.core.management import call_command
from django.core.signals import request_finished, request_started
from django.db import close_old_connections, transaction
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode

from cmms.accounts.tokens import issue_token
from cmms.config.wsgi import application
from tests.support.access import APPS, rows_of

EXAMPLES = int(os.environ.get("CMMS_FUZZ_EXAMPLES", "3"))


@pytest.fixture(scope="module")
def schema():
    """`cmms spectacular`, which must have no warning and give valid OpenAPI."""
    printed = io.StringIO()
    call_command("spectacular", "--fail-on-warn", "--validate", "--format", "openapi-json", stdout=printed)
    loaded = schemathesis.openapi.from_dict(json.loads(printed.getvalue()))
    loaded.app = application
    return loaded


@pytest.fixture
def _one_connection():
    """Keep the test's transaction open across requests, as Django's own test client does."""
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    yield
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)


def with_real_ids(value, real_ids):
    """Random ids would all be refused at the door, so those named after a model become a stored row's."""
    if isinstance(value, list):
        return [with_real_ids(item, real_ids) for item in value]
    if not isinstance(value, dict):
        return value
    return {
        key: real_ids[key] if key in real_ids and type(item) is int else with_real_ids(item, real_ids)
        for key, item in value.items()
    }


def operations_at(schema, paths):
    """Each operation whose path is one of `paths`, with the values that its parameters have there."""
    for result in schema.get_all_operations():
        operation = result.ok()
        pattern = re.sub(r"\{(\w+)\}", r"(?P<\1>[^/]+)", operation.path.replace("{id}", "(?P<id>[0-9]+)"))
        if match := next(filter(None, (re.fullmatch(pattern, path) for path in paths)), None):
            yield operation, match.groupdict()


@pytest.mark.usefixtures("_one_connection")
@pytest.mark.parametrize("app", APPS)
def test_no_request_that_schemathesis_makes_gets_a_server_error(app, schema, site, machine, person):
    paths = [row.path for row in rows_of(app, site, machine) if row.is_api]
    stored = {model._meta.model_name: model._base_manager.first() for model in apps.get_models() if model._meta.managed}
    real_ids = {name: row.pk for name, row in stored.items() if row}
    token = {"Authorization": f"Bearer {issue_token(person('owner'), 'test')[1]}"}
    faults = {}

    @settings(max_examples=EXAMPLES, phases=[Phase.generate])
    @given(data=st.data())
    def send(operation, parameters, data):
        case = data.draw(st.one_of([operation.as_strategy(generation_mode=mode) for mode in GenerationMode]))
        case.path_parameters = parameters
        case.body, case.query = with_real_ids(case.body, real_ids), with_real_ids(case.query, real_ids)
        case.headers.pop("Authorization", None)
        with transaction.atomic():
            response = case.call(headers=token)
            transaction.set_rollback(True)
        if response.status_code >= 500 or response.status_code == 401:
            faults[operation.label] = f"{response.status_code} {case.query!r} {case.body!r}"[:500]

    for operation, parameters in operations_at(schema, paths):
        send(operation, parameters)
    assert not faults
