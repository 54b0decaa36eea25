from datetime import UTC, datetime
from typing import Annotated, Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.middleware.csrf import get_token
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET, require_POST
from pydantic import BaseModel, Field, ValidationError

from geolims.lab.errors import Conflict, Refused
from geolims.lab.language import current_language, localised
from geolims.lab.pages import render_page, requires
from geolims.lab.users import user_of

from ..models import Journal
from ..pages.changes import observed_time
from ..pages.views import refusal_response
from ..services import editable_method
from . import selectors, services
from .cards import board_state
from .doubts import Doubtful
from .forms import ProgrammeForm
from .wording import board_wording

Typed = Annotated[str, Field(pattern=r"^[^\x00]*$")]


class Recording(BaseModel):
    """What the board sends when an action is done. `paper` is the time as typed, for one copied from paper."""

    key: Typed
    values: dict[str, Typed] = {}
    reason: Typed = ""
    paper: Typed = ""
    confirmed: bool = False
    pressed_at: int | None = Field(None, ge=0, lt=2**35)  # seconds, by the server's clock as the page follows it

    def observed_at(self, now: datetime) -> datetime | None:
        """Return when the action was done, or None for now.

        A reading that waited for the network or for a confirmation keeps the moment of its Enter.
        """
        pressed = datetime.fromtimestamp(self.pressed_at, UTC) if self.pressed_at else None
        return observed_time(self.paper) or (pressed if pressed and pressed <= now else None)


@requires("journals.view_journal")
@require_GET
@never_cache
def board(request: HttpRequest) -> HttpResponse:
    setup = {
        "state_url": reverse("bench:state"),
        "user": str(request.user.pk),
        "language": current_language(),
        "time_zone": timezone.get_current_timezone_name(),
        "words": board_wording(),
        "state": _state(request),
    }
    return render_page(request, "bench/board.html", {"title": _("Bench"), "setup": setup})


@requires("journals.view_journal")
@require_GET
@never_cache
def state(request: HttpRequest) -> JsonResponse:
    return JsonResponse({"state": _state(request)})


@requires("journals.change_journal")
@require_POST
def record(request: HttpRequest, pk: int) -> JsonResponse:
    journal, now = get_object_or_404(Journal, pk=pk), timezone.now()
    try:
        sent = _read_recording(request)
        services.record_action(
            journal,
            sent.key,
            sent.values,
            author=user_of(request),
            now=now,
            observed_at=sent.observed_at(now),
            reason=sent.reason,
            confirmed=sent.confirmed,
            heed_findings=True,
        )
    except Conflict as conflict:
        return refusal_response(conflict, state=_state(request))
    except Doubtful as doubt:
        return refusal_response(doubt, doubtful=True, likely=doubt.likely)
    except Refused as refusal:
        return refusal_response(refusal, doubtful=False)
    return JsonResponse({"state": _state(request)})


@requires("journals.change_journal")
@never_cache
def start(request: HttpRequest, pk: int) -> HttpResponse:
    journal = get_object_or_404(Journal.objects.select_related("sample"), pk=pk)
    on_board = f"{reverse('bench:board')}?journal={pk}"
    if selectors.running_tests().filter(journal=journal).exists():  # also the second click of a double one
        return redirect(on_board)
    try:
        method = editable_method(journal)
        form = ProgrammeForm(journal, method, user_of(request), request.POST.dict(), final="start" in request.POST)
    except Refused as refusal:
        messages.error(request, str(refusal))
        return redirect("journals:detail", pk)
    if form.is_valid():
        try:
            services.start_guided_test(journal, author=user_of(request), now=timezone.now(), **form.arguments())
            return redirect(on_board)
        except Refused as refusal:
            form.add_error(None, [str(refusal), *(localised(finding.message) for finding in refusal.findings)])
            form.data = {**form.data, "revision": journal.revision}
    context = {"title": _("Start a guided test"), "journal": journal, "method": method, "form": form}
    return render_page(request, "bench/start.html", context)


@requires("journals.change_journal")
@require_POST
def hand_over(request: HttpRequest, pk: int) -> HttpResponse:
    people = {str(person.pk): person for person in selectors.possible_responsibles()}
    try:
        person = people.get(request.POST.get("responsible", ""))
        if person is None:
            raise Refused(_("Choose someone who may record readings."))
        services.change_responsible(get_object_or_404(Journal, pk=pk), person)
    except Refused as refusal:
        messages.error(request, str(refusal))
    return redirect("journals:detail", pk)


@requires("journals.change_journal")
@require_POST
def stop(request: HttpRequest, pk: int) -> HttpResponse:
    try:
        services.stop_guiding(get_object_or_404(Journal, pk=pk), author=user_of(request), now=timezone.now())
    except Refused as refusal:
        messages.error(request, str(refusal))
    return redirect("journals:detail", pk)


def _read_recording(request: HttpRequest) -> Recording:
    try:
        return Recording.model_validate_json(request.body)
    except ValidationError:
        raise Refused(_("The request does not fit this journal. Reload the page: what you typed is kept.")) from None


def _state(request: HttpRequest) -> dict[str, Any]:
    """Return the board for its script.

    `as_of` orders answers that cross; `now` is read last, to set the page's clock by.
    """
    as_of = timezone.now().timestamp() * 1000
    cards = board_state(user_of(request))
    return {**cards, "csrf_token": get_token(request), "as_of": as_of, "now": timezone.now().timestamp() * 1000}
