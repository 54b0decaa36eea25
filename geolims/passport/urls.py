from django.urls import path

from . import review_views, views

app_name = "passport"
urlpatterns = [
    path("<int:pk>/", views.detail, name="detail"),
    path("<int:pk>/use/<int:property_id>/", views.choose, name="choose"),
    path("<int:pk>/pdf/", views.pdf, name="pdf"),
    path("<int:pk>/review/", review_views.sample, name="review"),
    path("project/<int:project_id>/approve/", review_views.project, name="approve_project"),
]
