from django.urls import path

from . import views

app_name = "labels"
urlpatterns = [
    path("q/", views.scan, name="scan"),
    path("q/s/<str:lab_number>/", views.scan, name="sample"),
    path("q/a/<int:pk>/", views.scan, name="apparatus"),
]
