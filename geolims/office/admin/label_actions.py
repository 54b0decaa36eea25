from django.contrib import admin
from django.contrib.admin.helpers import ACTION_CHECKBOX_NAME
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from geolims.lab.errors import Refused
from geolims.lab.pages import render_page
from geolims.lab.users import user_of
from geolims.labels.forms import LabelForm
from geolims.labels.services import MOST_LABELS, request_labels
from geolims.samples.models import Sample


@admin.action(description=_("Print labels"), permissions=["view"])
def print_labels(model_admin: admin.ModelAdmin, request: HttpRequest, chosen: QuerySet) -> HttpResponse:
    """Ask for the paper, then queue labels for the chosen samples or apparatus."""
    if not request.user.has_perm("reports.add_report"):
        raise PermissionDenied
    form = LabelForm(request.POST if "apply" in request.POST else None)
    if form.is_valid():
        if chosen.model is Sample:
            chosen = chosen.select_related("project", "location").order_by("pk")
        items, address = list(chosen[: MOST_LABELS + 1]), request.build_absolute_uri("/")
        try:
            report = request_labels(
                items, address=address, author=user_of(request), now=timezone.now(), **form.cleaned_data
            )
            return redirect(f"{report.get_absolute_url()}#download")
        except Refused as refusal:
            form.add_error(None, str(refusal))
    selected = request.POST.getlist(ACTION_CHECKBOX_NAME)
    context = {"title": _("Print labels"), "form": form, "count": chosen.count(), "selected": selected}
    return render_page(request, "labels/print.html", context)
