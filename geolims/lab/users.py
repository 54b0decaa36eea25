"""The type of a person who is signed in, whichever user model the project has."""

from typing import TYPE_CHECKING

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest

if TYPE_CHECKING:
    from django.contrib.auth.models import User
else:
    User = object  # only for annotations, some of which are read before Django has loaded its models

__all__ = ["User", "user_of"]


def user_of(request: HttpRequest) -> User:
    """Return the person who makes the request. Refuses one who is not signed in."""
    if not request.user.is_authenticated:
        raise PermissionDenied
    return request.user
