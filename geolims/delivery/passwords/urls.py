from django.urls import path

from . import views

app_name = "passwords"
urlpatterns = [
    path("", views.AskForLink.as_view(), name="reset"),
    path("<uidb64>/<token>/", views.SetPassword.as_view(), name="set"),
]
