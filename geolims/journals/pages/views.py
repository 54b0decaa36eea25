from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any

from django.contrib import messages
from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.middleware.csrf import get_token
from django.shortcuts import get_object_or_404, redirect
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET, require_POST

from geolims.lab.errors import Conflict, Refused
from geolims.lab.language import current_language
from geolims.lab.pages import render_page, requires
from geolims.lab.users import user_of
from geolims.registry.plugins import registry
from geolims.samples.models import Sample
from geolims.sdk import Method
from geolims.sdk.forms import Form

from ..bench.cards import guidance_context
from ..corrections import ReasonNeeded
from ..differences import changes_since, overrides
from ..models import Journal
from ..review.panel import journal_panel
from ..services import catch_up_journals, editable_method, save_changes, start_journal
from ..state import sample_state
from . import outcome
from .changes import read_changes
from .declaration import describe_form, equipment_in_service
from .layout import layout_of
from .saved import PAGE_ROWS, earlier_rows, saved_state
from .wording import script_wording

JsonView = Callable[..., JsonResponse]


def answers_refusals(view: JsonView) -> JsonView:
    """Decorate a JSON view so that a `Refused` becomes its answer."""

    @wraps(view)
    def answering(request: HttpRequest, **route: Any) -> JsonResponse:
        try:
            return view(request, **route)
        except Refused as refusal:
            return refusal_response(refusal)

    return answering


@requires("journals.add_journal")
@require_POST
def start(request: HttpRequest) -> HttpResponse:
    sample = get_object_or_404(Sample, pk=whole_number(request.POST.get("sample")))
    try:
        journal = start_journal(sample, request.POST.get("method", ""), author=user_of(request), now=timezone.now())
    except Refused as refusal:
        messages.error(request, str(refusal))
        return redirect("passport:detail", sample.pk)
    return redirect("journals:detail", journal.pk)


@requires("journals.view_journal")
@require_GET
@never_cache
def detail(request: HttpRequest, pk: int) -> HttpResponse:
    catch_up_journals(Journal.objects.filter(pk=pk), now=timezone.now())
    journal = _journal_or_404(pk)
    method, why_read_only = _method_to_edit_with(request, journal)
    installed_or_stored = method or (journal.result.method if journal.result else None)
    context = {
        "title": str(journal),
        "journal": journal,
        "sample": journal.sample,
        "method": installed_or_stored,
        "instructions": method.instructions if method else (),
        "why_read_only": why_read_only,
        "review": journal_panel(request, journal),
        **_differences(journal),
        **layout_of(_installed_method(journal)),
        **guidance_context(journal, method),
        "setup": installed_or_stored
        and _page_setup(request, journal, installed_or_stored.form, editable=method is not None),
    }
    return render_page(request, "journals/journal.html", context)


@requires("journals.view_journal")
@require_GET
@never_cache
def state(request: HttpRequest, pk: int) -> JsonResponse:
    """Answer with the saved journal, and with a fresh CSRF token, which logging in again has changed."""
    saved = saved_state(_journal_or_404(pk), since=whole_number(request.GET.get("since")))
    return JsonResponse({"state": saved, "csrf_token": get_token(request)})


@requires("journals.view_journal")
@require_GET
@never_cache
def earlier(request: HttpRequest, pk: int) -> JsonResponse:
    before = whole_number(request.GET.get("before"))
    return JsonResponse({"rows": earlier_rows(_journal_or_404(pk), request.GET.get("table", ""), before)})


@requires("journals.change_journal")
@require_POST
@answers_refusals
def preview(request: HttpRequest, pk: int) -> JsonResponse:
    journal = _journal_or_404(pk)
    method = _method_of_page(request, journal)
    changes = read_changes(request, method.form)
    is_behind = changes.revision != journal.revision or journal.readings.filter(id__gt=changes.since).exists()
    return JsonResponse({"outcome": outcome.preview_outcome(journal, method, changes), "is_behind": is_behind})


