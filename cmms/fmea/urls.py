from django.urls import path

from cmms.fmea import views

app_name = "fmea"
urlpatterns = [
    path("fmea/", views.Types.as_view(), name="types"),
    path("fmea/machines/<int:pk>/", views.SheetPage.as_view(), name="sheet"),
    path("fmea/machines/<int:pk>/new/", views.ModeAdd.as_view(), name="mode_add"),
    path("fmea/modes/<int:pk>/", views.ModeEdit.as_view(), name="mode"),
    path("fmea/modes/<int:pk>/action/", views.RaiseAction.as_view(), name="action"),
    path("fmea/modes/<int:pk>/delete/", views.ModeDelete.as_view(), name="mode_delete"),
    path("fmea/stops/<int:pk>/", views.Classify.as_view(), name="classify"),
]
