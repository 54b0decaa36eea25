"""The pages on which a whole sample is reviewed, and a project's clean journals are approved together."""

from collections.abc import Sequence
from itertools import islice
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from geolims.journals.models import Journal
from geolims.journals.review.states import own_work_refusal
from geolims.journals.services import catch_up_journals
from geolims.journals.state import sample_state
from geolims.lab.language import localised
from geolims.lab.pages import render_page, requires
from geolims.lab.users import user_of
from geolims.reports.issued.views import form_page, issue_many
from geolims.samples.models import Project, Sample

from .content import journals_of
from .lines import name_caution, property_groups
from .reviewing import Approval, JournalUnderReview, approve_each, under_review, without_findings

MOST_AT_ONCE = 100  # each approval recalculates its journal, and the page waits for them all


@requires("journals.approve_journal")
@form_page
@never_cache
def sample(request: HttpRequest, pk: int) -> HttpResponse:
    """Show a sample's journals together. A post approves the ticked ones and, with `issue`, issues them too."""
    record = get_object_or_404(Sample.objects.select_related("project", "location"), pk=pk)
    catch_up_journals(record.journals.all(), now=timezone.now())
    refused: dict[Journal, str] = {}
    if request.method == "POST":
        ticked = [journal for journal in journals_of(record) if f"take:{journal.pk}" in request.POST]
        refused = _approve(request, [journal for journal in ticked if journal.status == Journal.Status.SUBMITTED])
        if "issue" in request.POST and request.user.has_perm("reports.issue_report"):
            issue_many(request, [journal for journal in ticked if journal not in refused])
        if not refused:
            return redirect("passport:review", pk)
    state, journals = sample_state(record), journals_of(record)
    groups = property_groups(record, state, {journal.pk: journal for journal in journals})
    rival_lines = [line for group in groups for line in group["lines"] if line["key"] in state.contested]
    live = [journal for journal in journals if journal.status != Journal.Status.CANCELLED]
    seen = [under_review(journal, state, user_of(request), now=timezone.now()) for journal in live]
    context = {
        "title": _("Review of sample %(number)s") % {"number": record.lab_number},
        "sample": record,
        "name": localised(state.name or ""),
        "has_protocols": record.reports.in_force().exists(),
        "own_work_refusal": own_work_refusal(),
        "name_caution": name_caution(state),
        "rivals": {"title": _("Choose which values to use"), "measured": True, "lines": rival_lines},
        "rows": [(each, _departure_fields(request, each), refused.get(each.journal, "")) for each in seen],
        "can_approve": any(each.can_be_approved for each in seen),
        "can_issue": any(each.can_be_approved or each.can_be_issued for each in seen),
    }
    return render_page(request, "passport/review.html", context, status=400 if refused else 200)


@requires("journals.approve_journal")
@form_page
@never_cache
def project(request: HttpRequest, project_id: int) -> HttpResponse:
    """List a project's submitted journals that have no findings, and approve the ticked ones."""
    record = get_object_or_404(Project, pk=project_id)
    submitted = Journal.objects.filter(sample__project=record, status=Journal.Status.SUBMITTED)
    if request.method == "POST":
        ticked = [journal for journal in submitted.defer("header") if f"take:{journal.pk}" in request.POST]
        for journal, cause in _approve(request, ticked[:MOST_AT_ONCE]).items():
            messages.error(request, f"{journal}. {cause}")
        return redirect("passport:approve_project", project_id)
    shown = list(islice(without_findings(record, user_of(request)), MOST_AT_ONCE))
    context = {
        "title": _("Approve results with no findings"),
        "project": record,
        "journals": shown,
        "others": submitted.count() - len(shown),
    }
    return render_page(request, "passport/approve_project.html", context)


def _departure_fields(request: HttpRequest, seen: JournalUnderReview) -> list[dict[str, Any]]:
    """Describe each departure with its reason: the accepted one, or the one typed before a refusal."""
    accepted = seen.journal.result.reasons if seen.journal.result else {}
    fields = []
    for code, texts in seen.departures.items():
        name = f"reason:{seen.journal.pk}:{code}"
        fields.append({"name": name, "messages": texts, "reason": accepted.get(code) or request.POST.get(name, "")})
    return fields


def _approve(request: HttpRequest, journals: Sequence[Journal]) -> dict[Journal, str]:
    """Approve what the page showed, and say how many. A box's value is the digest of the result beside it."""
    approvals = []
    for journal in journals:
        prefix = f"reason:{journal.pk}:"
        reasons = {
            name.removeprefix(prefix): request.POST.get(name, "") for name in request.POST if name.startswith(prefix)
        }
        approvals.append(Approval(journal, request.POST.get(f"take:{journal.pk}", ""), reasons))
    refused = approve_each(approvals, author=user_of(request), now=timezone.now())
    if count := len(journals) - len(refused):
        messages.success(request, _("Results approved: %(count)s.") % {"count": count})
    return refused
