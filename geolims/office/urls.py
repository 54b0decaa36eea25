from django.urls import path

from . import rechecks, views

app_name = "office"
urlpatterns = [
    path("", views.home, name="home"),
    path("queue/", views.queue, name="queue"),
    path("rechecks/", rechecks.rechecks, name="rechecks"),
    path("rechecks/accept/", rechecks.accept, name="accept_recheck"),
]
