"""The page on which a user waits for a job."""

from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.cache import add_never_cache_headers

from geolims.lab.pages import render_page

from .models import Job


def render_status(request: HttpRequest, job: Job, context: dict[str, Any], *, page: str, state: str) -> HttpResponse:
    """Render a job's page or, when the page's script polls for it, only the part that changes.

    page: the template of the whole page. It includes `jobs/head.html` and `jobs/live_state.html`.
    state: the template of the part that changes. Both get `context`, which must have a `title`, and `job`.
    """
    context = {**context, "job": job, "state_template": state}
    response: HttpResponse
    if request.headers.get("Accept") == "application/json":
        html = render_to_string(state, context, request)
        response = JsonResponse({"title": context["title"], "pending": job.is_pending, "html": html})
    else:
        response = render_page(request, page, context)
    add_never_cache_headers(response)  # or Back could show an old state, or the JSON
    return response
