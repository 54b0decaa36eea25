"""Exports as kinds of report."""

from datetime import datetime

from django.utils.translation import gettext as _
from django.utils.translation import pgettext_lazy

from geolims.lab.errors import Refused
from geolims.lab.users import User
from geolims.reports.models import Report
from geolims.reports.project_documents import register_writer, request_project_document
from geolims.samples.models import Project
from geolims.summary.documents import SUMMARY_KINDS

from .formats import WRITERS

DATA_KINDS = (
    register_writer("samples", "csv", pgettext_lazy("document", "Samples (CSV)"), WRITERS["csv"]),
    register_writer("samples", "json", pgettext_lazy("document", "Samples (JSON)"), WRITERS["json"]),
    register_writer("samples", "ags", pgettext_lazy("document", "Project (AGS4)"), WRITERS["ags"]),
)
EXPORT_KINDS = {kind.id: kind for kind in (*SUMMARY_KINDS, *DATA_KINDS)}


def request_export(
    project: Project,
    kind_id: str,
    *,
    author: User | None,
    now: datetime,
    language: str = "",
    approved_only: bool = False,
) -> Report:
    """Queue the summary sheet or a data file. Only the summary sheet can be `approved_only`."""
    kind = EXPORT_KINDS.get(kind_id)
    if kind is None or (approved_only and kind not in SUMMARY_KINDS):
        raise Refused(_("A project has no such document."))
    return request_project_document(
        project, kind, author=author, now=now, language=language, approved_only=approved_only
    )
