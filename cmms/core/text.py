"""Reading and comparing what people type."""

import difflib
import re
import unicodedata
from collections.abc import Iterable

from django.utils.translation import gettext as _

# Unicode takes most accents off their letters, but not a stroke.
_UNACCENTED = dict.fromkeys(range(0x300, 0x370)) | str.maketrans({"ł": "l", "ø": "o", "đ": "d", "\u0131": "i"})


def match_key(text: str) -> str:
    """What two spellings of one code or name share: case, outer spaces and Unicode form do not count."""
    return unicodedata.normalize("NFC", " ".join(text.split()).casefold())


def plain_key(text: str) -> str:
    """`match_key` without accents, for searching and sorting: Ložisko and lozisko share it."""
    return unicodedata.normalize("NFC", unicodedata.normalize("NFD", match_key(text)).translate(_UNACCENTED))


def natural_order(text: str) -> list[str]:
    """A sort key that puts R5 before R12."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", match_key(text))]


def free_name(wanted: str, taken: Iterable[str]) -> str:
    """`wanted`, numbered from 2 where it is among the `taken` names."""
    keys = set(map(match_key, taken))
    names = (wanted, *(f"{wanted} {number}" for number in range(2, len(keys) + 2)))
    return next(name for name in names if match_key(name) not in keys)


def closest(word: str, known: Iterable[str]) -> str | None:
    """The known word that `word` may be a mistyping of."""
    by_key = {match_key(name): name for name in known}
    close = difflib.get_close_matches(match_key(word), by_key, n=1)
    return by_key[close[0]] if close else None


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A hint to append to an error about `word`, or nothing where no known word is close."""
    name = closest(word, known)
    return "" if name is None else " " + _('Did you mean "%(name)s"?') % {"name": name}


def whole_number(text: str | None) -> int:
    """An id or a page number from a query string; 0, which names nothing, for any other text."""
    return int(text) if text and text.isascii() and text.isdigit() and len(text) < 19 else 0
