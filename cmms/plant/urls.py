from django.urls import path

from cmms.plant.models import Component, Tool
from cmms.plant.views import machines, parts, start

app_name = "plant"
urlpatterns = [
    path("", start.start, name="start"),
    path("machines/", machines.MachineList.as_view(), name="machines"),
    path("machines/new/", machines.MachineEdit.as_view(), name="machine_add"),
    path("machines/<int:pk>/", machines.MachineDetail.as_view(), name="machine"),
    path("machines/<int:pk>/edit/", machines.MachineEdit.as_view(), name="machine_edit"),
    path("machines/<int:pk>/retire/", machines.MachineRetire.as_view(), name="machine_retire"),
    path("machines/<int:pk>/delete/", machines.MachineDelete.as_view(), name="machine_delete"),
    path("machines/<int:pk>/change-calendar/", machines.CalendarChangeAdd.as_view(), name="calendar_change_add"),
    path(
        "machines/calendar-changes/<int:pk>/delete/",
        machines.CalendarChangeDelete.as_view(),
        name="calendar_change_delete",
    ),
]
for _name, _kind in (("component", Component), ("tool", Tool)):
    _rows = _kind.objects.select_related("machine__site")
    urlpatterns += [
        path(f"machines/<int:pk>/{_name}s/new/", parts.PartAdd.as_view(kind=_kind), name=f"{_name}_add"),
        path(f"machines/{_name}s/<int:pk>/", parts.PartEdit.as_view(queryset=_rows), name=f"{_name}_edit"),
        path(f"machines/{_name}s/<int:pk>/delete/", parts.PartDelete.as_view(queryset=_rows), name=f"{_name}_delete"),
    ]
