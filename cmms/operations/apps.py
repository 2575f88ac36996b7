from typing import Any

from django.apps import AppConfig
from django.db.models.signals import post_migrate, pre_migrate


class OperationsConfig(AppConfig):
    name = "cmms.operations"

    def ready(self) -> None:
        # A signal, so that `cmms migrate` backs up just as every command that migrates by itself does.
        pre_migrate.connect(_back_up, sender=self)
        post_migrate.connect(_keep_ids, sender=self)


def _back_up(*, plan: list[Any] | None = None, **_: Any) -> None:
    if plan:
        from cmms.operations.backup import back_up_before_migrating, discard_unfinished_import

        discard_unfinished_import()
        back_up_before_migrating()


def _keep_ids(*, plan: list[Any] | None = None, **signal: Any) -> None:
    if plan:
        from cmms.operations.backup import keep_ids_of_deleted_rows

        keep_ids_of_deleted_rows(signal["apps"])
