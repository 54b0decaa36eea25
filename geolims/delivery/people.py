"""Whom the system writes to of its own accord."""

from collections.abc import Iterable
from typing import Any

from django.contrib.auth import get_user_model
from django.contrib.auth.models import Group

from geolims.lab.users import User


def managers() -> list[Any]:
    """Active users of the role `manager`; the superusers if none of those has an address."""
    users = get_user_model()._default_manager.order_by("pk")
    if not hasattr(users.model, "groups"):
        return []
    in_role = _reachable(users.filter(groups__in=Group.objects.filter(name="manager")))
    return in_role or _reachable(users.filter(is_superuser=True))


def address_of(user: User) -> str:
    """Empty if the user has none."""
    return (getattr(user, user.get_email_field_name(), "") or "").strip()


def _reachable(users: Iterable[Any]) -> list[Any]:
    return [user for user in users if user.is_active and address_of(user)]
