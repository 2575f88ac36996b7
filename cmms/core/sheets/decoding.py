"""A file's text, also when the file does not say how it is encoded."""

import codecs
import re
from collections import Counter

from django.utils.translation import gettext as _

from .cells import utf8
from .limits import SheetError
from .words import quote

__all__ = ["as_utf8", "decode"]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# General detectors confuse the Latin code pages on a short file, so these are told apart by which language's letters
# they yield: the common letters, then the rare ones.
_CENTRAL = (("áéíýčěřšžů", "úňťďóäôľĺ"), ("ąćęłńóśż", "ź"), ("áéíóöü", "őúű"), ("čćšž", "đ"), ("îşţ", "ăâ"))
_WESTERN = (("äöüß", "é"), ("áéíóúñ", "ü"), ("áéíóúãçõê", "âôà"), ("éàêç", "èâîôûùëïœ"), ("àé", "èìòù"), ("åäöé", "æø"))
_LATIN_PAGES = {
    "cp1252": _WESTERN,
    "cp1250": _CENTRAL,
    "iso8859-2": _CENTRAL,
    "cp1254": (("çğıöşü", "âİ"),),
    "cp852": _CENTRAL,
    "cp850": _WESTERN,
    "mac-roman": _WESTERN,
}
_OTHER_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp1257", "cp874", "cp932", "gb18030", "cp949", "cp950"]
# Where each East Asian page keeps its everyday characters. Korean bytes are also everyday Chinese, so it comes first.
_EVERYDAY = {
    "cp949": ("euc_kr", 0xB0A1, 0xC8FE),
    "gb18030": ("gb2312", 0xB0A1, 0xD7F9),
    "cp932": ("shift_jis", 0x8140, 0x9872),
    "cp950": ("big5", 0xA440, 0xC67E),
}
_SIGNS = "°§€–—„“”‘’…×µ²³ºª\xa0´·±Ø¿¡"
# These tell an è or ø from the č or ř that has the same byte.
_WESTERN_SPELLING = re.compile(r"\wè[cmrstvdgq]\w?e|\sè\s|[a-z]ø[rjdtn]")
_HIGH_RUN = re.compile(rb"[\x80-\xff]{4}")
_STRAY_BYTES = re.compile("[\udc80-\udcff]+")
_SAMPLE_LINES = 2000


def as_utf8(data: bytes, encoding: str | None = None) -> tuple[bytes, str]:
    """The text in UTF-8, and the name of the encoding that it came in."""
    if not encoding and not _marked(data) and data.isascii():
        return data, "utf-8"
    text, encoding = decode(data, encoding)
    return utf8(text), encoding


def decode(data: bytes, encoding: str | None = None) -> tuple[str, str]:
    encoding = encoding or _marked(data)
    if encoding:
        try:
            return data.decode(encoding).lstrip("\ufeff"), encoding
        except LookupError:
            raise SheetError(_("There is no text encoding called %(name)s.") % {"name": quote(encoding)}) from None
        except ValueError:
            raise SheetError(
                _("The file is not valid %(name)s text: it is damaged or in another encoding.") % {"name": encoding}
            ) from None
    try:
        return data.decode("utf-8").lstrip("\ufeff"), "utf-8"
    except UnicodeDecodeError:
        return _decode_legacy(data.removeprefix(codecs.BOM_UTF8))


def _marked(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decode_legacy(data: bytes) -> tuple[str, str]:
    lines = data.splitlines(keepends=True)
    accented = [number for number, line in enumerate(lines) if not line.isascii()]
    legacy = {number for number in accented if not _is_mostly_utf8(lines[number])}
    sample = b"".join(lines[number] for number in sorted(legacy)[:_SAMPLE_LINES])
    page = _code_page(sample[:500_000])
    if len(legacy) > 0.9 * len(accented):
        return data.decode(page, errors="replace"), page

    # Two programs have written to this file in turn.
    def mend(stray: re.Match[str]) -> str:
        return stray[0].encode(errors="surrogateescape").decode(page, errors="replace")

    for number in legacy:
        lines[number] = lines[number].decode(page, errors="replace").encode()
    return _STRAY_BYTES.sub(mend, b"".join(lines).decode(errors="surrogateescape")), f"utf-8 + {page}"


def _is_mostly_utf8(line: bytes) -> bool:
    valid = line.decode(errors="ignore").encode()
    return len(valid) - len(valid.decode("ascii", errors="ignore")) > 2 * (len(line) - len(valid))


def _code_page(sample: bytes) -> str:
    fits = {page: _fit(sample.decode(page, errors="replace"), alphabets) for page, alphabets in _LATIN_PAGES.items()}
    best = max(fits, key=fits.__getitem__)
    high_bytes = sum(byte > 127 for byte in sample)
    if 4 * len(_HIGH_RUN.findall(sample)) > high_bytes / 3:
        from charset_normalizer import from_bytes

        match = from_bytes(sample, cp_isolation=_OTHER_PAGES).best()
        if match is None or match.encoding in _EVERYDAY:
            shares = {page: _everyday_share(sample, page) for page in _EVERYDAY}
            if (most := max(shares.values())) > 0.9:
                return next(page for page, share in shares.items() if share > most - 0.02)
        if match:
            return match.encoding
    return best


def _everyday_share(sample: bytes, page: str) -> float:
    """In the wrong page a text has rare characters, however short it is."""
    core, first, last = _EVERYDAY[page]
    counts = Counter(sample.decode(page, errors="replace"))
    letters = {one: count for one, count in counts.items() if not one.isascii() and (one.isalpha() or one == "\ufffd")}
    usual = (count for one, count in letters.items() if first <= int.from_bytes(one.encode(core, "ignore")) <= last)
    return sum(usual) / max(sum(letters.values()), 1)


def _fit(text: str, alphabets: tuple[tuple[str, str], ...]) -> float:
    counts = Counter(letter for letter in text if not letter.isascii())
    letters = {letter for common, rare in alphabets for letter in common + rare}

    def weight(letter: str, common: str, rare: str) -> float:
        lower = letter if letter in rare else letter.lower()
        if lower in common or letter in _SIGNS:
            return 1.0 if lower in common else 0.5
        return 0.6 if lower in rare else -0.2 if lower in letters else -2.0

    best = max(sum(count * weight(letter, *alphabet) for letter, count in counts.items()) for alphabet in alphabets)
    return best + 0.5 * len(_WESTERN_SPELLING.findall(text))
