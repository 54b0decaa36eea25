"""Project status as a kind of report: each sample, its tests, and their valid protocols. It prints no values."""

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
from geolims.reports.selectors import standing_protocols
from geolims.samples.models import Project, Sample

from .bench import running_journal_ids


def status_of(projects: QuerySet[Project], *, now: datetime) -> dict[str, Any]:
    """In the current language and time zone. A project without samples is left out."""
    running = running_journal_ids()
    return {
        "title": str(PROJECT_STATUS.title),
        "letterhead": letterhead_of(Laboratory.current()),
        "as_of": _("As of %(moment)s.") % {"moment": localised(timezone.localtime(now))},
        "columns": [_("Sample"), _("Borehole"), _("Depth, m"), _("Test"), _("State"), _("Protocol")],
        "count_columns": [_("Samples"), _("Not yet started"), _("Tests"), _("With a protocol")],
        "projects": [status for project in projects if (status := _project(project, running))["rows"]],
    }


def method_title(journal: Journal) -> str:
    return localised(journal.result.method.title) if journal.result else journal.method_id


def _project(project: Project, running: set[int]) -> dict[str, Any]:
    protocols = standing_protocols().filter(project=project).order_by("finished_at", "pk")
    latest = dict(protocols.values_list("journal_id", "number"))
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
        lines = [
            [method_title(journal), _state(journal, running, latest), latest.get(journal.pk, "—")]
            for journal in sample.journals.all()
        ]
        rows += [[*place, *line] for line in lines or [["—", _("Not yet started"), "—"]]]
    tests = [journal for sample in samples for journal in sample.journals.all()]
    untested = sum(not sample.journals.all() for sample in samples)
    counts = [len(samples), untested, len(tests), sum(journal.pk in latest for journal in tests)]
    return {"name": str(project), "counts": [str(number) for number in counts], "rows": rows}


def _state(journal: Journal, running: set[int], protocols: dict[Any, str]) -> str:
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
