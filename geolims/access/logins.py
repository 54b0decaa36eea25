"""Throttling of logins, which django-axes does wherever it is installed."""

from ipaddress import ip_address

from django.apps import apps
from django.conf import settings
from django.db.models import Sum
from django.http import HttpRequest
from django.utils import timezone

from geolims.lab.users import User


def address_of(request: HttpRequest) -> str | None:
    """Return the visitor's IP address.

    Behind the trusted proxy it is the one that the proxy appended: those before it are the visitor's own word.
    """
    forwarded = request.META.get("HTTP_X_FORWARDED_FOR", "") if settings.SECURE_PROXY_SSL_HEADER else ""
    for candidate in (forwarded.rpartition(",")[2], request.META.get("REMOTE_ADDR", "")):
        try:
            return str(ip_address(candidate.strip().partition("%")[0]))
        except ValueError:
            continue
    return None


def is_throttled() -> bool:
    """Tell whether geolims shows and lifts lockouts.

    A host project that has django-axes with its own admin pages unlocks its users there.
    """
    return apps.is_installed("axes") and not settings.AXES_ENABLE_ADMIN


def is_locked_out(user: User) -> bool:
    """Tell whether wrong passwords have locked the user out from any address."""
    if not is_throttled():
        return False
    attempts = apps.get_model("axes", "AccessAttempt").objects.filter(username=user.get_username())
    recent = attempts.filter(attempt_time__gte=timezone.now() - settings.AXES_COOLOFF_TIME)
    failures = recent.values("ip_address").annotate(failures=Sum("failures_since_start"))
    return failures.filter(failures__gte=settings.AXES_FAILURE_LIMIT).exists()


def unlock(user: User) -> None:
    if is_throttled():
        apps.get_model("axes", "AccessAttempt").objects.filter(username=user.get_username()).delete()
