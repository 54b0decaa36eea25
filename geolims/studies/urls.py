from django.urls import path

from . import views

app_name = "studies"
urlpatterns = [
    path("<int:pk>/", views.statistics, name="project"),
    path("<int:pk>/overrule/", views.rule, name="overrule"),
    path("<int:pk>/document/", views.document, name="document"),
]
