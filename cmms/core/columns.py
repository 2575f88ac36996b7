"""Reading many rows as columns."""

from itertools import chain
from typing import Any

import numpy as np
from django.db.models import QuerySet
from numpy.typing import NDArray

_ROWS_AT_ONCE = 10_000


def read_columns(rows: QuerySet[Any], *columns: Any) -> list[NDArray[np.object_]]:
    """As the database's driver gives them: passing each value through Django's converters would double the time."""
    chosen = rows.values_list(*columns)
    batches = chosen.query.get_compiler(chosen.db).execute_sql(chunk_size=_ROWS_AT_ONCE)
    table = np.fromiter(chain.from_iterable(chain.from_iterable(batches)), object).reshape(-1, len(columns))
    return [column.copy() for column in table.T]
