"""Logging in and changing a password, for staff and clients alike. The admin's own pages let in only staff."""

from typing import Any

from django.conf import settings
from django.contrib import admin, messages
from django.contrib.auth import views
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import resolve_url
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from geolims.lab.pages import render_page


class Login(views.LoginView):
    template_name = "admin/login.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        page = {"title": _("Log in"), "app_path": self.request.get_full_path()}
        return {**super().get_context_data(**kwargs), **admin.site.each_context(self.request), **page}


def admin_login(request: HttpRequest) -> HttpResponseBase:
    """Show the login page to whoever the admin does not let in, but refuse a signed-in user who is not staff."""
    if request.method == "GET" and request.user.is_authenticated and not request.user.is_staff:
        raise PermissionDenied
    return Login.as_view()(request)


class PasswordChange(views.PasswordChangeView):
    template_name = "access/password.html"
    title = gettext_lazy("Change password")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return {**admin.site.each_context(self.request), **super().get_context_data(**kwargs)}

    def get_success_url(self) -> str:
        messages.success(self.request, _("Your password has been changed."))
        return resolve_url(settings.LOGIN_REDIRECT_URL)


def locked_out(request: HttpRequest, *_attempt: Any) -> HttpResponse:
    wait = int(settings.AXES_COOLOFF_TIME.total_seconds())
    context = {"title": _("Too many wrong passwords"), "minutes": wait // 60, "login_url": reverse("login")}
    response = render_page(request, "access/locked_out.html", context, status=429)
    response["Retry-After"] = str(wait)
    return response
