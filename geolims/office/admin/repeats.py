"""A double click on Save adds one record."""

from typing import Any
from uuid import uuid4

from django.contrib import admin
from django.http import HttpRequest, HttpResponse

from geolims.journals.repeats import creating_once, digest_of
from geolims.lab.users import user_of

FORM_KEY = "_form_key"


class AddedOnce(admin.ModelAdmin):
    """An admin that answers a repeat of its filled-in add form with the record that the form has already added.

    A form that was changed since, or opened anew, adds another.
    """

    def add_view(self, request: Any, form_url: str = "", extra_context: Any = None) -> HttpResponse:
        key = request.POST.get(FORM_KEY)
        context = {**(extra_context or {}), "form_key": key or uuid4().hex}
        if not key or not self.has_add_permission(request):
            return super().add_view(request, form_url, context)
        buttons = {"_save", "_addanother", "_continue"}
        digest = digest_of({name: values for name, values in request.POST.lists() if name not in buttons})
        with creating_once(user_of(request), self.opts.label_lower, digest, digest) as creation:
            added = self.model._default_manager.filter(pk__in=creation.record_ids).first()
            if added:
                return self.response_add(request, added)
            request.creation = creation
            return super().add_view(request, form_url, context)

    def log_addition(self, request: HttpRequest, obj: Any, message: Any) -> Any:
        creation = getattr(request, "creation", None)
        if creation:
            creation.record_ids = [obj.pk]
        return super().log_addition(request, obj, message)
