"""The project status document: each sample, its tests and their valid protocols. It prints no values."""

from datetime import datetime
from typing import Any

from django.db.models import Prefetch, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import pgettext, pgettext_lazy

from geolims.journals.models import Journal
from geolims.lab.language import localised
from geolims.lab.models import Laboratory
from geolims.reports import render
from geolims.reports.documents import Kind, register
from geolims.reports.letterhead import letterhead_of, template_overrides
from geolims.reports.models import Report
from geolims.reports.selectors import protocols_fit_to_send
from geolims.samples.models import Project, Sample

from .bench import running_journal_ids


def status_of(projects: QuerySet[Project], *, now: datetime) -> dict[str, Any]:
    """Return the document's content, in the active language and time zone. A project without samples is left out."""
    running = running_journal_ids()
    statuses = [_project_status(project, running) for project in projects]
    return {
        "title": str(PROJECT_STATUS.title),
        "letterhead": letterhead_of(Laboratory.current()),
        "as_of": _("As of %(moment)s.") % {"moment": localised(timezone.localtime(now))},
        "columns": [_("Sample"), _("Borehole"), _("Depth, m"), _("Test"), _("State"), _("Protocol")],
        "count_columns": [_("Samples"), _("Not yet started"), _("Tests"), _("With a protocol")],
        "projects": [status for status in statuses if status["rows"]],
    }


def method_title(journal: Journal) -> str:
    return localised(journal.result.method.title) if journal.result else journal.method_id


def _project_status(project: Project, running: set[int]) -> dict[str, Any]:
    protocols = protocols_fit_to_send().filter(project=project).order_by("finished_at", "pk")
    protocol_numbers = dict(protocols.values_list("journal_id", "number"))
    journals = Journal.objects.exclude(status=Journal.Status.CANCELLED).select_related("result")
    journals = journals.defer("header", "result__output", "result__header")
    samples = list(
        Sample.objects.filter(project=project)
        .select_related("location")
        .prefetch_related(Prefetch("journals", journals.prefetch_related("result__method").order_by("pk")))
        .order_by("pk")
    )
    rows: list[list[str]] = []
    for sample in samples:
        place = [str(sample), str(sample.location or "—"), localised(sample.depth_m)]
        for journal in sample.journals.all():
            state = _journal_state(journal, running, protocol_numbers)
            rows.append([*place, method_title(journal), state, protocol_numbers.get(journal.pk, "—")])
        if not sample.journals.all():
            rows.append([*place, "—", _("Not yet started"), "—"])
    tests = [journal for sample in samples for journal in sample.journals.all()]
    untested = sum(not sample.journals.all() for sample in samples)
    counts = [len(samples), untested, len(tests), sum(journal.pk in protocol_numbers for journal in tests)]
    return {"name": str(project), "counts": [str(number) for number in counts], "rows": rows}


def _journal_state(journal: Journal, running: set[int], protocols: dict[Any, str]) -> str:
    if journal.pk in running:
        return pgettext("test", "In the apparatus")
    if journal.pk in protocols:
        return _("Protocol issued")
    return str(journal.get_status_display())


def _build(report: Report) -> bytes:
    letterhead = render.Letterhead(**report.parameters["letterhead"], logo=bytes(Laboratory.current().logo) or None)
    context = {**report.parameters, "letterhead": letterhead}
    return render.render_pdf("reports/project_status.html", context, report.language, overrides=template_overrides())


PROJECT_STATUS = register(Kind(id="project_status", title=pgettext_lazy("document", "Project status"), build=_build))
