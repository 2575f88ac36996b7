from django.urls import path

from cmms.exchange import views

app_name = "exchange"
urlpatterns = [
    path("imports/", views.ImportList.as_view(), name="imports"),
    path("imports/new/", views.Upload.as_view(), name="upload"),
    path("imports/machines/", views.MachineSheet.as_view(), name="machines"),
    path("imports/blank-log.xlsx", views.template, name="template"),
    path("imports/<int:pk>/", views.ImportDetail.as_view(), name="import"),
    path("imports/<int:pk>/accept/", views.Accept.as_view(), name="accept"),
    path("imports/<int:pk>/undo/", views.Undo.as_view(), name="undo"),
    path("imports/<int:pk>/discard/", views.Discard.as_view(), name="discard"),
]
