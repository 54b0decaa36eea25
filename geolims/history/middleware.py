from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.urls import Resolver404, resolve

from .context import Channel, acting

_CHANNELS = {"admin": Channel.ADMIN, "bench": Channel.BENCH, "tray": Channel.TRAY, "api": Channel.API}


def acting_user(get_response: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    """Record the changes made during a request under its user and its channel."""

    def middleware(request: HttpRequest) -> HttpResponse:
        # Lazy, as the API finds its user only inside the view, and then puts them on the request.
        with acting(lambda: request.user, channel=_channel_of(request)):
            return get_response(request)

    return middleware


def _channel_of(request: HttpRequest) -> Channel:
    try:
        match = resolve(request.path_info, getattr(request, "urlconf", None))
    except Resolver404:
        return Channel.PAGE
    if request.method == "POST" and (match.url_name or "").endswith("_changelist"):
        return Channel.BULK
    return next((_CHANNELS[name] for name in match.app_names if name in _CHANNELS), Channel.PAGE)
