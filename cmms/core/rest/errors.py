from typing import Any

from django.conf import settings
from django.core.exceptions import RequestDataTooBig
from django.core.exceptions import ValidationError as DjangoValidationError
from django.db import DataError, IntegrityError
from django.utils.translation import gettext as _
from rest_framework import exceptions, views
from rest_framework.fields import get_error_detail
from rest_framework.response import Response

from cmms.core.errors import InputError
from cmms.core.web.forms import database_refusal

_NO_FIELD = "non_field_errors"


class Conflict(exceptions.APIException):
    status_code = 409


def handle_exception(error: Exception, context: dict[str, Any]) -> Response | None:
    """Answer every refusal by a service or the database with {field: [message]}."""
    if isinstance(error, InputError):
        error = exceptions.ValidationError({error.field or _NO_FIELD: [str(error)]})
    elif isinstance(error, DjangoValidationError):
        detail: Any = get_error_detail(error)
        fields = detail if isinstance(detail, dict) else {_NO_FIELD: detail}
        error = exceptions.ValidationError({_NO_FIELD if k == "__all__" else k: v for k, v in fields.items()})
    elif isinstance(error, IntegrityError):
        error = Conflict(database_refusal(error))
    elif isinstance(error, DataError | OverflowError):
        error = exceptions.ValidationError({_NO_FIELD: [_("A value is outside the range that can be stored.")]})
    elif isinstance(error, RequestDataTooBig):
        limit = settings.DATA_UPLOAD_MAX_MEMORY_SIZE // 2**20
        error = exceptions.ParseError(_("The server accepts at most %(limit)s MB at once.") % {"limit": limit})
    return views.exception_handler(error, context)
