from functools import cached_property
from typing import Any

from rest_framework.relations import PrimaryKeyRelatedField

from cmms.accounts.rest.serializers import ModelSerializer


class ServiceSerializer(ModelSerializer):
    """Leaves unique constraints to the services: DRF would demand every field that one names."""

    def get_unique_together_constraints(self, model: Any) -> Any:
        return iter(())


class ColumnSerializer(ServiceSerializer):
    """For rows whose fields are all their own columns. It reads them directly, in half of DRF's time."""

    def to_representation(self, instance: Any) -> dict[str, Any]:
        row = vars(instance)
        return {name: None if row[column] is None else show(row[column]) for name, column, show in self._columns}

    @cached_property
    def _columns(self) -> list[tuple[str, str, Any]]:
        return [
            (name, f"{name}_id", int)
            if isinstance(field, PrimaryKeyRelatedField)
            else (name, name, field.to_representation)
            for name, field in self.fields.items()
        ]
