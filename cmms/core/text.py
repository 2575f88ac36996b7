"""Comparing names that people type."""

import difflib
import unicodedata
from collections.abc import Iterable

from django.utils.translation import gettext as _


def match_key(text: str) -> str:
    """What two spellings of one code or name share: case, outer spaces and Unicode form do not count."""
    return unicodedata.normalize("NFC", " ".join(text.split()).casefold())


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A hint to append to an error about `word`, or nothing where no known word is close."""
    by_key = {match_key(name): name for name in known}
    close = difflib.get_close_matches(match_key(word), by_key, n=1)
    return " " + _('Did you mean "%(name)s"?') % {"name": by_key[close[0]]} if close else ""
