from django.urls import path

from cmms.operations import views

app_name = "operations"
urlpatterns = [
    path("health/", views.health, name="health"),
    path("status/", views.Status.as_view(), name="status"),
]
