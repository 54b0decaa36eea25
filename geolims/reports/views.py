from functools import wraps
from typing import Any

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.db.models import Q
from django.http import FileResponse, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone, translation
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from geolims.access.clients import is_client
from geolims.jobs.views import render_status
from geolims.journals.models import Journal
from geolims.lab.errors import Refused
from geolims.lab.pages import View, render_page, requires
from geolims.lab.users import user_of
from geolims.samples.models import Project

from .bundles.services import request_bundle
from .jobs import ReportRunner
from .models import Report
from .retrying import retry_document
from .selectors import bundle_progress, queued_ahead_of, reports_visible_to
from .services import request_journal_report, stored_file


def readers_only(view: View) -> View:
    """Let in only staff who may view reports, and clients. `reports_visible_to` decides what each then sees."""

    @wraps(view)
    def guarded(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if not (request.user.has_perm("reports.view_report") or is_client(user_of(request))):
            raise PermissionDenied
        return view(request, *args, **kwargs)

    return login_required(guarded)


@requires("reports.add_report")
@require_POST
def request_for_journal(request: HttpRequest, journal_id: int) -> HttpResponse:
    journal = get_object_or_404(Journal, pk=journal_id)
    kind, language = request.POST.get("kind", ""), request.POST.get("language", "")
    try:
        report = request_journal_report(journal, kind, language=language, author=user_of(request), now=timezone.now())
    except Refused as refusal:
        context = {"title": str(journal), "refusal": refusal, "journal": journal}
        return render_page(request, "reports/refused.html", context, status=400)
    return _redirect_to_download(report)


@requires("reports.add_report")
@require_POST
def request_for_project(request: HttpRequest, project_id: int) -> HttpResponse:
    project = get_object_or_404(Project, pk=project_id)
    kind, language = request.POST.get("kind", ""), request.POST.get("language", "")
    try:
        report = request_bundle(
            project,
            kind,
            language=language,
            with_drafts="drafts" in request.POST,
            author=user_of(request),
            now=timezone.now(),
        )
    except Refused as refusal:
        context = {"title": str(project), "refusal": refusal, "project": project}
        return render_page(request, "reports/refused.html", context, status=400)
    return _redirect_to_download(report)


@requires("reports.add_report")
@require_POST
def retry(request: HttpRequest, pk: int) -> HttpResponse:
    report = _visible_report(request, pk)
    site = request.build_absolute_uri("/")
    try:
        report = retry_document(report, author=user_of(request), now=timezone.now(), site=site)
    except Refused as refusal:
        context = {"title": str(report), "refusal": refusal, "journal": report.journal}
        return render_page(request, "reports/refused.html", context, status=400)
    return _redirect_to_download(report)


@readers_only
@require_safe
def status(request: HttpRequest, pk: int) -> HttpResponse:
    report = _visible_report(request, pk)
    context = {
        "report": report,
        "title": str(report),
        "forgotten": ReportRunner().seems_forgotten(report, now=timezone.now()),
        "progress": bundle_progress(report),
        "linked": reports_visible_to(user_of(request)).filter(Q(supersedes=report) | Q(superseded_by=report)),
        "ahead": queued_ahead_of(report),
    }
    return render_status(request, report, context, page="reports/status.html", state="reports/state.html")


@readers_only
@require_safe
@never_cache
def download(request: HttpRequest, pk: int) -> HttpResponseBase:
    report = _visible_report(request, pk)
    try:
        file = stored_file(report)
    except Refused as refusal:
        messages.error(request, str(refusal))
        return redirect(report)
    with translation.override(report.language):
        name = report.download_name
    return FileResponse(file, as_attachment="inline" not in request.GET, filename=name)


def _visible_report(request: HttpRequest, pk: int) -> Report:
    return get_object_or_404(reports_visible_to(user_of(request)).with_standing(), pk=pk)


def _redirect_to_download(report: Report) -> HttpResponse:
    """Redirect to the report's page, which saves the file as soon as it is ready."""
    return redirect(f"{report.get_absolute_url()}#download")
