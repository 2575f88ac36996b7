from collections.abc import Mapping
from typing import IO, Any

from django.conf import settings
from django.core.exceptions import RequestDataTooBig
from django.utils.translation import gettext as _
from rest_framework import parsers
from rest_framework.exceptions import ParseError, ValidationError

from cmms.core.limits import LARGEST_INTEGER

_DEEPEST = 32


class JSONParser(parsers.JSONParser):
    """Refuses JSON that a database cannot store, naming the field."""

    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> Any:
        length = int((parser_context or {})["request"].META.get("CONTENT_LENGTH") or 0)
        if length > settings.DATA_UPLOAD_MAX_MEMORY_SIZE:
            raise RequestDataTooBig  # Only later releases of the REST framework do so themselves.
        try:
            data = super().parse(stream, media_type, parser_context)
        except RecursionError as error:
            raise ParseError(_too_deep()) from error
        if not isinstance(data, dict | list):
            raise ParseError(_("Send a JSON object."))
        _check(data, ())
        return data


def _check(value: object, path: tuple[str, ...]) -> None:
    if problem := _too_deep() if len(path) > _DEEPEST else _problem(value):
        field = path[0] if len(path) > _DEEPEST else ".".join(path)
        raise ValidationError({field or "non_field_errors": [problem]})
    if isinstance(value, dict):
        for key, item in value.items():
            _check(key, path)
            _check(item, (*path, key))
    elif isinstance(value, list):
        for index, item in enumerate(value):
            _check(item, (*path, str(index)))


def _problem(value: object) -> str | None:
    if isinstance(value, int | float) and abs(value) > LARGEST_INTEGER:
        return _("This number is too large.")
    if isinstance(value, str):
        if "\0" in value:
            return _("Null characters are not allowed.")
        try:
            value.encode()
        except UnicodeEncodeError:
            return _("The text is not valid Unicode.")
    return None


def _too_deep() -> str:
    return _("JSON may be nested at most %(limit)s levels deep.") % {"limit": _DEEPEST}
