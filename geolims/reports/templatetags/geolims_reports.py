from collections.abc import Mapping
from typing import Any

from django import template

from geolims.journals.models import Journal
from geolims.lab.language import localised
from geolims.lab.models import Laboratory, Language
from geolims.samples.models import Project

from ..bundles.documents import BUNDLE_KINDS
from ..documents import Kind
from ..journal_documents import JOURNAL_KINDS
from ..models import Report, ReportQuerySet

register = template.Library()

LATEST_SHOWN = 8


@register.simple_tag
def journal_documents(journal: Journal) -> dict[str, Any]:
    chain = journal.reports.filter(result__isnull=False).exclude(superseded_by__status=Report.Status.DONE)
    protocols = list(chain.with_standing().order_by("pk"))
    taken = {report.language for report in protocols if report.status != Report.Status.FAILED}
    return {
        **offered_documents(JOURNAL_KINDS, journal.reports.all()),
        "protocols": protocols,
        "can_issue": journal.status == Journal.Status.APPROVED and taken != set(Language.values),
        "is_urged": not taken,
    }


@register.simple_tag
def project_documents(project: Project) -> dict[str, Any]:
    return offered_documents(BUNDLE_KINDS, project.reports.filter(kind__in=BUNDLE_KINDS))


def offered_documents(kinds: Mapping[str, Kind], reports: ReportQuerySet) -> dict[str, Any]:
    return {
        "kinds": kinds.values(),
        "languages": Language.choices,
        "language": Laboratory.current().language,
        "latest": reports.with_standing()[:LATEST_SHOWN],
    }


@register.simple_tag
def method_of(report: Report) -> str:
    return localised(report.result.method.title) if report.result else ""
