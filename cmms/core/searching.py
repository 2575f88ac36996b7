"""The one way to find words in the database: case and accents do not count, and no character is special.

Each word becomes a regular expression that lists every spelling of each letter. That needs no extension, no locale and
no stored copy of the text, so it finds any row however it was written, and SQLite and PostgreSQL agree.
In a large table, the index of words first rules out the rows that cannot match.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from typing import Any

from django.db.models import Field, Lookup, Q, QuerySet

from cmms.core.indexes import by_key
from cmms.core.text import plain_key
from cmms.core.word_index import FEW, possible_rows

__all__ = ["MAX_QUERY_LENGTH", "MOST_WORDS", "equal_to", "holding", "search", "search_words"]

MAX_QUERY_LENGTH = 200
MOST_WORDS = 8
# Latin, Greek and Cyrillic end here.
_LAST_ACCENTED = 0x1FFF
# Text from a Mac can carry each accent as a character of its own.
_LOOSE_ACCENTS = "[\u0300-\u036f]*"


def search(
    queryset: QuerySet[Any], fields: Sequence[str], query: str, *, also: Callable[[str], list[Q]] = lambda word: []
) -> QuerySet[Any]:
    """Keep the rows in which every word of `query` occurs in one of `fields`, or meets a condition of `also`."""
    for word in search_words(query) if fields else ():
        if hasattr(queryset.model, "indexed_texts"):
            queryset = _through_index(queryset, fields, word, also(word))
        else:
            queryset = queryset.filter(Q(holding(fields, word), *also(word), _connector=Q.OR))
    return queryset


def _through_index(queryset: QuerySet[Any], fields: Sequence[str], word: str, others: list[Q]) -> QuerySet[Any]:
    """If only few rows can match, the result names their keys, and `is_by_key`."""
    model = queryset.model
    own = [field for field in fields if field in model.indexed_texts]
    unindexed = [field for field in fields if field not in own and "__" not in field]
    others = [*others, *_related_rows_holding(model, fields, word)]
    others += [holding([field], word) for field in unindexed if field != "id" or word.isdigit()]
    rare = possible_rows(model, own, word)
    keys = {key for listed in rare.values() for key in listed}
    # Any row that is new since the index may match. Ruling those out first leaves the other conditions their indexes.
    candidates = by_key(model._base_manager.filter(holding(rare, word), pk__in=keys)).order_by()
    keys = set(candidates.values_list("pk", flat=True)) if keys else keys
    in_rare = [Q(pk__in=keys)] if keys else []
    in_common = [holding([field], word) for field in own if field not in rare]
    if not in_common:
        found = set(keys)
        for condition in others:
            if len(found) <= FEW:
                found.update(model._base_manager.filter(condition).order_by().values_list("pk", flat=True)[: FEW + 1])
        if len(found) <= FEW:
            return by_key(queryset.filter(Q(holding(own, word), *others, _connector=Q.OR), pk__in=found))
    return queryset.filter(Q(*in_rare, *in_common, *others, _connector=Q.OR))


def _related_rows_holding(model: Any, fields: Sequence[str], word: str) -> Iterator[Q]:
    """Reads each related row once, and not once for each row that refers to it."""
    by_relation = defaultdict(list)
    for name, rest in (field.split("__", 1) for field in fields if "__" in field):
        by_relation[name].append(rest)
    for name, texts in by_relation.items():
        relation = model._meta.get_field(name)
        own, theirs = (name, "pk") if relation.many_to_one else ("pk", relation.remote_field.name)
        related = search(relation.related_model._base_manager.order_by(), texts, word).values_list(theirs, flat=True)
        if keys := list(related[: FEW + 1]):
            yield Q(**{f"{own}__in": keys if len(keys) <= FEW else related})


def search_words(query: str) -> list[str]:
    return plain_key(query[:MAX_QUERY_LENGTH].replace("\0", " ")).split()[:MOST_WORDS]


def holding(fields: Iterable[str], word: str) -> Q:
    """One of the fields holds this one of `search_words`."""
    return Q(*((f"{field}__holds", word) for field in fields), _connector=Q.OR)


def equal_to(fields: Iterable[str], query: str) -> Q:
    """One of the fields is the whole query."""
    whole = "^ *" + " +".join(map(_pattern, search_words(query))) + " *$"
    return Q(*((f"{field}__regex", whole) for field in fields), _connector=Q.OR)


@Field.register_lookup
class _Holds(Lookup):
    """A regular expression is slow, and LIKE gives the same answer where each character is one byte."""

    lookup_name = "holds"
    prepare_rhs = False

    def as_postgresql(self, compiler: Any, connection: Any) -> Any:
        sql = (
            "CASE WHEN ({0})::text = '' THEN false WHEN ({0})::text LIKE {like} THEN true "
            "WHEN length(({0})::text) < octet_length(({0})::text) THEN ({0})::text ~ {pattern} "
            'ELSE lower(({0})::text COLLATE "C") LIKE {like} END'
        )
        return self._filled(sql, compiler, connection)

    def as_sqlite(self, compiler: Any, connection: Any) -> Any:
        sql = (
            "({0} <> '' AND ({0} LIKE {like} ESCAPE '\\' "
            "OR length({0}) < length(CAST({0} AS BLOB)) AND {0} REGEXP {pattern}))"
        )
        return self._filled(sql, compiler, connection)

    def _filled(self, sql: str, compiler: Any, connection: Any) -> Any:
        text, parameters = self.process_lhs(compiler, connection)
        like = f"%{connection.ops.prep_for_like_query(self.rhs)}%"
        values = {"0": parameters, "like": [like], "pattern": [_pattern(self.rhs)]}
        in_order = [value for name in re.findall(r"\{(\w+)\}", sql) for value in values[name]]
        return sql.format(text, like="%s", pattern="%s"), in_order


def _pattern(word: str) -> str:
    """In the syntax that Python and PostgreSQL share."""
    pieces = re.findall("ss|.", word)
    return (
        _LOOSE_ACCENTS.join(
            f"(?:{_any_spelling('s')}{_LOOSE_ACCENTS}{_any_spelling('s')}|[ßẞ])"
            if piece == "ss"
            else _any_spelling(piece)
            for piece in pieces
        )
        + _LOOSE_ACCENTS
    )


def _any_spelling(letter: str) -> str:
    if letter.isalpha():
        return f"[{_spellings().get(letter) or letter + letter.upper()[0]}]"
    return re.escape(letter)


@cache
def _spellings() -> dict[str, str]:
    found: dict[str, str] = defaultdict(str)
    # The micro sign is among them; the signs for ohm, kelvin and ångström stand apart.
    for letter in (*map(chr, range(_LAST_ACCENTED)), "\u2126", "\u212a", "\u212b"):
        if letter.isalpha():
            found[plain_key(letter)] += letter
    return dict(found)
