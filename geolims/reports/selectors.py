from dataclasses import dataclass

from django.db.models import QuerySet

from geolims.access.clients import issued_to
from geolims.journals.models import Journal
from geolims.lab.users import User
from geolims.samples.models import Project

from .models import Part, Report, ReportQuerySet


def reports_visible_to(user: User) -> ReportQuerySet:
    """Return the reports that a user may see: all for staff, and for a client those issued to them.

    Lists, pages, downloads and the API all use this rule.
    """
    if user.has_perm("reports.view_report"):
        return Report.objects.all()
    return Report.objects.issued().filter(issued_to(user))


def protocols_fit_to_send() -> ReportQuerySet:
    """Return the issued protocols that are not superseded or withdrawn, and need no amendment."""
    return Report.objects.fit_to_send().defer("parameters")


def journals_of(project: Project) -> QuerySet[Journal]:
    """Return a project's journals, except cancelled ones, in the order in which their samples were registered.

    What their names need is loaded with them, and their large JSON fields are not.
    """
    journals = Journal.objects.filter(sample__project=project).exclude(status=Journal.Status.CANCELLED)
    named = journals.select_related("sample", "result").prefetch_related("result__method")
    return named.defer("header", "result__header", "result__output").order_by("sample_id", "pk")


@dataclass(frozen=True)
class BundleProgress:
    total: int
    done: int
    failed: list[Part]
    drafts: list[Part]
    left_out: list[str]
    outdated: list[Part]  # protocols that have been superseded or withdrawn since, or need amendment


def bundle_progress(report: Report) -> BundleProgress | None:
    """Return how far a bundle's parts have come, or None if the report is not a bundle."""
    parts = report.parts.all()
    total = parts.count()
    if not total:
        return None
    done = parts.filter(report__status=Report.Status.DONE)
    outdated = done.filter(report__is_draft=False).exclude(report__in=Report.objects.fit_to_send())
    return BundleProgress(
        total=total,
        done=done.count(),
        failed=list(parts.failed().for_listing()),
        drafts=list(done.filter(report__is_draft=True).for_listing()),
        left_out=report.parameters.get("left_out", []),
        outdated=list(outdated.for_listing()),
    )


def queued_ahead_of(report: Report) -> int:
    """Return how many reports were queued before this one and still wait; 0 unless it is queued itself."""
    if report.status != Report.Status.QUEUED:
        return 0
    return Report.objects.filter(status=Report.Status.QUEUED, queued_at__lt=report.queued_at).count()
