from io import BytesIO
from typing import Any

from django.contrib import messages
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET, require_POST

from geolims.exchange import limits
from geolims.journals.models import Journal
from geolims.journals.services import catch_up_journals, editable_method
from geolims.lab.errors import Conflict, Refused
from geolims.lab.language import localised
from geolims.lab.pages import render_page, requires
from geolims.lab.users import user_of
from geolims.registry.plugins import registry
from geolims.sdk import InputError, Method

from . import originals
from .instruments import readers_for
from .planning import Plan, plan_import
from .preview import describe_plan
from .reading import AS_TABLE, read_file
from .services import apply_file
from .template import write_template


@requires("journals.view_journal")
@require_GET
@never_cache
def template(request: HttpRequest, pk: int) -> FileResponse:
    journal = _journal(pk)
    method = _current_method(journal)
    if method is None:
        raise Http404
    is_blank, out = "blank" in request.GET, BytesIO()
    write_template(out, method, None if is_blank else journal)
    out.seek(0)
    name = method.id if is_blank else f"{journal.sample} {method.id}".replace("/", "-")
    return FileResponse(out, as_attachment=True, filename=f"{name}.xlsx")


@requires("journals.view_journal")
@require_GET
@never_cache
def files(request: HttpRequest, pk: int) -> HttpResponse:
    return _files_page(request, _journal(pk))


@requires("journals.view_journal")
@require_GET
def original(request: HttpRequest, pk: int, token: str) -> FileResponse:
    journal = get_object_or_404(Journal, pk=pk)
    if token not in originals.kept_tokens(journal):
        raise Http404
    kept = originals.fetch(journal, token)
    return FileResponse(BytesIO(kept.data), as_attachment=True, filename=kept.name)


@requires("journals.change_journal")
@require_POST
def upload(request: HttpRequest, pk: int) -> HttpResponse:
    """Show the preview of a new file, or of one that is waiting; or apply it."""
    journal, now = _journal(pk), timezone.now()
    try:
        method = editable_method(journal)
        file = _received(request, journal)
        read = read_file(journal, method, file, request.POST)
    except Refused as refusal:
        return _files_page(request, journal, refusal)
    originals.hold(file)
    context: dict[str, Any] = {"title": _("Preview of the upload"), "journal": journal, "file": file, "read": read}
    if "apply" in request.POST and not read.content.problems:
        previewed, reason = request.POST.get("previewed", ""), request.POST.get("reason", "")
        try:
            plan = apply_file(
                journal, file, read.content, previewed=previewed, reason=reason, author=user_of(request), now=now
            )
        except Refused as refusal:
            context["refusal"] = refusal
        else:
            messages.success(request, _outcome(plan))
            return redirect("journals:detail", pk)
    context |= describe_plan(plan_import(_journal(pk), method, read.content, now=now), method)
    context |= {"was_applied": originals.was_applied(journal, file), "posted": request.POST}
    return render_page(request, "workbooks/preview.html", context, status=_status(context.get("refusal")))


def _received(request: HttpRequest, journal: Journal) -> originals.Original:
    if token := request.POST.get("token"):
        return originals.fetch(journal, token)
    file = request.FILES.get("file")
    if file is None:
        raise Refused(_("Choose a file to upload."))
    try:
        data = limits.read_bytes(file.read(limits.MAX_FILE_BYTES + 1))
    except InputError as error:
        raise Refused(localised(error.message)) from None
    return originals.original_of(journal, file.name or "", data)


def _outcome(plan: Plan) -> str:
    counts = {"added": sum(map(len, plan.added.values())), "changed": len(plan.changes)}
    return _("The file is applied. Readings added: %(added)s. Values changed: %(changed)s.") % counts


def _journal(pk: int) -> Journal:
    catch_up_journals(Journal.objects.filter(pk=pk), now=timezone.now())
    return get_object_or_404(Journal.objects.select_related("sample"), pk=pk)


def _current_method(journal: Journal) -> Method | None:
    method = registry().methods.get(journal.method_id)
    return method if method and method.shape == journal.shape else None


def _status(refusal: Refused | None) -> int:
    if refusal is None:
        return 200
    return 409 if isinstance(refusal, Conflict) else 422


def _files_page(request: HttpRequest, journal: Journal, refusal: Refused | None = None) -> HttpResponse:
    method = _current_method(journal)
    context = {
        "title": _("Spreadsheets and files"),
        "journal": journal,
        "has_template": method is not None,
        "may_upload": method and journal.is_editable and request.user.has_perm("journals.change_journal"),
        "readers": [(reader.id, localised(reader.title)) for reader in readers_for(method)] if method else [],
        "as_table": AS_TABLE,
        "megabytes": limits.MAX_FILE_BYTES // limits.MEGABYTE,
        "kept": [(token, originals.name_in(token)) for token in originals.kept_tokens(journal)],
        "refusal": refusal,
    }
    return render_page(request, "workbooks/files.html", context, status=_status(refusal))
