from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from django.views.decorators.http import require_POST

from geolims.lab.errors import Refused
from geolims.lab.pages import render_page, requires
from geolims.lab.users import user_of
from geolims.samples.models import Project

from .documents import request_export


@requires("reports.add_report")
@require_POST
def export(request: HttpRequest, project_id: int) -> HttpResponse:
    project = get_object_or_404(Project, pk=project_id)
    try:
        report = request_export(
            project,
            request.POST.get("kind", ""),
            language=request.POST.get("language", ""),
            approved_only="approved_only" in request.POST,
            author=user_of(request),
            now=timezone.now(),
        )
    except Refused as refusal:
        context = {"title": str(project), "refusal": refusal, "project": project}
        return render_page(request, "reports/refused.html", context, status=400)
    return redirect(f"{report.get_absolute_url()}#download")
