from cmms.plant.api.machines import ComponentViewSet, MachineViewSet, ToolViewSet

routes = {"machines": MachineViewSet, "components": ComponentViewSet, "tools": ToolViewSet}
