"""The users who get reminders and warnings, and their addresses."""

from collections.abc import Iterable

from django.contrib.auth import get_user_model
from django.contrib.auth.models import Group

from geolims.lab.users import User


def managers() -> list[User]:
    """Return the active users of the role `manager` who have an address or, if there are none, such superusers."""
    users = get_user_model()._default_manager.order_by("pk")
    if not hasattr(users.model, "groups"):
        return []
    in_role = _reachable(users.filter(groups__in=Group.objects.filter(name="manager")))
    return in_role or _reachable(users.filter(is_superuser=True))


def address_of(user: User) -> str:
    """Return a user's mail address, or an empty string."""
    return (getattr(user, user.get_email_field_name(), "") or "").strip()


def _reachable(users: Iterable[User]) -> list[User]:
    return [user for user in users if user.is_active and address_of(user)]
