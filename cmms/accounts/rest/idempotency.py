"""Lets a client repeat a write whose answer it never got, without doing it twice."""

import hashlib
import json
from collections.abc import Callable
from contextlib import nullcontext
from typing import Any

from django.core.files import File
from django.db import transaction
from django.utils.translation import gettext as _
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.encoders import JSONEncoder

from cmms.accounts.models import IdempotentRequest
from cmms.core.errors import InputError
from cmms.core.rest.errors import Conflict

HEADER = "Idempotency-Key"
LONGEST_KEY = 200


def write_once(handler: Callable[..., Any], atomic: bool, request: Request, *args: Any, **kwargs: Any) -> Any:
    """Run a write in one transaction with the record of its key, so that both are stored or neither."""
    key = request.headers.get(HEADER, "")
    if len(key) > LONGEST_KEY or not key.isprintable():
        raise InputError(_("Use at most %(limit)s printable characters.") % {"limit": LONGEST_KEY}, field=HEADER)
    if not key:
        with transaction.atomic() if atomic else nullcontext():
            return handler(request, *args, **kwargs)
    fingerprint = _fingerprint(request)
    assert request.user.pk  # writes need a signed-in caller
    with transaction.atomic():
        # A retry that races the first attempt waits here, on the unique key, for its outcome.
        record, first = IdempotentRequest.objects.get_or_create(
            user_id=request.user.pk, key=key, defaults={"fingerprint": fingerprint}
        )
        if not first:
            return _replay(record, fingerprint)
        response = handler(request, *args, **kwargs)
        if isinstance(response, Response) and response.status_code < 400:
            record.status, record.body = response.status_code, json.dumps(response.data, cls=JSONEncoder)
            record.save()
        else:
            record.delete()
        return response


def _replay(record: IdempotentRequest, fingerprint: str) -> Response:
    if record.fingerprint != fingerprint:
        raise Conflict({HEADER: [_("This key was already used for a different request.")]})
    return Response(json.loads(record.body), status=record.status, headers={"Idempotent-Replayed": "true"})


def _fingerprint(request: Request) -> str:
    data: Any = request.data
    content = [request.method, request.get_full_path(), dict(data.lists()) if hasattr(data, "lists") else data]
    return hashlib.sha256(json.dumps(content, sort_keys=True, default=_file_digest).encode()).hexdigest()


def _file_digest(file: "File[bytes]") -> str:
    digest = hashlib.sha256()
    for chunk in file.chunks():
        digest.update(chunk)
    file.seek(0)
    return digest.hexdigest()
