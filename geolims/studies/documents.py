"""Studies as kinds of report."""

from datetime import datetime

from django.db import transaction
from django.utils import timezone, translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from geolims.journals.models import Journal
from geolims.journals.services import catch_up_journals
from geolims.lab.errors import Refused
from geolims.lab.language import localised
from geolims.lab.models import Laboratory
from geolims.lab.users import User
from geolims.reports import render
from geolims.reports.documents import Kind, register
from geolims.reports.letterhead import letterhead_of, template_overrides
from geolims.reports.models import Report
from geolims.reports.services import document_language, request_report
from geolims.samples.models import Project
from geolims.sdk import Study

from .content import study_of, tables_of
from .workbook import workbook_of


@transaction.atomic
def request_study(
    project: Project, study: Study, kind_id: str, *, author: User, now: datetime, language: str = ""
) -> Report:
    """Queue a study of the project as it is now: later changes do not reach the document."""
    if kind_id not in STUDY_KINDS:
        raise Refused(_("Statistics come as PDF or XLSX."))
    catch_up_journals(Journal.objects.filter(sample__project=project), now=now)
    lab = Laboratory.current()
    with translation.override(document_language(language)), timezone.override(lab.zone):
        content = study_of(project, study)
        snapshot = {"study": content, "letterhead": letterhead_of(lab), "as_of": localised(timezone.localtime(now))}
    if not any(unit["samples"] for unit in content["units"]):
        raise Refused(_("No sample of this project is in a geological unit yet."))
    kind, is_draft = STUDY_KINDS[kind_id], content["is_draft"]
    return request_report(kind, snapshot, author=author, now=now, language=language, project=project, is_draft=is_draft)


def _pdf(report: Report) -> bytes:
    snapshot = report.parameters
    context = {
        **snapshot,
        "letterhead": render.Letterhead(**snapshot["letterhead"], logo=bytes(Laboratory.current().logo) or None),
        "units": [{**unit, "tables": tables_of(unit)} for unit in snapshot["study"]["units"]],
        "draft": report.is_draft,
    }
    return render.render_pdf("reports/study.html", context, report.language, overrides=template_overrides())


def _xlsx(report: Report) -> bytes:
    return workbook_of(report.parameters["study"], as_of=report.parameters["as_of"])


STUDY = register(Kind(id="study", title=gettext_lazy("Statistics by geological unit"), build=_pdf))
STUDY_XLSX = register(Kind(id="study_xlsx", title=gettext_lazy("Table of statistics"), build=_xlsx, extension="xlsx"))
STUDY_KINDS = {kind.id: kind for kind in (STUDY, STUDY_XLSX)}
