"""Remembering how a file was read, for the next one with the same headers."""

from hashlib import sha256
from typing import Any

from cmms.core.sheets.words import fold
from cmms.exchange.models import SavedMapping
from cmms.plant.models import Site

# The sheet, the encoding and the one machine belong to a single file.
_REMEMBERED = ("columns", "categories", "where", "date_order", "duration_unit", "decimal")


def remember(site: Site, headers: list[str], options: dict[str, Any]) -> None:
    kept = {name: options[name] for name in _REMEMBERED if options.get(name)}
    SavedMapping.objects.update_or_create(site=site, headers_digest=_digest(headers), defaults={"options": kept})


def recall(site: Site, headers: list[str]) -> dict[str, Any]:
    saved = SavedMapping.objects.filter(site=site, headers_digest=_digest(headers)).first()
    return dict(saved.options) if saved else {}


def _digest(headers: list[str]) -> str:
    return sha256("|".join(sorted(filter(None, map(fold, headers)))).encode()).hexdigest()
