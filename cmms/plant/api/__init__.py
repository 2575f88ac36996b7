from cmms.plant.api.calendars import CalendarViewSet
from cmms.plant.api.machines import ComponentViewSet, MachineViewSet, ToolViewSet
from cmms.plant.api.sites import SiteViewSet

routes = {
    "sites": SiteViewSet,
    "calendars": CalendarViewSet,
    "machines": MachineViewSet,
    "components": ComponentViewSet,
    "tools": ToolViewSet,
}
