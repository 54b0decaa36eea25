"""The pages on which protocols are issued and amended. Each shows what is about to happen, and then does it."""

from collections.abc import Iterable
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from geolims.journals.models import Journal
from geolims.lab.errors import Conflict, Refused
from geolims.lab.models import Laboratory, Language
from geolims.lab.pages import render_page, requires
from geolims.samples.models import Project

from ..models import Report
from ..selectors import journals_of
from .services import LONGEST_REASON, amend_protocol, issue_protocol, issue_protocols

form_page = require_http_methods(["GET", "HEAD", "POST"])


@requires("reports.issue_report")
@form_page
def issue(request: HttpRequest, journal_id: int) -> HttpResponse:
    journal = get_object_or_404(Journal, pk=journal_id)
    context = {"title": _("Issue the protocol"), "journal": journal, **_language_context(request)}
    if request.method != "POST":
        return render_page(request, "issued/issue.html", context)
    try:
        stale = "accept_stale" in request.POST
        return redirect(
            issue_protocol(journal, language=context["language"], accept_stale=stale, **_issuing_arguments(request))
        )
    except Refused as refusal:
        return _refused(request, context, refusal)


@requires("reports.issue_report")
@form_page
def amend(request: HttpRequest, pk: int) -> HttpResponse:
    report = get_object_or_404(Report.objects.issued().with_standing(), pk=pk)
    reason = request.POST.get("reason", "")
    context = {
        "title": _("Amend protocol No. %(number)s") % {"number": report.number},
        "journal": report.journal,
        "amended": report,
        "reason": reason,
        "longest": LONGEST_REASON,
    }
    if request.method != "POST":
        return render_page(request, "issued/issue.html", context)
    try:
        stale = "accept_stale" in request.POST
        return redirect(amend_protocol(report, reason=reason, accept_stale=stale, **_issuing_arguments(request)))
    except Refused as refusal:
        return _refused(request, context, refusal)


@requires("reports.issue_report")
@form_page
def issue_project(request: HttpRequest, project_id: int) -> HttpResponse:
    """List a project's approved results that have no valid protocol, and issue the ticked ones.

    A result that was approved while the page was open is not issued.
    """
    project = get_object_or_404(Project, pk=project_id)
    languages = _language_context(request)
    approved = journals_of(project).filter(status=Journal.Status.APPROVED)
    if request.method == "POST":
        ticked = set(request.POST.getlist("journal"))
        issue_many(request, [journal for journal in approved if str(journal.pk) in ticked], languages["language"])
        return redirect("admin:samples_project_change", project.pk)
    rows = _without_valid_protocol(approved, project, languages["language"])
    context = {"title": _("Issue approved results"), "project": project, "rows": rows, **languages}
    return render_page(request, "issued/issue_project.html", context)


def _without_valid_protocol(
    journals: Iterable[Journal], project: Project, language: str
) -> list[tuple[Journal, Report | None]]:
    """Return the journals whose protocol is missing, withdrawn or in need of amendment, each with that protocol."""
    protocols = Report.objects.filter(journal__sample__project=project, language=language, result__isnull=False)
    protocols = protocols.exclude(status=Report.Status.FAILED).with_standing().order_by("pk")
    latest = {protocol.journal_id: protocol for protocol in protocols}
    rows = []
    for journal in journals:
        protocol = latest.get(journal.pk)
        if protocol is None or protocol.standing == Report.Standing.WITHDRAWN or _can_be_amended(protocol):
            rows.append((journal, protocol))
    return rows


def _can_be_amended(protocol: Report) -> bool:
    return protocol.is_issued and protocol.needs_amendment


def issue_many(request: HttpRequest, journals: Iterable[Journal], language: str = "") -> None:
    """Issue the journals' protocols, and tell the user in messages how it went. An admin action uses this too."""
    batch = issue_protocols(journals, language=language, **_issuing_arguments(request))
    if batch.issued:
        messages.success(request, _("Protocols issued or being made: %(count)s.") % {"count": len(batch.issued)})
    elif not batch.refused:
        messages.warning(request, _("No journal was chosen, so nothing was issued."))
    by_cause: dict[str, list[str]] = {}
    for journal, cause in batch.refused:
        by_cause.setdefault(cause, []).append(str(journal))
    for cause, names in by_cause.items():
        messages.error(request, f"{'; '.join(names)}. {cause}")


def _issuing_arguments(request: HttpRequest) -> dict[str, Any]:
    return {"author": request.user, "now": timezone.now(), "site": f"{request.scheme}://{request.get_host()}"}


def _language_context(request: HttpRequest) -> dict[str, Any]:
    chosen = request.POST.get("language") or request.GET.get("language", "").replace("\0", "")
    return {"languages": Language.choices, "language": chosen or Laboratory.current().language}


def _refused(request: HttpRequest, context: dict[str, Any], refusal: Refused) -> HttpResponse:
    status = 409 if isinstance(refusal, Conflict) else 400
    return render_page(request, "issued/issue.html", {**context, "refusal": refusal}, status=status)
