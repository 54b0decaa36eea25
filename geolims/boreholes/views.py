"""GET shows the drawing; POST to the same address asks for its PDF."""

from collections.abc import Callable
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from django.utils.translation import gettext as _

from geolims.drawing.ground.column import USUAL_SCALE
from geolims.lab.errors import Refused
from geolims.lab.language import current_language
from geolims.lab.models import Laboratory, Language
from geolims.lab.pages import render_page, requires
from geolims.lab.users import user_of
from geolims.reports.models import Report
from geolims.reports.render.templating import render_html
from geolims.samples.models import Location, Project

from .documents import column_context, section_context
from .facts import column_facts, section_facts
from .forms import ColumnForm, SectionForm
from .services import drawn, request_column, request_section


@requires("samples.view_location")
@requires("samples.view_sample")
def column(request: HttpRequest, pk: int) -> HttpResponse:
    location = get_object_or_404(Location.objects.select_related("project"), pk=pk)
    form = ColumnForm({"scale": USUAL_SCALE, **request.GET.dict()})
    context = {"title": _("Column: %(name)s") % {"name": location}, "form": form, "location": location}
    if not form.is_valid():
        return render_page(request, "ground/column.html", context, status=400)
    scale, now = form.cleaned_data["scale"], timezone.now()
    return _respond(
        request,
        "ground/column.html",
        context,
        draw=lambda: drawn(column_context, column_facts(location, scale, now=now)),
        ask=lambda language: request_column(location, scale=scale, language=language, author=user_of(request), now=now),
    )


@requires("samples.view_location")
def section(request: HttpRequest, pk: int) -> HttpResponse:
    project = get_object_or_404(Project, pk=pk)
    form = SectionForm({"vertical": USUAL_SCALE, **request.GET.dict()}, project)
    context = {"title": _("Section: %(name)s") % {"name": project}, "form": form, "project": project}
    if not form.is_valid() or (request.method != "POST" and len(form.chosen) < 2):
        return render_page(request, "ground/section.html", context, status=400 if form.errors else 200)
    scales, now = {name: form.cleaned_data[name] for name in ("horizontal", "vertical")}, timezone.now()
    return _respond(
        request,
        "ground/section.html",
        context,
        draw=lambda: drawn(section_context, section_facts(project, form.chosen, **scales, now=now)),
        ask=lambda language: request_section(
            project, form.chosen, **scales, language=language, author=user_of(request), now=now
        ),
    )


def _respond(
    request: HttpRequest,
    template: str,
    context: dict[str, Any],
    *,
    draw: Callable[[], dict[str, Any]],
    ask: Callable[[str], Report],
) -> HttpResponse:
    try:
        if request.method == "POST":
            if not request.user.has_perm("reports.add_report"):
                raise PermissionDenied
            return redirect(f"{ask(request.POST.get('language', '')).get_absolute_url()}#download")
        drawing = render_html("reports/ground_screen.html", draw(), current_language())
    except Refused as refusal:
        status = 400 if request.method == "POST" else 200
        return render_page(request, template, {**context, "refusal": refusal}, status=status)
    languages = {"languages": Language.choices, "language": Laboratory.current().language}
    return render_page(request, template, {**context, **languages, "drawing": drawing})
