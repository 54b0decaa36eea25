"""The demo's users, one for each role."""

from collections.abc import Sequence
from copy import copy

from django.contrib.auth.hashers import PBKDF2PasswordHasher, get_hasher
from django.contrib.auth.models import Group, User
from django.db import transaction

from geolims.access.clients import set_memberships
from geolims.lab.roles import CLIENT, ROLES, apply_roles
from geolims.samples.models import Project

from ..first_run import give_random_password

_NAMES = {"technician": "Лаборант", "engineer": "Инженер", "manager": "Руководитель", CLIENT: "Заказчик"}
_LOGINS = [*reversed(ROLES), CLIENT]
_HASHING_ROUNDS = 10_000


@transaction.atomic
def add_users() -> list[User]:
    """Add a user named after each role, with no password yet, and return those added. An existing user stays."""
    apply_roles()
    added = []
    for role in _LOGINS:
        details = {"first_name": _NAMES.get(role, ""), "email": f"{role}@example.org", "is_staff": role in ROLES}
        user, created = User.objects.get_or_create(username=role, defaults=details)
        if created:
            user.groups.add(Group.objects.get(name=role))
            added.append(user)
    return added


def demo_users() -> list[User]:
    return [User.objects.get(username=login) for login in _LOGINS]


def give_passwords(users: Sequence[User]) -> dict[str, str]:
    """Give each user a random password, and return the passwords by login.

    Slow hashing protects guessable passwords, and these have 78 random bits. Django hashes each anew, at full strength,
    at its first use.
    """
    hasher = copy(get_hasher())
    if isinstance(hasher, PBKDF2PasswordHasher):
        hasher.iterations = _HASHING_ROUNDS
    return {user.username: give_random_password(user, hasher) for user in users}


def open_to_client(project: Project) -> None:
    """Let the demo's client see the project. A real account of that name keeps what it has."""
    if user := User.objects.filter(username=CLIENT, email=f"{CLIENT}@example.org").first():
        set_memberships(user, projects=[project])
