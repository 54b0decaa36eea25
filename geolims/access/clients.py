"""Which projects and protocols are a client's own."""

from collections.abc import Iterable
from typing import Any

from django.db import transaction
from django.db.models import F, Q, QuerySet

from geolims.lab.roles import CLIENT
from geolims.lab.users import User
from geolims.samples.models import Client, Project

from .models import Membership


def is_client(user: User) -> bool:
    return bool(user.is_active and hasattr(user, "groups") and user.groups.filter(name=CLIENT).exists())


def projects_of(user: User) -> QuerySet[Project]:
    """Return the projects that are a client's at present; none for anyone without the role `client`."""
    if not is_client(user):
        return Project.objects.none()
    own = Membership.objects.filter(user=user)
    return Project.objects.filter(Q(client__in=own.values("client")) | Q(pk__in=own.values("project")))


def issued_to(user: User) -> Q:
    """Return the condition that a protocol, by its `project` and `client` at the time of issue, is this user's.

    Access to a client opens what was issued to it. Access to a single project does not open what was issued to an
    earlier client of that project.
    """
    if not is_client(user):
        return Q(pk__in=[])
    own = Membership.objects.filter(user=user)
    of_present_client = Q(client=F("project__client")) | Q(client=None)
    return Q(client__in=own.values("client")) | (Q(project__in=own.values("project")) & of_present_client)


def changed_hands(changes: list[tuple[Any, Any, Any]]) -> list[Project]:
    """Return the projects among these `rows_written` changes that have left a client."""
    return [new for old, new, _fields in changes if old and new and old.client_id not in (None, new.client_id)]


def end_access_on_change_of_client(changes: list[tuple[Any, Any, Any]], **signal: Any) -> None:
    """End all access to a single project when it leaves its client: it was given to that client's people."""
    for project in changed_hands(changes):
        Membership.objects.filter(project=project).delete()


@transaction.atomic
def set_memberships(user: User, *, clients: Iterable[Client] = (), projects: Iterable[Project] = ()) -> None:
    """Give the user access to these clients and projects, and to no others.

    A client brings all its projects, future ones too.
    """
    wanted: set[tuple[int | None, int | None]] = {(client.pk, None) for client in clients}
    wanted |= {(None, project.pk) for project in projects}
    existing = {(row.client_id, row.project_id): row for row in Membership.objects.filter(user=user)}
    for key in existing.keys() - wanted:
        existing[key].delete()
    for client_id, project_id in wanted - existing.keys():
        Membership.objects.create(user=user, client_id=client_id, project_id=project_id)
