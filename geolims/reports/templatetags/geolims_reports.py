from collections.abc import Mapping
from typing import Any

from django import template

from geolims.journals.models import Journal
from geolims.lab.language import localised
from geolims.lab.models import Laboratory, Language
from geolims.samples.models import Project

from ..bundles.documents import BUNDLE_KINDS
from ..documents import Kind
from ..issued.wording import difference_lines
from ..journal_documents import JOURNAL_KINDS
from ..models import Report, ReportQuerySet

register = template.Library()
register.filter(difference_lines)

LATEST_SHOWN = 8


@register.simple_tag
def journal_documents(journal: Journal) -> dict[str, Any]:
    """Return the context of a journal's document buttons, with its current protocols and whether to offer issuing."""
    current = journal.reports.filter(result__isnull=False).exclude(superseded_by__status=Report.Status.DONE)
    protocols = list(current.with_standing().order_by("pk"))
    issued_languages = {report.language for report in protocols if report.status != Report.Status.FAILED}
    return {
        **offered_documents(JOURNAL_KINDS, journal.reports.all()),
        "protocols": protocols,
        "can_issue": journal.status == Journal.Status.APPROVED and issued_languages != set(Language.values),
        "is_urged": not issued_languages,
    }


@register.simple_tag
def project_documents(project: Project) -> dict[str, Any]:
    return offered_documents(BUNDLE_KINDS, project.reports.filter(kind__in=BUNDLE_KINDS))


def offered_documents(kinds: Mapping[str, Kind], reports: ReportQuerySet) -> dict[str, Any]:
    """Return the context of a row of document buttons: the kinds, the languages and the latest of `reports`."""
    return {
        "kinds": kinds.values(),
        "languages": Language.choices,
        "language": Laboratory.current().language,
        "latest": reports.with_standing()[:LATEST_SHOWN],
    }


@register.simple_tag
def method_of(report: Report) -> str:
    return localised(report.result.method.title) if report.result else ""
