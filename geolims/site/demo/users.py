"""The demo's users, one for each role."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

from django.contrib.auth.models import Group, User
from django.db import transaction

from geolims.access.clients import set_memberships
from geolims.lab.roles import CLIENT, ROLES, apply_roles
from geolims.samples.models import Project

from ..first_run import give_password, random_password

_NAMES = {"technician": "Лаборант", "engineer": "Инженер", "manager": "Руководитель", CLIENT: "Заказчик"}
_LOGINS = [*reversed(ROLES), CLIENT]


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


@contextmanager
def giving_passwords(users: Sequence[User]) -> Iterator[dict[str, str]]:
    """Give each user a random password when the block ends, and then fill the yielded dict with them, by login.

    They are hashed on another core while the block runs.
    """
    given: dict[str, str] = {}
    with ThreadPoolExecutor(max_workers=1) as pool:
        hashing = [pool.submit(random_password) for _user in users]
        yield given
    for user, job in zip(users, hashing, strict=True):
        password = job.result()
        give_password(user, password)
        given[user.username] = password.text


def open_to_client(project: Project) -> None:
    """Let the demo's client see the project. A real account of that name keeps what it has."""
    if user := User.objects.filter(username=CLIENT, email=f"{CLIENT}@example.org").first():
        set_memberships(user, projects=[project])
