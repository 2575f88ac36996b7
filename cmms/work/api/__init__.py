from django.urls import path

from cmms.work.api import lines
from cmms.work.api.figures import CrewView, PerformanceView, RatesView
from cmms.work.api.meters import MeterViewSet, ReadingViewSet
from cmms.work.api.orders import WorkOrderViewSet
from cmms.work.api.plans import PlanViewSet

routes = {
    "work-orders": WorkOrderViewSet,
    "work-steps": lines.StepViewSet,
    "work-labour": lines.LabourViewSet,
    "work-parts": lines.PartUseViewSet,
    "work-comments": lines.CommentViewSet,
    "work-attachments": lines.AttachmentViewSet,
    "plans": PlanViewSet,
    "meters": MeterViewSet,
    "readings": ReadingViewSet,
}
urlpatterns = [
    path("sites/<int:pk>/crew/", CrewView.as_view(), name="site-crew"),
    path("sites/<int:pk>/rates/", RatesView.as_view(), name="site-rates"),
    path("sites/<int:pk>/work-performance/", PerformanceView.as_view(), name="site-work-performance"),
]
