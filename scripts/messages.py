"""Keep each app's Czech catalogue in step with its code. Needs Babel, not GNU gettext.

    python scripts/messages.py [APP ...]          extract, compile, and list what is untranslated as "KEY English"
    python scripts/messages.py APP --fill < FILE  first take translations from lines of "KEY Česky"

A plural is "KEY jeden | dva | pět", and a line break is \\n.
"""

import argparse
import hashlib
import io
import re
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

from babel.messages import Catalog, Message
from babel.messages.extract import DEFAULT_KEYWORDS, extract
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po

ROOT = Path(__file__).resolve().parent.parent
PACKAGE, TEMPLATES = ROOT / "cmms", ROOT / "templates"
CATALOGUE = Path("locale/cs/LC_MESSAGES/django.po")

_KEYWORDS = {
    **DEFAULT_KEYWORDS,
    "gettext_lazy": None,
    "gettext_noop": None,
    "ngettext_lazy": (1, 2),
    "pgettext_lazy": ((1, "c"), 2),
    "npgettext_lazy": ((1, "c"), 2, 3),
}
_HEADER = r"""msgid ""
msgstr ""
"Language: cs\n"
"Content-Type: text/plain; charset=utf-8\n"
"Plural-Forms: nplurals=3; plural=(n == 1) ? 0 : (n >= 2 && n <= 4) ? 1 : 2;\n"

"""
_PLACEHOLDER = re.compile(r"%\(\w+\)[-#0 +]*[\d.]*[a-z]|%[sd]|\{\w*(?:[:!][^{}]*)?\}")


def apps() -> list[str]:
    return sorted(path.parent.name for path in PACKAGE.glob("*/__init__.py"))


def current_catalogue(app: str) -> Catalog:
    """The messages in the app's code today, with the translations that are stored for them."""
    stored = _read(PACKAGE / app / CATALOGUE)
    catalogue = Catalog(locale="cs", fuzzy=False)
    for text, context in _extract(app):
        known = stored.get(text, context)
        kept = known is not None and known.pluralizable == isinstance(text, tuple)
        catalogue.add(text, known.string if known and kept else None, context=context)
    return catalogue


def unused(app: str, current: Catalog) -> list[str]:
    """Stored messages that the app's code and templates do not have."""
    stored = _read(PACKAGE / app / CATALOGUE)
    return [_forms(old.id)[0] for old in stored if old.id and current.get(old.id, old.context) is None]


def problems(catalogue: Catalog) -> list[str]:
    """A line for each message that is untranslated or whose translation has other placeholders."""
    found = []
    for message in filter(lambda message: message.id, catalogue):
        line = f"{_key(message)} {' | '.join(_forms(message.id))}".replace("\n", r"\n")
        if not _translated(message):
            found.append(f"{line}   [{message.context}]" if message.context else line)
        elif not _placeholders_match(message):
            found.append(f"{line}   [the translation's placeholders differ]")
    return found


def compile_stale() -> None:
    for source in PACKAGE.glob(f"*/{CATALOGUE.as_posix()}"):
        target = source.with_suffix(".mo")
        if not target.exists() or target.stat().st_mtime <= source.stat().st_mtime:
            compiled = io.BytesIO()
            write_mo(compiled, _read(source))
            target.write_bytes(compiled.getvalue())


def _extract(app: str) -> Iterator[tuple[str | tuple[str, ...], str | None]]:
    from django.utils.translation.template import templatize

    # Without its templates, every catalogue would lose their translations.
    if not any(TEMPLATES.glob("*/*.html")):
        raise FileNotFoundError(f"There are no templates in {TEMPLATES}.")
    for path in sorted([*(PACKAGE / app).rglob("*.py"), *(TEMPLATES / app).rglob("*")]):
        if path.suffix == ".py" and "migrations" not in path.parts:
            code = path.read_text(encoding="utf-8")
        elif path.suffix in {".html", ".txt", ".svg"}:
            # Django turns a template into lines that only look like Python: their indentation means nothing.
            lines = templatize(path.read_text(encoding="utf-8")).splitlines()
            code = "\n".join(line.strip() for line in lines) + "\n"
        else:
            continue
        for _line, text, _comments, context in extract("python", io.BytesIO(code.encode()), _KEYWORDS):
            yield text, context


def _read(path: Path) -> Catalog:
    if not path.exists():
        return Catalog(locale="cs", fuzzy=False)
    with path.open("rb") as file:
        return read_po(file, abort_invalid=True)


def _write(app: str, catalogue: Catalog) -> None:
    ordered = Catalog(locale="cs")
    for message in sorted(filter(lambda m: m.id, catalogue), key=lambda m: (_forms(m.id)[0], m.context or "")):
        ordered.add(message.id, message.string, context=message.context).flags.clear()
    if len(ordered):
        body = io.BytesIO()
        write_po(body, ordered, width=0, omit_header=True, no_location=True)
        path = PACKAGE / app / CATALOGUE
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(_HEADER.encode() + body.getvalue().rstrip() + b"\n")


def _fill(catalogue: Catalog, given: dict[str, str], others: list[Catalog]) -> None:
    """Apply the given translations, and borrow the rest from apps that have the same message."""
    for message in filter(lambda message: message.id, catalogue):
        if text := given.pop(_key(message), "").replace(r"\n", "\n"):
            message.string = tuple(text.split(" | ")) if message.pluralizable else text
        elif not _translated(message):
            twins = (other.get(message.id, message.context) for other in others)
            message.string = next((t.string for t in twins if t and t.id == message.id and _translated(t)), "")


def _key(message: Message) -> str:
    return hashlib.sha256(f"{message.context}{_forms(message.id)[0]}".encode()).hexdigest()[:6]


def _forms(text: str | Iterable[str] | None) -> list[str]:
    return [text] if isinstance(text, str) else list(text or [""])


def _translated(message: Message) -> bool:
    forms = _forms(message.string)
    return all(forms) and len(forms) == (3 if message.pluralizable else 1)


def _placeholders_match(message: Message) -> bool:
    wanted = set(_PLACEHOLDER.findall(_forms(message.id)[-1]))
    *earlier, last = forms = _forms(message.string)
    # A lone percent sign would break the formatting of a message that has placeholders.
    if any(mark.startswith("%") for mark in wanted) and any(
        "%" in _PLACEHOLDER.sub("", form.replace("%%", "")) for form in forms
    ):
        return False
    return set(_PLACEHOLDER.findall(last)) == wanted and all(set(_PLACEHOLDER.findall(f)) <= wanted for f in earlier)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("apps", nargs="*", metavar="APP")
    parser.add_argument("--fill", action="store_true", help="read translations from standard input")
    arguments = parser.parse_args()
    if unknown := set(arguments.apps) - set(apps()):
        parser.error(f"no such app: {', '.join(sorted(unknown))}")
    lines = (line.strip().partition(" ") for line in sys.stdin) if arguments.fill else ()
    given = {key: text for key, _space, text in lines if key}
    found = []
    for app in arguments.apps or apps():
        catalogue = current_catalogue(app)
        _fill(catalogue, given, [_read(PACKAGE / other / CATALOGUE) for other in apps() if other != app])
        _write(app, catalogue)
        found += problems(catalogue)
    compile_stale()
    print(*found, *(f"{key}   [no message has this key]" for key in given), f"{len(found)} to translate", sep="\n")
    return 1 if found or given else 0


if __name__ == "__main__":
    sys.exit(main())
