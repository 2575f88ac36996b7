from typing import Any

from cmms.accounts.rest.serializers import ModelSerializer


class ServiceSerializer(ModelSerializer):
    """Leaves unique constraints to the services: DRF would demand every field that one names."""

    def get_unique_together_constraints(self, model: Any) -> Any:
        return iter(())
