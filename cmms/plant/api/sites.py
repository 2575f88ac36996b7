from typing import Any

from cmms.accounts.access import Can
from cmms.accounts.rest.serializers import ModelSerializer
from cmms.core.writes import assign
from cmms.plant.api.base import SetupViewSet
from cmms.plant.models import Site
from cmms.plant.services.sites import require_all_sites, save_site


class SiteSerializer(ModelSerializer):
    class Meta:
        model = Site
        fields = ["id", "name", "timezone", "holidays", "currency", "repair_clock_time"]


class SiteViewSet(SetupViewSet):
    """The caller's sites. Only an administrator of all sites can add or delete one."""

    write_permission = Can.ADMINISTER
    queryset = Site.objects.all()
    serializer_class = SiteSerializer
    search_fields = ["name"]

    def save(self, instance: Site | None, values: dict[str, Any]) -> Site:
        if instance is None:
            require_all_sites(self.user)
        site = instance or Site()
        assign(site, values)
        return save_site(site, actor=self.actor)

    def perform_destroy(self, instance: Site) -> None:
        require_all_sites(self.user)
        super().perform_destroy(instance)
