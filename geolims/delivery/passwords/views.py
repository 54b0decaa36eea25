from typing import Any

from django import forms
from django.conf import settings
from django.contrib import admin, messages
from django.contrib.auth import views
from django.http import HttpResponse
from django.shortcuts import resolve_url
from django.urls import reverse_lazy
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from geolims.access.logins import unlock
from geolims.history import acting

from ..addresses import LONGEST_ADDRESS
from ..outbox.password_links import can_send_links
from .services import request_password_reset


class AddressForm(forms.Form):
    email = forms.EmailField(label=gettext_lazy("Your mail address"), max_length=LONGEST_ADDRESS)

    def save(self, **_django_mail_options: Any) -> None:
        request_password_reset(self.cleaned_data["email"], now=timezone.now())


class AskForLink(views.PasswordResetView):
    template_name = "delivery/password_reset.html"
    form_class = AddressForm
    success_url = reverse_lazy("passwords:reset")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        page = {"can_send": can_send_links(), "login_url": resolve_url(settings.LOGIN_URL)}
        return {**admin.site.each_context(self.request), **super().get_context_data(**kwargs), **page}

    def form_valid(self, form: AddressForm) -> HttpResponse:
        if can_send_links():
            notice = _("If an account has this address, a link will be mailed to it. If none comes, ask the manager.")
            messages.info(self.request, notice)
        return super().form_valid(form)


class SetPassword(views.PasswordResetConfirmView):
    template_name = "delivery/password_set.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return {**admin.site.each_context(self.request), **super().get_context_data(**kwargs)}

    def form_valid(self, form: Any) -> HttpResponse:
        with acting(form.user, reason=_("Password reset")):
            response = super().form_valid(form)
        unlock(form.user)  # whoever forgot a password has often guessed too long
        messages.success(self.request, _("Your password has been changed."))
        return response

    def get_success_url(self) -> str:
        return resolve_url(settings.LOGIN_URL)
