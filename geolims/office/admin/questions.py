"""A bulk action that first asks its question on a page of its own."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.admin.helpers import ACTION_CHECKBOX_NAME
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, QueryDict
from django.utils.translation import gettext as _

from geolims.lab.errors import Refused
from geolims.lab.pages import render_page

NAMED_RECORDS = 30


def answers_in(request: HttpRequest) -> QueryDict | None:
    """Return the posted answers, or None if the question has not been asked yet."""
    return request.POST if "apply" in request.POST else None


def ask_then_act(
    model_admin: Any,
    request: HttpRequest,
    records: QuerySet,
    form: forms.Form,
    carry_out: Callable[[dict[str, Any]], str],
) -> HttpResponse | None:
    """Show the form or, once it is valid, call `carry_out` with its answers and return None.

    `carry_out` returns the message of success. Its refusal brings the form back.
    """
    if form.is_valid():
        try:
            messages.success(request, carry_out(form.cleaned_data))
            return None
        except Refused as refusal:
            form.add_error(None, f"{refusal} {_('Nothing was changed.')}")
    context = {
        "title": model_admin.get_actions(request)[request.POST["action"]][2],
        "form": form,
        "count": records.count(),
        "named": records[:NAMED_RECORDS],
        "selected": request.POST.getlist(ACTION_CHECKBOX_NAME),
    }
    return render_page(request, "admin/samples/sample/action.html", context)
