"""One search over every source that the person may read."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from cmms.accounts.access import allowed
from cmms.accounts.models import User
from cmms.core.searching import MAX_QUERY_LENGTH, MOST_WORDS, search_words
from cmms.core.text import plain_key
from cmms.plant.models import Site
from cmms.search.sources import SOURCES, SearchSource

__all__ = ["SearchForm", "SearchHit", "SearchResults", "find"]

_OF_EACH_KIND = 8
_PAGE_SIZE = 50
_LAST_PAGE = 200
_WORDS_BEFORE, _WORDS_SHOWN, _LONGEST_EXCERPT = 8, 36, 300


class SearchForm(forms.Form):
    q = forms.CharField(required=False)
    kind = forms.ChoiceField(required=False, choices=[(source.kind, source.label) for source in SOURCES])
    page = forms.IntegerField(required=False, min_value=1, max_value=_LAST_PAGE)

    def clean_q(self) -> str:
        query: str = self.cleaned_data["q"]
        if len(query) > MAX_QUERY_LENGTH or len(query.split()) > MOST_WORDS:
            message = _("Search for at most %(words)s words and %(length)s characters.")
            raise forms.ValidationError(message % {"words": MOST_WORDS, "length": MAX_QUERY_LENGTH})
        return query


@dataclass(frozen=True)
class SearchHit:
    source: SearchSource
    id: int
    site: Site
    url: str
    title: str
    detail: str
    excerpt: str
    exact: bool


@dataclass(frozen=True)
class SearchResults:
    hits: list[SearchHit]
    """Exact codes first, then kind by kind."""
    more: list[str]
    """The kinds that have further hits."""


def find(user: User, q: str, kind: str = "", page: int | None = None) -> SearchResults:
    """The first few of each kind, or a page of one. Nothing is counted, which would read every row once more."""
    words = search_words(q)
    size, skipped = (_PAGE_SIZE, _PAGE_SIZE * ((page or 1) - 1)) if kind else (_OF_EACH_KIND, 0)
    hits, more = [], []
    for source in SOURCES:
        if words and kind in ("", source.kind) and allowed(user, source.permission):
            rows = _slice(source.rows(user, q), skipped, size + 1)
            hits += [_hit(source, row, words) for row in rows[:size]]
            if rows[size:]:
                more.append(source.kind)
    return SearchResults(sorted(hits, key=lambda hit: not hit.exact), more)


def _slice(parts: Iterable[QuerySet[Any]], skipped: int, count: int) -> list[Any]:
    """Of all the parts, one after another."""
    rows: list[Any] = []
    for part in parts:
        rows += part[skipped : skipped + count - len(rows)]
        if len(rows) == count:
            break
        skipped = skipped - part.count() if skipped and not rows else 0
    return rows


def _hit(source: SearchSource, row: Any, words: list[str]) -> SearchHit:
    text = source.text(row)
    detail = " · ".join(str(fact) for fact in text.facts if fact)
    shown = plain_key(f"{text.title} {detail} {text.lead}")
    unexplained = [word for word in words if word not in shown]
    passage = next((one for one in text.passages if any(word in plain_key(one) for word in unexplained)), "")
    excerpts = [_excerpt(passage, unexplained), _excerpt(text.lead, words)]
    excerpt, exact = " · ".join(filter(None, excerpts)), bool(getattr(row, "exact", False))
    return SearchHit(source, row.pk, text.site, text.url, text.title, detail, excerpt, exact)


def _excerpt(text: str, words: list[str]) -> str:
    """A short text whole, and a long one around its first match."""
    written = text.split()
    first = next((at for at, one in enumerate(written) if any(word in plain_key(one) for word in words)), 0)
    start = max(min(first - _WORDS_BEFORE, len(written) - _WORDS_SHOWN), 0)
    shown = " ".join(written[start : start + _WORDS_SHOWN])
    goes_on = len(written) > start + _WORDS_SHOWN or len(shown) > _LONGEST_EXCERPT
    return f"{'… ' if start else ''}{shown[:_LONGEST_EXCERPT]}{' …' if goes_on else ''}"
