from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.core.paginator import Paginator
from django.db.models import Model
from django.http import Http404, HttpRequest, HttpResponse
from django.urls import NoReverseMatch, reverse
from django.utils.translation import gettext as _

from geolims.lab.pages import render_page, requires
from geolims.lab.users import user_of

from .entries import title_of
from .labels import kind_name
from .policy import by_label
from .selectors import Timeline, changes_of, models_hidden_from, readings_of

PAGE_ENTRIES = 50


@requires("history.view_change")
def record(request: HttpRequest, app_label: str, model: str, pk: str) -> HttpResponse:
    """Show the history of one record, which may have been deleted."""
    label = f"{app_label}.{model}"
    if label not in by_label() or "\0" in pk:
        raise Http404
    if label in models_hidden_from(user_of(request)):
        raise PermissionDenied
    try:
        found = by_label()[label].model._base_manager.filter(pk=pk).first()
    except (ValueError, ValidationError):
        raise Http404 from None
    key = str(found.pk) if found else pk
    changes = changes_of(label, key, user_of(request))
    last = changes.filter(model=label, key=key).order_by("id").last()
    if not (found or last):
        raise Http404
    is_journal = bool(found) and label == "journals.journal"
    only = request.GET.get("only", "") if is_journal else ""
    readings = readings_of(found.pk if is_journal and only != "changes" else 0)
    timeline: Any = Timeline(changes.filter(pk=0) if only == "readings" else changes, readings)
    context = {
        "title": _("History: %(record)s") % {"record": title_of(last) if last and not found else found},
        "kind": kind_name(label),
        "record": found,
        "record_url": _admin_url_of(found) if found else "",
        "is_journal": is_journal,
        "only": only,
        "page": Paginator(timeline, PAGE_ENTRIES).get_page(request.GET.get("page")),
    }
    return render_page(request, "history/record.html", context)


def _admin_url_of(found: Model) -> str:
    try:
        return reverse(f"admin:{found._meta.app_label}_{found._meta.model_name}_change", args=[found.pk])
    except NoReverseMatch:
        return ""
