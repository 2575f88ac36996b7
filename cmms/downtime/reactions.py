from collections.abc import Iterable

from cmms.downtime.models import Unchecked


def record_changed(machine_ids: Iterable[int]) -> None:
    Unchecked.objects.bulk_create([Unchecked(machine_id=pk) for pk in machine_ids], batch_size=500)
