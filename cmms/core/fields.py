"""Model fields."""

from typing import TYPE_CHECKING, Any

from django.db import models

from cmms.core.text import match_key

if TYPE_CHECKING:
    _TextField = models.TextField[str, str]
else:
    _TextField = models.TextField


class MatchKeyField(_TextField):
    """Holds `match_key` of another field, for unique constraints and look-ups that ignore case.

    SQLite's LOWER() knows only ASCII, so the database cannot derive this itself.
    """

    def __init__(self, *, source: str, **options: Any) -> None:
        self.source = source
        super().__init__(**{**options, "editable": False})

    def deconstruct(self) -> Any:
        name, path, args, options = super().deconstruct()
        return name, path, args, {**options, "source": self.source}

    def pre_save(self, model_instance: models.Model, add: bool) -> str:
        key = match_key(getattr(model_instance, self.source))
        setattr(model_instance, self.attname, key)
        return key
