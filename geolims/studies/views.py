from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from geolims.journals.models import Journal
from geolims.journals.services import catch_up_journals
from geolims.lab.errors import Refused
from geolims.lab.models import Laboratory, Language
from geolims.lab.pages import render_page, requires
from geolims.lab.users import user_of
from geolims.registry.services import enabled_studies
from geolims.reports.models import Ruling
from geolims.samples.models import Project

from .content import enabled_study, study_of, tables_of
from .documents import STUDY_KINDS, request_study
from .rulings import LONGEST_REASON, overrule


@requires("samples.view_sample")
@require_safe
@never_cache
def statistics(request: HttpRequest, pk: int) -> HttpResponse:
    return _page(request, get_object_or_404(Project, pk=pk), request.GET.get("study", ""))


@requires("samples.view_sample")
@requires("samples.change_geologicalunit")
@require_POST
def rule(request: HttpRequest, pk: int) -> HttpResponse:
    project = get_object_or_404(Project, pk=pk)
    typed = {name: request.POST.get(name, "") for name in ("study", "sample", "key", "verdict", "reason", "seen")}
    try:
        ruling = overrule(
            project,
            enabled_study(typed["study"]),
            typed["sample"],
            typed["key"],
            typed["verdict"],
            reason=typed["reason"],
            seen=typed["seen"],
            author=user_of(request),
            now=timezone.now(),
        )
    except Refused as refusal:
        messages.error(request, str(refusal))
        return _page(request, project, typed["study"], refused=typed)
    messages.success(request, _("The decision is recorded, and the statistics follow it."))
    return redirect(f"{reverse('studies:project', args=[pk])}?{urlencode({'study': ruling.study_id})}")


@requires("samples.view_sample")
@requires("reports.add_report")
@require_POST
def document(request: HttpRequest, pk: int) -> HttpResponse:
    project = get_object_or_404(Project, pk=pk)
    study_id, kind_id, language = (request.POST.get(name, "") for name in ("study", "kind", "language"))
    try:
        study = enabled_study(study_id)
        report = request_study(project, study, kind_id, author=user_of(request), now=timezone.now(), language=language)
    except Refused as refusal:
        messages.error(request, str(refusal))
        return redirect("studies:project", pk)
    return redirect(f"{report.get_absolute_url()}#download")


def _page(request: HttpRequest, project: Project, study_id: str, refused: dict[str, str] | None = None) -> HttpResponse:
    """Render the page of statistics. A refused decision is offered again as it was typed."""
    context: dict[str, Any] = {"title": _("Statistics by geological unit"), "project": project, "refused": refused}
    try:
        study = enabled_study(study_id)
    except Refused as refusal:
        return render_page(request, "studies/project.html", {**context, "problem": str(refusal)})
    catch_up_journals(Journal.objects.filter(sample__project=project), now=timezone.now())
    content = study_of(project, study)
    context |= {
        "study": study,
        "studies": enabled_studies(),
        "content": content,
        "units": [{**unit, "tables": tables_of(unit)} for unit in content["units"]],
        "verdicts": Ruling.Verdict.choices,
        "longest_reason": LONGEST_REASON,
        "kinds": STUDY_KINDS.values(),
        "languages": Language.choices,
        "document_language": Laboratory.current().language,
    }
    return render_page(request, "studies/project.html", context, status=400 if refused else 200)
