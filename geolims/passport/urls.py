from django.urls import path

from . import views

app_name = "passport"
urlpatterns = [
    path("<int:pk>/", views.detail, name="detail"),
    path("<int:pk>/use/<int:property_id>/", views.choose, name="choose"),
    path("<int:pk>/pdf/", views.pdf, name="pdf"),
]
