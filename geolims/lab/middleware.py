from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.utils import timezone

from .models import Laboratory

Handler = Callable[[HttpRequest], HttpResponse]


def lab_time_zone(get_response: Handler) -> Handler:
    """Make the lab's zone the one in which a request's times are shown and typed."""

    def middleware(request: HttpRequest) -> HttpResponse:
        with timezone.override(Laboratory.current().zone):
            return get_response(request)

    return middleware
