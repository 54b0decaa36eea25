from collections.abc import Callable
from typing import Any

from django.db import Error
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils import timezone
from django.views.decorators.cache import never_cache

from .status import Part, status


@never_cache
def health(request: HttpRequest) -> HttpResponse:
    """Answer a probe: 200 if background work is alive, else 503. It is open to all, so it names no host or cause."""
    now = timezone.now()
    try:
        found = status(now)
    except Error:
        return JsonResponse({"ok": False, "dead": ["database"], "seconds_since": {}}, status=503)
    ages: dict[str, int | None] = {}
    for part in Part.values:
        seen_at = found.seen.get(part)
        ages[part] = int((now - seen_at).total_seconds()) if seen_at else None
    answer = {"ok": not found.dead, "dead": found.dead, "seconds_since": ages}
    return JsonResponse(answer, status=503 if found.dead else 200)


def answer_health_first(get_response: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    """Middleware that answers `/health/` before any other middleware runs.

    A probe comes by plain HTTP, under any host name, and must be answered when the database is down.
    """
    return lambda request: health(request) if request.path_info == "/health/" else get_response(request)


def banner(request: HttpRequest) -> dict[str, Any]:
    """Give templates `dead_parts`. As a context processor, it makes its query only on a page that shows the banner."""

    def dead_parts() -> list[tuple[str, object]]:
        found = status(timezone.now())
        return [(part, found.seen.get(part)) for part in found.dead]

    return {"dead_parts": dead_parts}
