from django.urls import path

from cmms.systems.views import editing, lines, what_if

app_name = "systems"
urlpatterns = [
    path("lines/", lines.LineList.as_view(), name="lines"),
    path("lines/new/", editing.LineEdit.as_view(), name="line_add"),
    path("lines/<int:pk>/", lines.LineAnswers.as_view(template_name="systems/overview.html"), name="line"),
    path("lines/<int:pk>/risks/", lines.LineAnswers.as_view(template_name="systems/risks.html"), name="risks"),
    path("lines/<int:pk>/fault-tree/", lines.LineAnswers.as_view(template_name="systems/tree.html"), name="tree"),
    path("lines/<int:pk>/what-if/", what_if.WhatIf.as_view(), name="what_if"),
    path("lines/<int:pk>/set-up/", lines.LineSetUp.as_view(), name="set_up"),
    path("lines/<int:pk>/edit/", editing.LineEdit.as_view(), name="line_edit"),
    path("lines/<int:pk>/delete/", editing.LineDelete.as_view(), name="line_delete"),
    path("lines/<int:pk>/variants/new/", what_if.VariantAdd.as_view(), name="variant_add"),
    path("lines/<int:pk>/common-causes/new/", editing.CauseAdd.as_view(), name="cause_add"),
    path("lines/common-causes/<int:pk>/delete/", editing.CauseDelete.as_view(), name="cause_delete"),
    path("lines/blocks/<int:pk>/", editing.BlockEdit.as_view(), name="block_edit"),
    path("lines/simulations/<int:pk>/", what_if.ComparisonDetail.as_view(), name="comparison"),
    path("lines/simulations/<int:pk>/delete/", what_if.ComparisonDelete.as_view(), name="comparison_delete"),
]
