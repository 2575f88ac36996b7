"""Comparing what people type, whatever its case, accents and spacing."""

import re
import unicodedata

__all__ = ["clean", "fold", "has_digit", "quote", "split_words", "truth", "vocabulary"]

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200c\u200d\u200e\u200f\u2060\u00ad"))
_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_WORD = re.compile(r"[^\W_]+")
_FORMULA_GUARDS = ("'=", "'+", "'-", "'@")


def clean(cell: str) -> str:
    """A cell's text without outer spaces, invisible marks, or the quoting that keeps it from being a formula."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell.translate(_INVISIBLE).replace("\xa0", " "))
    cell = cell.replace("\0", "").strip()
    if cell.startswith(_FORMULA_GUARDS):
        return cell[1:]
    if cell.startswith('="') and cell.endswith('"') and cell.count('"') == 2:
        return cell[2:-1]
    return cell


def split_words(text: str) -> list[str]:
    """Lower-case words without accents: "ZačátekProstoje (h)" gives zacatek, prostoje, h."""
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text.translate(_INVISIBLE))
        text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return _WORD.findall(_CAMEL_HUMP.sub(" ", text).casefold())


def fold(text: str) -> str:
    """The letters and digits that decide whether two labels are the same."""
    return "".join(split_words(text))


def has_digit(text: str) -> bool:
    return any(letter.isdigit() for letter in text)


def vocabulary(phrases: str) -> dict[str, int]:
    """Comma-separated phrases, folded, each with its place in the list. German umlauts may be spelt ae, oe, ue."""
    places: dict[str, int] = {}
    for place, phrase in enumerate(phrases.split(",")):
        places.setdefault(fold(phrase), place)
        places.setdefault(fold(phrase.replace("ä", "ae").replace("ö", "oe").replace("ü", "ue")), place)
    return places


_YES = vocabulary("yes, y, true, 1, x, ano, a, pravda, ja, j, wahr, sí, s, verdadero, sim, verdadeiro")
_NO = vocabulary("no, n, false, 0, ne, nepravda, nein, falsch, falso, não")


def truth(text: str) -> bool | None:
    """Yes or no in any supported language; None for anything else."""
    word = fold(text)
    return True if word in _YES else False if word in _NO else None


def quote(text: str, longest: int = 60) -> str:
    """A user's text made fit for a one-line message."""
    line = "".join(letter if letter.isprintable() else " " for letter in text.strip()[: longest + 1])
    return f'"{line[:longest]}…"' if len(line) > longest else f'"{line}"'
