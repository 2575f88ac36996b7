"""A sheet as columns of text, before anyone knows where its table is."""

from collections.abc import Sequence
from dataclasses import dataclass

from .cells import Cells
from .words import clean

__all__ = ["Grid"]


@dataclass(frozen=True)
class Grid:
    """Row i of every column is row i + 1 in a spreadsheet program. A text file has no name and a separator."""

    name: str
    columns: Sequence[Cells]
    separator: str = ""
    encoding: str = ""
    hidden: bool = False

    @property
    def height(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    def row(self, index: int) -> list[str]:
        return [clean(column[index]) for column in self.columns]
