"""Which projects are a client's own."""

from collections.abc import Iterable

from django.db import transaction
from django.db.models import Q, QuerySet

from geolims.lab.roles import CLIENT
from geolims.lab.users import User
from geolims.samples.models import Client, Project

from .models import Membership


def is_client(user: User) -> bool:
    return bool(user.is_active and hasattr(user, "groups") and user.groups.filter(name=CLIENT).exists())


def projects_of(user: User) -> QuerySet[Project]:
    """Return the projects whose protocols a client may see; none for anyone without the role `client`."""
    if not is_client(user):
        return Project.objects.none()
    own = Membership.objects.filter(user=user)
    return Project.objects.filter(Q(client__in=own.values("client")) | Q(pk__in=own.values("project")))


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
