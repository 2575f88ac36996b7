"""What every endpoint inherits, shown on machines and calendars."""

import io
import re
from concurrent.futures import ThreadPoolExecutor
from datetime import date, timedelta

import pytest
from django.core.management import call_command
from django.db import connection
from django.utils import timezone
from rest_framework.test import APIClient

from cmms.accounts.models import ApiToken, IdempotentRequest
from cmms.accounts.sweeps import forget_expired
from cmms.plant.models import Machine

MACHINES = "/api/v1/machines/"
KEY = {"Idempotency-Key": "gateway-17"}


def with_token(secret):
    return APIClient(headers={"Authorization": f"Bearer {secret}"})


def test_a_token_is_shown_once_stored_as_a_hash_and_dead_once_revoked(client_as):
    client = client_as("manager")
    secret = re.search(r"wb_[\w-]+", client.post("/profile/tokens/new/", {"name": "Gateway"}).text)[0]
    assert secret not in str(ApiToken.objects.values()[0]) + client.get("/profile/").text
    assert with_token(secret).get("/api/v1/me/").data["username"] == "manager"
    client.post(f"/profile/tokens/{ApiToken.objects.get().pk}/revoke/")
    assert with_token(secret).get("/api/v1/me/").status_code == 401


def test_a_read_only_token_cannot_write_and_an_expired_one_cannot_read(site, person):
    printed = io.StringIO()
    call_command("create_token", person("manager").username, "--read-only", stdout=printed)
    api = with_token(printed.getvalue().strip())
    assert (api.get(MACHINES).status_code, api.post(MACHINES, {"site": site.pk, "code": "A"}).status_code) == (200, 403)
    ApiToken.objects.update(expires=date(2020, 1, 1))
    assert api.get(MACHINES).status_code == 401


def test_a_retry_gets_the_first_answer_and_a_different_request_is_refused(site, api_as):
    api, body = api_as("manager"), {"site": site.pk, "code": "A"}
    first, retry = (api.post(MACHINES, body, headers=KEY) for _ in range(2))
    assert (retry.status_code, retry.json(), retry["Idempotent-Replayed"]) == (201, first.json(), "true")
    assert api.post(MACHINES, body | {"code": "B"}, headers=KEY).status_code == 409
    assert Machine.objects.count() == 1


def test_a_key_is_not_used_up_by_a_refused_request_or_by_somebody_else(site, api_as):
    assert api_as("manager").post(MACHINES, {"site": site.pk}, headers=KEY).status_code == 400
    assert api_as("manager").post(MACHINES, {"site": site.pk, "code": "A"}, headers=KEY).status_code == 201
    assert api_as("owner").post(MACHINES, {"site": site.pk, "code": "B"}, headers=KEY).status_code == 201


def test_retries_that_race_write_once(transactional_db, site, api_as):
    def post(api):
        try:
            response = api.post(MACHINES, {"site": site.pk, "code": "A"}, headers=KEY)
            return response.status_code, response.json().get("id")
        finally:
            connection.close()

    with ThreadPoolExecutor(6) as pool:
        answers = set(pool.map(post, [api_as("manager") for _ in range(6)]))
    assert answers == {(201, Machine.objects.get().pk)}


def test_keys_are_kept_for_a_week(person):
    for days in (6, 8):
        row = IdempotentRequest.objects.create(user=person("manager"), key=str(days))
        IdempotentRequest.objects.filter(pk=row.pk).update(created_at=timezone.now() - timedelta(days=days))
    forget_expired(timezone.now() + timedelta(days=30))
    assert [row.key for row in IdempotentRequest.objects.all()] == ["6"]


@pytest.mark.parametrize(
    ("member", "field"),
    [
        (r'"name": "a\u0000b"', "name"),
        (r'"name": "\ud800"', "name"),
        ('"name": ' + "[" * 50 + "]" * 50, "name"),
        ('"name": ' + "[" * 100_000 + "]" * 100_000, "detail"),
        ('"calendar": 99999999999999999999999', "calendar"),
        ('"calendar": "99999999999999999999999"', "calendar"),
        ('"calendar": 1.5', "calendar"),
        ('"calendar": {"id": 1}', "calendar"),
        ('"since": "0001-01-01"', "since"),
        ('"failure_cost": 1e999', "failure_cost"),
        ('"failure_cost": "NaN"', "failure_cost"),
        ('"failure_cost": NaN', "detail"),
        ('"failure_cost": -1', "failure_cost"),
        ('"snice": "2025-01-01"', "snice"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_json_gets_a_400_that_names_the_field(site, api_as, member, field):
    body = f'{{"site": {site.pk}, "code": "A", {member}}}'
    response = api_as("manager").post(MACHINES, body, content_type="application/json")
    assert (response.status_code, list(response.json())) == (400, [field])


@pytest.mark.parametrize(
    "query", ["search=%00", "site=x", f"site={10**30}", "page=0", "page_size=1001", "ordering=site__people__password"]
)
def test_a_bad_query_gets_a_400_that_names_the_parameter(api_as, query):
    response = api_as("manager").get(f"{MACHINES}?{query}")
    assert (response.status_code, list(response.json())) == (400, [query.partition("=")[0]])


def test_a_time_without_an_offset_is_refused_rather_than_read_as_utc(site, api_as):
    extra = [{"start": "2025-06-14T08:00:00", "end": "2025-06-14T12:00:00+02:00"}]
    response = api_as("manager").post("/api/v1/calendars/", {"site": site.pk, "name": "A", "extra": extra})
    assert "with its offset" in response.text
    assert "start" in response.text


def test_another_sites_rows_cannot_be_named_in_a_body_or_a_filter(other_machine, api_as):
    api = api_as("manager")
    assert list(api.post(MACHINES, {"site": other_machine.site_id, "code": "A"}).data) == ["site"]
    assert list(api.get("/api/v1/tools/", {"machine": other_machine.pk}).data) == ["machine"]


def test_a_write_that_fails_halfway_leaves_nothing(site, api_as):
    twice = [{"valid_from": "2025-01-01", "calendar": None}] * 2
    response = api_as("manager").post(MACHINES, {"site": site.pk, "code": "A", "calendar_changes": twice})
    assert (response.status_code, Machine.objects.count()) == (400, 0)


def test_a_post_without_the_final_slash_is_redirected_as_a_post(site, api_as):
    response = api_as("manager").post(MACHINES.rstrip("/"), {"site": site.pk, "code": "A"})
    assert (response.status_code, response.url) == (308, MACHINES)


@pytest.mark.parametrize(("typed", "status"), [("2025-03-01T08:00", 400), ("2025-03-01T08:00+01:00", 200)])
def test_a_time_in_a_filter_needs_its_offset_too(api_as, typed, status):
    assert api_as("manager").get("/api/v1/readings/", {"since": typed}).status_code == status


def test_no_token_is_made_that_has_already_expired(client_as):
    refused = client_as("manager").post("/profile/tokens/new/", {"name": "Gateway", "expires": "2020-01-01"})
    assert ("already past" in refused.text, ApiToken.objects.exists()) == (True, False)
