import pytest
from django.core.exceptions import ValidationError
from django.db import DataError, IntegrityError
from django.db.models import ProtectedError

from cmms.core.rest.errors import handle_exception


@pytest.mark.parametrize(
    ("error", "status", "key", "words"),
    [
        (ValidationError({"code": "Taken."}), 400, "code", "Taken."),
        (ValidationError({"__all__": "Both."}), 400, "non_field_errors", "Both."),
        (ValidationError("No."), 400, "non_field_errors", "No."),
        (DataError("value too long"), 400, "non_field_errors", "outside the range"),
        (IntegrityError("UNIQUE constraint failed"), 409, "detail", "already stored"),
        (ProtectedError("protected", set()), 409, "detail", "other records refer"),
    ],
)
def test_a_refusal_by_a_model_or_the_database_is_a_sentence(db, error, status, key, words):
    answer = handle_exception(error, {})
    assert (answer.status_code, list(answer.data)) == (status, [key])
    assert words in str(answer.data[key])


@pytest.mark.parametrize(
    ("body", "words"), [('"text"', "JSON object"), (f'"{"a" * 2000}"', "at most")], ids=["text", "long"]
)
def test_a_body_that_is_no_object_or_too_long_is_refused(site, api_as, settings, body, words):
    settings.DATA_UPLOAD_MAX_MEMORY_SIZE = 1000
    answer = api_as("manager").post("/api/v1/reasons/", body, content_type="application/json")
    assert (answer.status_code, words in answer.json()["detail"]) == (400, True)
