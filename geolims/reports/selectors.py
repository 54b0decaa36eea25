from dataclasses import dataclass

from django.db.models import QuerySet

from geolims.access.clients import projects_of
from geolims.journals.models import Journal
from geolims.lab.users import User
from geolims.samples.models import Project

from .models import Part, Report, ReportQuerySet


def reports_visible_to(user: User) -> ReportQuerySet:
    """The one rule for lists, pages, downloads and the API. A client sees only what was issued for their projects."""
    if user.has_perm("reports.view_report"):
        return Report.objects.all()
    return Report.objects.issued().filter(project__in=projects_of(user))


def standing_protocols() -> ReportQuerySet:
    """Issued, and neither superseded nor withdrawn."""
    return Report.objects.valid().defer("parameters")


def journals_of(project: Project) -> QuerySet[Journal]:
    """In the order in which the samples were registered, with all that names them and nothing bulky."""
    journals = Journal.objects.filter(sample__project=project).exclude(status=Journal.Status.CANCELLED)
    named = journals.select_related("sample", "result").prefetch_related("result__method")
    return named.defer("header", "result__header", "result__output").order_by("sample_id", "pk")


@dataclass(frozen=True)
class Progress:
    total: int
    done: int
    failed: list[Part]
    drafts: list[Part]
    left_out: list[str]
    outdated: list[Part]  # protocols that have been superseded or withdrawn since


def progress_of(report: Report) -> Progress | None:
    """None unless it is a bundle."""
    parts = report.parts.all()
    if not (total := parts.count()):
        return None
    done = parts.filter(report__status=Report.Status.DONE)
    outdated = done.filter(report__is_draft=False).exclude(report__in=Report.objects.valid())
    return Progress(
        total=total,
        done=done.count(),
        failed=list(parts.failed().described()),
        drafts=list(done.filter(report__is_draft=True).described()),
        left_out=report.parameters.get("left_out", []),
        outdated=list(outdated.described()),
    )


def queued_ahead_of(report: Report) -> int:
    if report.status != Report.Status.QUEUED:
        return 0
    return Report.objects.filter(status=Report.Status.QUEUED, queued_at__lt=report.queued_at).count()
