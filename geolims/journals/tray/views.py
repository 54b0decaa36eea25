from datetime import UTC, datetime
from typing import Any
from urllib.parse import urlencode

from django.core.exceptions import BadRequest
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.middleware.csrf import get_token
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import pgettext
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET, require_POST

from geolims.lab.errors import Refused
from geolims.lab.language import localised
from geolims.lab.pages import render_page, requires
from geolims.lab.users import user_of
from geolims.registry.plugins import registry
from geolims.registry.services import enabled_methods
from geolims.samples.models import Sample

from ..models import Journal
from ..pages.changes import Changes, read_changes
from ..pages.outcome import findings_at_cells
from ..pages.views import answers_refusals, check_shape_of_page, refusal_response, sheet_setup, whole_number
from .outcome import tray_outcome, tray_state
from .portions import save_tray
from .trays import LAB_NUMBER, Tray, trays_of

PARALLELS = 2  # blank rows laid out for a chosen sample
LATEST_TIMESTAMP = 2**33


@requires("journals.change_journal")
@require_GET
def index(request: HttpRequest) -> HttpResponse:
    trays = [(tray, len(tray.unfinished_journal_ids())) for tray in trays_of(enabled_methods())]
    context = {"title": _("Tray"), "trays": trays, "samples": _chosen_sample_ids(request)}
    return render_page(request, "journals/trays.html", context)


@requires("journals.change_journal")
@require_GET
@never_cache
def detail(request: HttpRequest, method_id: str, table: str) -> HttpResponse:
    tray, now, chosen = _tray_or_404(method_id, table), timezone.now(), _chosen_sample_ids(request)
    since = now if chosen else timezone.localtime(now).replace(hour=0, minute=0, second=0)
    journals = tray.journals(touched_since=since, samples=chosen, author=user_of(request))
    shape = tray.method.shape
    query = urlencode({"from": int(since.timestamp()), "samples": request.GET.get("samples", ""), "shape": shape})
    routes = {name: reverse(f"tray:{name}", args=[method_id, table]) for name in ("state", "preview", "save")}
    lab_numbers = Sample.objects.filter(pk__in=chosen).order_by(LAB_NUMBER).values_list(LAB_NUMBER, flat=True)
    setup: dict[str, Any] = sheet_setup(request, tray.form, {}, editable=True) | {
        "shape": shape,
        "draft_name": f"tray:{method_id}:{table}:{request.user.pk}",
        "urls": {name: f"{url}?{query}" for name, url in routes.items()},
        "state": tray_state(tray, journals),
        "outcome": tray_outcome(tray, journals, Changes(), now=now),
        "tray": {"column": LAB_NUMBER, "chosen": list(lab_numbers), "parallels": PARALLELS},
    }
    setup["words"]["result"] = pgettext("page", "Sample and result")
    context = {"title": localised(tray.table.label), "method": tray.method, "setup": setup}
    return render_page(request, "journals/tray.html", context | {"instructions": tray.method.instructions})


@requires("journals.change_journal")
@require_GET
@never_cache
def state(request: HttpRequest, method_id: str, table: str) -> JsonResponse:
    tray = _tray_or_404(method_id, table)
    return JsonResponse({"state": tray_state(tray, _journals_on_tray(request, tray)), "csrf_token": get_token(request)})


@requires("journals.change_journal")
@require_POST
@answers_refusals
def preview(request: HttpRequest, method_id: str, table: str) -> JsonResponse:
    tray = _tray_or_404(method_id, table)
    check_shape_of_page(request, tray.method)
    changes, journals = read_changes(request, tray.form), _journals_on_tray(request, tray)
    is_behind = tray.readings().filter(journal__in=journals, id__gt=changes.since).exists()
    return JsonResponse({"outcome": tray_outcome(tray, journals, changes, now=timezone.now()), "is_behind": is_behind})


@requires("journals.add_journal")
@requires("journals.change_journal")
@require_POST
@answers_refusals
def save(request: HttpRequest, method_id: str, table: str) -> JsonResponse:
    tray = _tray_or_404(method_id, table)
    check_shape_of_page(request, tray.method)
    changes = read_changes(request, tray.form)
    try:
        saved_as = save_tray(tray, changes, author=user_of(request), now=timezone.now())
    except Refused as refusal:
        return refusal_response(refusal, **findings_at_cells(refusal.findings, changes.entries()[1]))
    return JsonResponse({"state": tray_state(tray, _journals_on_tray(request, tray)), "saved_as": saved_as})


def _tray_or_404(method_id: str, table: str) -> Tray:
    for tray in trays_of(registry().methods.values()):
        if (tray.method.id, tray.table.name) == (method_id, table):
            return tray
    raise Http404


def _chosen_sample_ids(request: HttpRequest) -> list[int]:
    return [whole_number(each) for each in request.GET.get("samples", "").split(",") if each]


def _journals_on_tray(request: HttpRequest, tray: Tray) -> list[Journal]:
    timestamp = whole_number(request.GET.get("from"))
    if timestamp > LATEST_TIMESTAMP:
        raise BadRequest("a timestamp is expected")
    since = datetime.fromtimestamp(timestamp, UTC)
    return tray.journals(touched_since=since, samples=_chosen_sample_ids(request), author=user_of(request))
