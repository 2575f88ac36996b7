"""What a column of a list holds, and by which headers it is known."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property
from typing import Any

from django.conf import settings
from django.db import models
from django.utils import translation
from django.utils.functional import Promise
from django.utils.text import capfirst

from cmms.core.sheets.words import fold, vocabulary
from cmms.plant.models.fields import plain_fields

__all__ = ["CellType", "SheetField", "model_fields"]


class CellType(Enum):
    TEXT = auto()
    NUMBER = auto()
    AMOUNT = auto()  # a Decimal
    WHOLE = auto()
    DATE = auto()
    MOMENT = auto()
    CLOCK = auto()
    FLAG = auto()
    CHOICE = auto()


# Subclasses come before their bases.
_TYPES: dict[Any, CellType] = {
    models.DateTimeField: CellType.MOMENT,
    models.DateField: CellType.DATE,
    models.TimeField: CellType.CLOCK,
    models.BooleanField: CellType.FLAG,
    models.DecimalField: CellType.AMOUNT,
    models.FloatField: CellType.NUMBER,
    models.IntegerField: CellType.WHOLE,
    models.CharField: CellType.TEXT,
    models.TextField: CellType.TEXT,
}


@dataclass(frozen=True)
class SheetField:
    """It is known by `words`, likeliest first, and also by its name and by its label in each language."""

    name: str
    label: str | Promise
    words: str = ""
    holds: CellType = CellType.TEXT
    help: str | Promise = ""
    choices: Mapping[Any, str | Promise] = field(default_factory=dict)
    choice_words: Mapping[Any, str] = field(default_factory=dict)
    places: int = 6
    """The decimals of an amount."""
    suggestions: Callable[[Any], list[str]] | None = None
    """What the blank template offers in a drop-down list, for a site."""
    extra: bool = False
    """Kept only so that nothing is dropped. Its cells alone make no row, as under a running number or a sum."""
    measured: bool = False
    """A quantity, whose cell may name its unit too."""

    @property
    def title(self) -> str:
        return capfirst(str(self.label))

    @cached_property
    def headers(self) -> dict[str, int]:
        """Folded, each with its rank."""
        known = dict.fromkeys([*_in_each_language(self.label), fold(self.name)], 0)
        return {word: rank for word, rank in (known | vocabulary(self.words)).items() if word}

    @cached_property
    def choice_of(self) -> dict[str, Any]:
        return {
            word: value
            for value, label in self.choices.items()
            for word in (fold(str(value)), *_in_each_language(label), *vocabulary(self.choice_words.get(value, "")))
            if word
        }


def model_fields(
    model: type[models.Model],
    words: Mapping[str, str],
    *,
    only: Collection[str] | None = None,
    choice_words: Mapping[Any, str] | None = None,
) -> list[SheetField]:
    """A column for each of the model's plain fields, so that a field added to the model can be imported at once."""
    found = []
    for one in plain_fields(model):
        holds = next((holds for kind, holds in _TYPES.items() if isinstance(one, kind)), None)
        if holds and (only is None or one.name in only):
            found.append(
                SheetField(
                    one.name,
                    one.verbose_name,
                    words.get(one.name, ""),
                    CellType.CHOICE if one.choices else holds,
                    help=one.help_text,
                    choices=dict(one.flatchoices),
                    choice_words=choice_words or {},
                    places=getattr(one, "decimal_places", 0),
                )
            )
    return found


def _in_each_language(label: str | Promise) -> list[str]:
    texts = []
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            texts.append(fold(str(label)))
    return texts