@requires("journals.change_journal")
@require_POST
@answers_refusals
def save(request: HttpRequest, pk: int) -> JsonResponse:
    journal = _journal_or_404(pk)
    method = _method_of_page(request, journal)
    changes = read_changes(request, method.form)
    entries, keys = changes.entries()
    try:
        saved = save_changes(
            journal,
            author=user_of(request),
            now=timezone.now(),
            header=changes.header,
            revision=changes.revision,
            entries=entries,
            key=changes.key,
            reason=changes.reason,
        )
    except ReasonNeeded as refusal:
        return refusal_response(refusal, corrections=[vars(each) for each in refusal.corrections])
    except Refused as refusal:
        return refusal_response(refusal, **outcome.findings_at_cells(refusal.findings, keys))
    answer = {"state": saved_state(saved.journal, since=changes.since), "saved_as": changes.saved_as(saved)}
    guide_html = render_to_string("bench/guidance.html", guidance_context(saved.journal, method), request)
    return JsonResponse({**answer, "guide_html": guide_html})


def _journal_or_404(pk: int) -> Journal:
    return get_object_or_404(Journal.objects.select_related("sample__project"), pk=pk)


def _installed_method(journal: Journal) -> Method | None:
    """Return the journal's method, if it is installed in the journal's shape."""
    method = registry().methods.get(journal.method_id)
    return method if method and method.shape == journal.shape else None


def _differences(journal: Journal) -> dict[str, list[str]]:
    """Return where the journal overrides its sample's properties, and which have changed since approval."""
    method = _installed_method(journal)
    if method is None or journal.result is None:
        return {}
    state = sample_state(journal.sample)
    return {
        "overrides": list(overrides(state, method, journal.header, journal.result.calculated.findings)),
        "changes": list(changes_since(journal.result, state, method)) if journal.is_stale else [],
    }


def _method_of_page(request: HttpRequest, journal: Journal) -> Method:
    method = editable_method(journal)
    check_shape_of_page(request, method)
    return method


def check_shape_of_page(request: HttpRequest, method: Method) -> None:
    """Refuse a request from a page that was opened before the method was upgraded.

    Such a page has the old labels and units, so what it sends may mean something else.
    """
    if request.GET.get("shape", str(method.shape)) != str(method.shape):
        raise Refused(_("The request does not fit this journal. Reload the page: what you typed is kept."))


def _method_to_edit_with(request: HttpRequest, journal: Journal) -> tuple[Method | None, str]:
    """Return the method if this user can edit the journal, or else None and the reason."""
    try:
        method = editable_method(journal)
    except Refused as refusal:
        return None, str(refusal)
    if not request.user.has_perm("journals.change_journal"):
        return None, _("You may view this journal, but not change it.")
    return method, ""


def _page_setup(request: HttpRequest, journal: Journal, form: Form, *, editable: bool) -> dict[str, Any]:
    """Return all that the journal page's script starts from."""
    urls = {name: reverse(f"journals:{name}", args=[journal.pk]) for name in ("state", "earlier", "preview", "save")}
    urls |= {name: f"{urls[name]}?shape={journal.shape}" for name in ("preview", "save")}
    return {
        **sheet_setup(request, form, journal.sample.values, editable=editable),
        "shape": journal.shape,
        # With the time, as a restored backup or a new database gives the same id to another journal.
        "draft_name": f"{journal.pk}:{journal.created_at.timestamp()}:{request.user.pk}",
        "urls": urls,
        "state": saved_state(journal),
        "outcome": outcome.stored_outcome(journal.result) if journal.result else None,
    }


def sheet_setup(request: HttpRequest, form: Form, known: Mapping[str, Any], *, editable: bool) -> dict[str, Any]:
    """Return the part of the script's set-up that the journal page and a tray share."""
    return {
        "editable": editable,
        "language": current_language(),
        "time_zone": timezone.get_current_timezone_name(),
        "page_rows": PAGE_ROWS,
        "csrf_token": get_token(request),
        "words": script_wording(),
        "fields": describe_form(form, known),
        "equipment": equipment_in_service(form) if editable else {},
    }


def refusal_response(refusal: Refused, **details: Any) -> JsonResponse:
    return JsonResponse({"message": str(refusal), **details}, status=409 if isinstance(refusal, Conflict) else 422)


def whole_number(typed: str | None) -> int:
    """Parse an id or a position from a request. Anything else is a bad request."""
    if not (typed and typed.isdecimal() and len(typed) < 19):
        raise BadRequest("a whole number is expected")
    return int(typed)
