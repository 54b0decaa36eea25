"""The pages on which a file is uploaded, previewed, corrected and imported."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import FileResponse, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from django.utils.functional import lazy
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from geolims.jobs.views import render_status
from geolims.lab.errors import Refused
from geolims.lab.language import localised
from geolims.lab.pages import render_page, requires
from geolims.samples.models import Project
from geolims.sdk import Translator

from ..limits import MAX_FILE_BYTES, MAX_ROWS, MEGABYTE
from ..models import Import
from . import services
from .outcome import PAGE, in_language, rows_page
from .reading import SHEET

_ = Translator(__name__)
_lazily = lazy(localised, str)

_ANSWER = "answer:"
_LIMITS = {"megabytes": MAX_FILE_BYTES // MEGABYTE, "rows": MAX_ROWS}


class UploadForm(forms.Form):
    file = forms.FileField(label=_lazily(_("File")))
    project = forms.CharField(
        label=_lazily(_("Project code")),
        max_length=40,
        help_text=_lazily(_("Choose a project, or type a new code to create one.")),
        widget=forms.TextInput(attrs={"list": "projects", "autocomplete": "off"}),
    )


@requires("exchange.add_import")
@require_http_methods(["GET", "HEAD", "POST"])
def upload(request: HttpRequest) -> HttpResponse:
    projects = Project.objects.filter(is_closed=False)
    if request.method == "POST":
        form = UploadForm(request.POST, request.FILES)
        if form.is_valid():
            file, code = form.cleaned_data["file"], form.cleaned_data["project"]
            try:
                return redirect(services.upload(file, code=code, answers={}, dry_run=True, **_by_whom(request)))
            except Refused as refusal:
                form.add_error(None, str(refusal))
    else:
        asked = request.GET.get("project", "")
        code = next((each.code for each in projects if str(each.pk) == asked), request.GET.get("code", ""))
        form = UploadForm(initial={"project": code})
    context = {"title": localised(_("Import samples")), "form": form, "projects": projects, "limits": _LIMITS}
    return render_page(request, "imports/upload.html", {**context, "recent": Import.objects.defer("outcome")[:10]})


@requires("exchange.view_import")
@require_safe
def detail(request: HttpRequest, pk: int) -> HttpResponse:
    job = get_object_or_404(Import, pk=pk)
    outcome = in_language(job.outcome)
    flagged = "flagged" in request.GET
    count = outcome.get("counts", {}).get("flagged" if flagged else "samples", 0)
    page = Paginator(range(count), PAGE).get_page(request.GET.get("page"))
    context = {
        "title": localised(_("Import of {file}", file=job.name)),
        "progress": in_language(job.progress),
        "outcome": outcome,
        "page": page,
        "flagged": flagged,
        "rows": rows_page(job, page.number, flagged=flagged),
        "editable": not job.is_done and request.user.has_perm("exchange.add_import"),
    }
    return render_status(request, job, context, page="imports/detail.html", state="imports/state.html")


@requires("exchange.add_import")
@require_POST
def run(request: HttpRequest, pk: int) -> HttpResponse:
    """Preview the file again or import it. Changed answers are always previewed, so nothing is imported unseen."""
    job = get_object_or_404(Import, pk=pk)
    previewed = job.outcome.get("answers", {})
    answers = {} if "reset" in request.POST else _posted_answers(request, job.outcome)
    importing = "import" in request.POST
    if importing and answers != previewed:
        importing = False
        messages.warning(request, localised(_("The mapping has changed. Check the new preview, then import.")))
    try:
        job = services.run_again(job, answers=answers, dry_run=not importing, **_by_whom(request))
    except Refused as refusal:
        messages.error(request, str(refusal))
        return redirect(job)
    if "remember" in request.POST and not job.failure:
        services.save_mapping(job, answers)
        messages.success(request, localised(_("The mapping is saved for files with this header.")))
    return redirect(job)


@requires("exchange.view_import")
@require_safe
def original(request: HttpRequest, pk: int) -> HttpResponseBase:
    job = get_object_or_404(Import, pk=pk)
    try:
        file = job.file.storage.open(str(job.file.name), "rb")
    except OSError:
        messages.error(request, localised(_("The stored file cannot be read. Restore it from a backup.")))
        return redirect(job)
    return FileResponse(file, as_attachment=True, filename=job.name, content_type="application/octet-stream")


def _posted_answers(request: HttpRequest, outcome: dict[str, Any]) -> dict[str, str]:
    """Return the earlier answers with what the user changed in the form. Choosing another sheet drops them all."""
    sheet = request.POST.get(SHEET, outcome.get("sheet"))
    if sheet != outcome.get("sheet"):
        return {SHEET: sheet or ""}
    answers = dict(outcome.get("answers", {}))
    for column in outcome.get("columns", []):
        meaning = request.POST.get(f"column:{column['key']}", column["meaning"])
        if meaning != column["meaning"]:
            answers[column["key"]] = meaning
    for question in outcome.get("questions", []):
        if _ANSWER + question["key"] in request.POST:
            answers[question["key"]] = request.POST[_ANSWER + question["key"]]
    return {key: value.replace("\0", "") for key, value in answers.items()}


def _by_whom(request: HttpRequest) -> dict[str, Any]:
    return {"author": request.user, "now": timezone.now()}
