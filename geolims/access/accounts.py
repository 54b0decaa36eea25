"""Which accounts a manager may manage, and what follows from a role."""

from collections.abc import Collection

from django.contrib.auth import get_user_model
from django.contrib.auth.models import Group
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from geolims.lab.errors import Refused
from geolims.lab.roles import ALL_ROLES, CLIENT, ROLES
from geolims.lab.users import User


def accounts_managed_by(manager: User) -> QuerySet:
    """Return the accounts that this person may see and change.

    Whoever sets an account's password or makes its token has its rights, so only a superuser gets accounts with
    more than a role's.
    """
    users: QuerySet = get_user_model()._default_manager.all()
    if manager.is_superuser:
        return users
    others = Group.objects.exclude(name__in=list(ALL_ROLES))
    return users.filter(is_superuser=False, user_permissions=None).exclude(groups__in=others)


def only_active(users: QuerySet) -> QuerySet:
    """Return the users who are switched on.

    It asks each, as in a host's user model `is_active` need not be a column.
    """
    return users.filter(pk__in=[user.pk for user in users if user.is_active])


def check_roles(groups: Collection[str], *, has_memberships: bool) -> None:
    """Refuse a client with another role or with no projects, and memberships for anyone but a client."""
    if CLIENT in groups and len(groups) > 1:
        raise Refused(_("A client cannot have another role: it would open other clients' records to them."))
    if CLIENT in groups and not has_memberships:
        raise Refused(_("Choose the client, or the projects, whose protocols this user may see."))
    if CLIENT not in groups and has_memberships:
        raise Refused(_("Only the role Client is tied to clients and projects. Choose that role, or clear them."))


def is_staff_with(groups: Collection[str], *, was_staff: bool) -> bool:
    """Tell whether a user with these roles is staff.

    Every role of the lab works in the admin, and a client never does.
    """
    return CLIENT not in groups and (was_staff or any(role in groups for role in ROLES))
