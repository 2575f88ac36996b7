from django.urls import path

from cmms.oee import views

app_name = "oee"
urlpatterns = [
    path("oee/", views.PlantOee.as_view(), name="plant"),
    path("oee/machines/<int:pk>/", views.MachineOeePage.as_view(), name="machine"),
    path("oee/standby/", views.StandbyClasses.as_view(), name="standby"),
    path("counts/", views.CountList.as_view(), name="counts"),
    path("counts/new/", views.CountEdit.as_view(), name="count_add"),
    path("counts/import/", views.CountImport.as_view(), name="count_import"),
    path("counts/<int:pk>/", views.CountEdit.as_view(), name="count_edit"),
    path("counts/<int:pk>/delete/", views.CountDelete.as_view(), name="count_delete"),
]
