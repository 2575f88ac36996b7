"""Keeping and asking the index of words, for each model that names its `indexed_texts`.

The index only rules rows out, so it may list too many but never too few. What was added or changed since it was last
extended is found by key and through the history: such a text must never change without an entry there.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from django.db import OperationalError, connection, transaction
from django.db.models import Max, Q

from cmms.core.busy import is_busy
from cmms.core.models import IndexedTable, IndexedWord
from cmms.core.sweeps import pause_for_requests
from cmms.core.text import plain_key

__all__ = ["FEW", "extend_index", "possible_rows"]

FEW = 3000
"""So many rows are quickly read and sorted. Where more match, reading a list in its order soon fills a page."""

_ROWS_AT_ONCE = 50_000
_WORDS_AT_ONCE = 500
# PostgreSQL cannot index a long text, so a longer word is stored in pieces that overlap by this much.
_LONGEST_SOUGHT = 100


def possible_rows(model: Any, columns: Sequence[str], word: str) -> dict[str, set[int]]:
    """For each column in which only few rows can hold `word`, one of `search_words`: the keys of those rows."""
    # The mark is read before the words, which are thus at least as new.
    mark = IndexedTable.objects.filter(table=model._meta.db_table).first()
    if mark is None:
        return {}
    unread = model._base_manager.filter(pk__gt=mark.last_row).order_by().values_list("pk", flat=True)
    if hasattr(model, "history"):
        changed = model.history.filter(pk__gt=mark.last_change).order_by().values_list("id", flat=True)
        unread = unread.union(changed, all=True)
    unread = list(unread[: FEW + 1])
    if len(unread) > FEW:
        return {}

    counts = dict.fromkeys(columns, 0)
    holding = IndexedWord.objects.filter(table=mark.table, column__in=counts, word__contains=word[:_LONGEST_SOUGHT])
    found = list(holding.values_list("pk", "column", "count")[: FEW + 1])
    if len(found) > FEW:
        return {}
    for _pk, column, count in found:
        counts[column] += count
    keys = {column: set(unread) for column, count in counts.items() if count <= FEW}
    rare = IndexedWord.objects.filter(pk__in=[pk for pk, column, _count in found if column in keys])
    for column, count, rows in rare.values_list("column", "count", "rows"):
        if count > FEW:  # It has become common since it was counted.
            return {}
        keys[column].update(rows)
    return keys


def extend_index(model: Any) -> Iterator[None]:
    """Read what is new, yielding after each batch. Only one process may do so at a time."""
    if (newest := _newest(model)) is None:
        return
    last_row, last_change = newest
    table = model._meta.db_table
    mark = IndexedTable.objects.get_or_create(table=table, defaults={"last_row": 0, "last_change": last_change})[0]
    while mark.last_row < last_row or mark.last_change < last_change:
        rows_to = max(mark.last_row, min(mark.last_row + _ROWS_AT_ONCE, last_row))
        changes_to = max(mark.last_change, min(mark.last_change + _ROWS_AT_ONCE, last_change))
        batches = [Q(pk__range=(mark.last_row + 1, rows_to))]
        if changes_to > mark.last_change:
            changes = model.history.filter(pk__range=(mark.last_change + 1, changes_to))
            batches.append(Q(pk__in=changes.order_by().values("id")))
        words = [word for column in model.indexed_texts for word in _extended_words(model, column, batches)]
        # The mark moves last, so the words need no long transaction: if it breaks off, they are only read again.
        for first in range(0, len(words), _WORDS_AT_ONCE):
            IndexedWord.objects.bulk_create(
                words[first : first + _WORDS_AT_ONCE],
                update_conflicts=True,
                unique_fields=["table", "column", "word"],
                update_fields=["count", "rows"],
            )
            pause_for_requests()
        mark.last_row, mark.last_change = rows_to, changes_to
        mark.save()
        yield


def _newest(model: Any) -> tuple[int, int] | None:
    """The keys of the last row and the last change, below which no other can still appear. None: ask again later."""
    changes = model.history if hasattr(model, "history") else model._base_manager.none()

    def read() -> tuple[int, int]:
        last_change = changes.aggregate(last=Max("pk"))["last"] or 0
        return model._base_manager.aggregate(last=Max("pk"))["last"] or 0, last_change

    if connection.vendor != "postgresql":
        return read()
    # Its transactions need not end in the order of their keys, so look only while none is writing.
    tables = ", ".join({connection.ops.quote_name(one._meta.db_table) for one in (model, changes.model)})
    try:
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute(f"LOCK TABLE {tables} IN SHARE MODE NOWAIT")
            return read()
    except OperationalError as error:
        if not is_busy(error):
            raise
        return None


def _extended_words(model: Any, column: str, batches: list[Q]) -> Iterator[IndexedWord]:
    place = {"table": model._meta.db_table, "column": column}
    written = model._base_manager.exclude(**{column: ""}).order_by().values_list("pk", column)
    by_text = defaultdict(list)
    for pk, text in {row for batch in batches for row in written.filter(batch)}:
        by_text[text].append(pk)
    found: dict[str, set[int]] = defaultdict(set)
    for text, keys in by_text.items():
        for word in plain_key(text).split():
            for first in range(0, max(len(word) - _LONGEST_SOUGHT, 1), _LONGEST_SOUGHT):
                found[word[first : first + 2 * _LONGEST_SOUGHT]].update(keys)

    words = list(found)
    for first in range(0, len(words), _WORDS_AT_ONCE):
        known = IndexedWord.objects.filter(**place, word__in=words[first : first + _WORDS_AT_ONCE])
        for word, count, rows in known.values_list("word", "count", "rows"):
            if count > FEW or found[word].issubset(rows):
                del found[word]
            else:
                found[word].update(rows)
    for word, held in found.items():
        yield IndexedWord(**place, word=word, count=len(held), rows=sorted(held) if len(held) <= FEW else [])
