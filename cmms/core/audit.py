"""Who makes a change. Services write through here, so that history is kept outside requests too."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from django.contrib.auth.base_user import AbstractBaseUser
from django.db import models
from simple_history.utils import bulk_create_with_history

M = TypeVar("M", bound=models.Model)


@dataclass(frozen=True)
class Actor:
    """A person, if there is one, and the way the change came: "web", "api", "label", "job" or a command."""

    user: AbstractBaseUser | None = None
    via: str = "web"

    def save(self, row: M) -> M:
        self._sign(row).save()
        return row

    def delete(self, row: models.Model) -> None:
        self._sign(row).delete()

    def create_all(self, rows: Sequence[M]) -> list[M]:
        if not rows:
            return []
        created: list[M] = bulk_create_with_history(
            rows, type(rows[0]), batch_size=500, default_user=self.user, default_change_reason=self.via
        )
        return created

    def _sign(self, row: Any) -> Any:
        row._history_user = self.user
        row._change_reason = self.via
        return row
