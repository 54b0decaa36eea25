"""The workflow's buttons. Each goes back to its record's page, with the refusal if there was one."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from geolims.lab.errors import Refused
from geolims.lab.pages import requires
from geolims.lab.users import user_of
from geolims.samples.models import Sample

from ..models import Journal
from .forms import AssignmentForm
from .panel import DAY_PREFIX, REASON_PREFIX, remember_refusal
from .services import act_on_journal, act_on_sample, assign_journal
from .states import ORDER_TESTS


@requires("journals.change_journal")
@require_POST
def journal(request: HttpRequest, pk: int) -> HttpResponse:
    record, typed = get_object_or_404(Journal, pk=pk), request.POST.dict()
    reasons = {name.removeprefix(REASON_PREFIX): str(typed[name]) for name in typed if name.startswith(REASON_PREFIX)}
    days = {name.removeprefix(DAY_PREFIX): str(typed[name]) for name in typed if name.startswith(DAY_PREFIX)}
    try:
        record = act_on_journal(
            record,
            request.POST.get("action", ""),
            author=user_of(request),
            now=timezone.now(),
            comment=request.POST.get("comment", ""),
            digest=request.POST.get("digest", ""),
            reasons=reasons,
            days={name: day for name, day in days.items() if day},
        )
    except Refused as refusal:
        remember_refusal(request, record, refusal)
    else:
        _announce_status(request, record)
    return redirect("journals:detail", record.pk)


@requires("samples.change_sample")
@require_POST
def sample(request: HttpRequest, pk: int) -> HttpResponse:
    record = get_object_or_404(Sample, pk=pk)
    action, comment = request.POST.get("action", ""), request.POST.get("comment", "")
    try:
        _announce_status(
            request, act_on_sample(record, action, author=user_of(request), now=timezone.now(), comment=comment)
        )
    except Refused as refusal:
        remember_refusal(request, record, refusal)
    return redirect("passport:detail", pk)


@requires(ORDER_TESTS)
@require_POST
def assign(request: HttpRequest, pk: int) -> HttpResponse:
    record, form = get_object_or_404(Journal, pk=pk), AssignmentForm(request.POST)
    if form.is_valid():
        assign_journal(record, author=user_of(request), **form.cleaned_data)
        messages.success(request, _("The assignee and the due date are saved."))
    for field in form:
        for error in field.errors:
            messages.error(request, f"{field.label}: {error}")
    return redirect("journals:detail", pk)


def _announce_status(request: HttpRequest, record: Journal | Sample) -> None:
    messages.success(request, f"{record}: {record.get_status_display().lower()}.")
