"""The admin of records that protocols print."""

from contextlib import AbstractContextManager
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from geolims.lab.users import user_of
from geolims.reports.issued.guard import PrintedFactsRefused, guarding_protocols

from .base import RevisedAdmin

_REFUSAL = "geolims.printed_facts_refusal"  # a key of `request.META`


def guarded_edit(request: HttpRequest) -> AbstractContextManager[None]:
    return guarding_protocols(author=user_of(request), reason=request.POST.get("change_reason", ""))


class PrintedAdmin(RevisedAdmin):
    """An edit that `guarding_protocols` refuses comes back unsaved, with all that was typed.

    A subclass whose `save_model` writes more must do all of it inside `guarded_edit`.
    """

    def changeform_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        try:
            return super().changeform_view(request, *args, **kwargs)
        except PrintedFactsRefused as refusal:
            request.META[_REFUSAL] = f"{refusal} {_('Nothing was changed.')}"
        return super().changeform_view(request, *args, **kwargs)

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **kwargs: Any) -> Any:
        form = super().get_form(request, obj, change, **kwargs)

        def refuse(_form: forms.ModelForm) -> None:
            raise ValidationError(request.META[_REFUSAL])

        if _REFUSAL in request.META:
            form.clean = refuse  # Django makes the class anew for each request
        return form

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        with guarded_edit(request):
            super().save_model(request, obj, form, change)
