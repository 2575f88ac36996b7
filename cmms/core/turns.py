"""Making concurrent writers of one row wait for each other."""

from django.db import models


def take_turn(model: type[models.Model], pk: int) -> None:
    """Hold the row until this transaction ends. An update locks on SQLite too, where `select_for_update` does not."""
    model._default_manager.filter(pk=pk).update(id=models.F("id"))
