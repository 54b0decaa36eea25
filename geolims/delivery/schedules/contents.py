"""What a schedule can send. Another kind of content is one more row of `CONTENTS`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import TYPE_CHECKING

from django.db.models import Count, QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from geolims.exchange.exports.documents import request_export
from geolims.reports.issued.differences import compare_all_owed
from geolims.reports.models import Report, ReportQuerySet
from geolims.reports.selectors import protocols_fit_to_send
from geolims.reports.services import request_report
from geolims.samples.models import Project
from geolims.summary.documents import SUMMARY_KINDS

from ..models import Delivery, Schedule
from .bench import running_tests
from .status import PROJECT_STATUS, method_title, status_of

if TYPE_CHECKING:
    from django.utils.functional import _StrOrPromise


@dataclass(frozen=True, kw_only=True)
class Section:
    """A section of the mail. `protocols` are those of its attachments that the schedule must not send again."""

    heading: str
    remark: str = ""
    columns: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    attachments: Sequence[Report] = ()
    protocols: Sequence[Report] = ()


@dataclass(frozen=True)
class Content:
    """Something that a schedule can send.

    `gather` returns its section of the mail, or None if there is nothing to say. It runs in a transaction, in the
    schedule's language.
    """

    title: "_StrOrPromise"
    gather: Callable[[Schedule, datetime], Section | None]


def unsent_protocols(schedule: Schedule) -> ReportQuerySet:
    """Return the valid protocols that the schedule has yet to send, including those whose mail reached nobody.

    One that needs amendment waits. That covers any whose project or client is no longer the one it was issued to.
    """
    not_failed = [Delivery.Status.QUEUED, Delivery.Status.SENDING, Delivery.Status.SENT, Delivery.Status.SAVED]
    sent = schedule.sent_protocols.filter(mail__deliveries__status__in=not_failed).values("report")
    issued = protocols_fit_to_send().filter(finished_at__gte=schedule.started_at).exclude(pk__in=sent)
    return issued.filter(project=schedule.project) if schedule.project else issued


def _projects(schedule: Schedule) -> QuerySet[Project]:
    """Return the schedule's project or, if it has none, all open projects."""
    if schedule.project_id:
        return Project.objects.filter(pk=schedule.project_id)
    return Project.objects.filter(is_closed=False)


def _protocols_section(schedule: Schedule, now: datetime) -> Section | None:
    compare_all_owed(unsent_protocols(schedule))
    unsent = unsent_protocols(schedule).select_related("project", "sample", "supersedes", "journal__result__method")
    reports = list(unsent.defer("journal__result__output", "supersedes__parameters").order_by("finished_at", "pk"))
    if not reports:
        return None
    rows = [
        [
            _number_label(report),
            report.project.code if report.project else "—",
            str(report.sample or "—"),
            method_title(report.journal) if report.journal else "—",
        ]
        for report in reports
    ]
    columns = [_("Protocol"), _("Project"), _("Sample"), _("Test")]
    return Section(heading=_("New protocols"), columns=columns, rows=rows, attachments=reports, protocols=reports)


def _number_label(report: Report) -> str:
    if report.supersedes is None:
        return report.number
    return _("%(number)s, in place of %(old)s") % {"number": report.number, "old": report.supersedes.number}


def _status_section(schedule: Schedule, now: datetime) -> Section | None:
    status = status_of(_projects(schedule), now=now)
    if not status["projects"]:
        return None
    report = request_report(
        PROJECT_STATUS, status, author=None, now=now, language=schedule.language, project=schedule.project
    )
    labels = status["count_columns"]
    rows = []
    for project in status["projects"]:
        counts = [f"{label.lower()}: {count}" for label, count in zip(labels, project["counts"], strict=True)]
        rows.append([project["name"], ", ".join(counts)])
    return Section(heading=status["title"], columns=[_("Project"), _("State")], rows=rows, attachments=[report])


def _summary_section(schedule: Schedule, now: datetime) -> Section | None:
    projects = list(
        _projects(schedule).annotate(sample_count=Count("samples")).filter(sample_count__gt=0).order_by("code")
    )
    if not projects:
        return None
    return Section(
        heading=_("Summary sheet"),
        remark=_("Results that are not yet approved are left out."),
        columns=[_("Project"), _("Samples")],
        rows=[[str(project), str(project.sample_count)] for project in projects],
        attachments=[
            request_export(project, kind.id, author=None, now=now, language=schedule.language, approved_only=True)
            for project in projects
            for kind in SUMMARY_KINDS
        ],
    )


def _running_section(schedule: Schedule, now: datetime) -> Section | None:
    tests = running_tests(schedule.project, now=now)
    if not tests:
        return None
    counts = {"running": len(tests), "overdue": sum(test.is_overdue for test in tests)}
    return Section(
        heading=_("Running and overdue tests"),
        remark=_("Running: %(running)s. Overdue: %(overdue)s.") % counts,
        columns=[_("Sample"), _("Test"), _("Next action"), _("When due")],
        rows=[[str(test.journal.sample), method_title(test.journal), test.action, test.when] for test in tests],
    )


PROTOCOLS = "protocols"
CONTENTS = {
    PROTOCOLS: Content(gettext_lazy("Protocols issued since the last mail"), _protocols_section),
    "status": Content(gettext_lazy("Project status, as a PDF"), _status_section),
    "summary": Content(gettext_lazy("Summary sheet of approved values, as XLSX and PDF"), _summary_section),
    "running": Content(gettext_lazy("Running and overdue tests"), _running_section),
}


def parts_of(schedule: Schedule, *, now: datetime) -> list[Section]:
    """Return the sections of a schedule's next mail, and queue the documents that they attach."""
    gathered = (content.gather(schedule, now) for name, content in CONTENTS.items() if name in schedule.contents)
    return [part for part in gathered if part]
