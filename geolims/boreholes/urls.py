from django.urls import path

from . import views

app_name = "ground"
urlpatterns = [
    path("column/<int:pk>/", views.column, name="column"),
    path("section/<int:pk>/", views.section, name="section"),
]
