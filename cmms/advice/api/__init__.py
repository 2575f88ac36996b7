from django.urls import path

from cmms.advice.api import figures, views

routes = {"figures": figures.FiguresViewSet}

urlpatterns = [
    path("advice/", views.AdviceRankingView.as_view(), name="advice-list"),
    path("machines/<int:pk>/advice/", views.AdviceView.as_view(), name="machine-advice"),
    path("machines/<int:pk>/advice/parts/", views.SubjectsView.as_view(), name="machine-advice-parts"),
    path("machines/<int:pk>/advice/pooled/", views.PooledView.as_view(), name="machine-advice-pooled"),
    path("machines/<int:pk>/advice/evidence/", views.EvidenceView.as_view(), name="machine-advice-evidence"),
]
