"""The summary sheet as kinds of report."""

from typing import IO

from django.utils import timezone
from django.utils.translation import pgettext_lazy

from geolims.reports.project_documents import register_writer
from geolims.samples.models import Project

from .content import summary_of
from .workbook import write_xlsx


def write_summary_xlsx(project: Project, out: IO[bytes], *, approved_only: bool = False) -> bool:
    with summary_of(project, now=timezone.now(), approved_only=approved_only) as summary:
        write_xlsx(summary, out)
        return summary.is_draft


def write_summary_pdf(project: Project, out: IO[bytes], *, approved_only: bool = False) -> bool:
    from .pdf import write_pdf  # pypdf is slow to import

    with summary_of(project, now=timezone.now(), approved_only=approved_only) as summary:
        write_pdf(summary, out)
        return summary.is_draft


SUMMARY_KINDS = (
    register_writer("summary", "xlsx", pgettext_lazy("document", "Summary sheet (XLSX)"), write_summary_xlsx),
    register_writer("summary", "pdf", pgettext_lazy("document", "Summary sheet (PDF)"), write_summary_pdf),
)
