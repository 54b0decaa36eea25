from django.contrib import admin
from django.contrib.auth.views import LogoutView
from django.urls import include, path

from geolims.access import views

admin.autodiscover()  # see admin_app.py

urlpatterns = [
    path("login/", views.Login.as_view(), name="login"),
    path("logout/", LogoutView.as_view(next_page="login"), name="logout"),
    path("password/", views.PasswordChange.as_view(), name="password_change"),
    path("admin/login/", views.admin_login),
    path("admin/", admin.site.urls),
    path("i18n/", include("django.conf.urls.i18n")),
    path("", include("geolims.urls")),
]
