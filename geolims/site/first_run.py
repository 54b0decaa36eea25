"""Setting up a real laboratory: its name, and one manager who adds everyone else."""

from django.contrib.auth.hashers import BasePasswordHasher, make_password
from django.contrib.auth.models import Group, User
from django.utils.crypto import get_random_string

from geolims.access.logins import unlock
from geolims.lab.models import Laboratory
from geolims.lab.roles import apply_roles

_PASSWORD_ALPHABET = "abcdefghjkmnpqrstuvwxyzACDEFGHJKLMNPQRTUVWXY34679"  # no look-alikes, such as l and 1


def first_manager() -> User | None:
    return User.objects.filter(groups__name="manager", is_active=True).order_by("pk").first()


def add_manager(username: str) -> User:
    apply_roles()
    user = User.objects.create_user(username, is_staff=True)
    user.groups.add(Group.objects.get(name="manager"))
    return user


def give_random_password(user: User, hasher: BasePasswordHasher | str = "default") -> str:
    """Set a new password and return it. The account is unlocked: whoever lost theirs has often guessed too long."""
    password = get_random_string(14, _PASSWORD_ALPHABET)
    user.password = make_password(password, hasher=hasher)
    user.save()
    unlock(user)
    return password


def name_laboratory(name: str) -> bool:
    """Name the laboratory if it has no name yet, and return whether it now has this one.

    An existing name stays, because issued protocols carry it.
    """
    laboratory = Laboratory.current()
    if not laboratory.name:
        laboratory.name = name
        laboratory.save()
    return laboratory.name == name
