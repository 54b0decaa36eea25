"""Who may do what. Each role is a group, and each role of the staff has all that the one before it has."""

from typing import Any

from django.apps import apps
from django.contrib.auth.management import create_permissions
from django.contrib.auth.models import Group, Permission
from django.db import DEFAULT_DB_ALIAS
from django.utils.translation import gettext_lazy as _

ROLES = {"technician": _("Technician"), "engineer": _("Engineer"), "manager": _("Manager")}
# A client is not staff and holds no permission: geolims.access.clients says what is theirs.
CLIENT = "client"
ALL_ROLES = {**ROLES, CLIENT: _("Client")}

# fmt: off
GRANTS = {
    # model                    technician          engineer             manager
    "samples.client":         ("view",             "add change",        "delete"),
    "samples.project":        ("view",             "add change",        "delete"),
    "samples.geologicalunit": ("view",             "add change delete", ""),
    "samples.location":       ("view add change",  "delete",            ""),
    "samples.layer":          ("view add change",  "delete",            ""),
    "samples.waterlevel":     ("view add change",  "delete",            ""),
    "samples.sample":         ("view add change",  "reject",            "delete dispose"),
    "equipment.apparatus":    ("view",             "add change",        "delete"),
    "equipment.calibration":  ("view",             "add change",        "delete"),
    "journals.journal":       ("view add change submit", "approve retract", ""),
    "journals.tests":         ("",                 "",                  "order"),
    "journals.reading":       ("view add",         "",                  ""),
    "journals.result":        ("view",             "",                  ""),
    "reports.report":         ("view add",         "issue",             ""),
    "exchange.import":        ("view",             "add",               ""),
    "history.change":         ("view",             "",                  ""),
    "delivery.schedule":      ("",                 "view",              "add change delete"),
    "delivery.delivery":      ("",                 "view",              "change"),
    "registry.methodsetup":   ("",                 "view",              "change"),
    "lab.laboratory":         ("",                 "view",              "change"),
    "auth.user":              ("",                 "",                  "view add change"),
    "access.token":           ("",                 "",                  "view add change"),
}
# fmt: on


def permissions_of(role: str) -> set[str]:
    """As `has_perm` takes them."""
    rank = list(ROLES).index(role)
    return {
        model.replace(".", f".{action}_")
        for model, columns in GRANTS.items()
        for action in " ".join(columns[: rank + 1]).split()
    }


def apply_roles(using: str = DEFAULT_DB_ALIAS) -> None:
    """Only adds: whatever else a lab has granted to a group stays."""
    stored = Permission.objects.using(using).values_list("content_type__app_label", "codename", "pk")
    ids = {f"{app}.{codename}": pk for app, codename, pk in stored}
    for role in ROLES:
        group, _created = Group.objects.using(using).get_or_create(name=role)
        group.permissions.add(*(ids[name] for name in permissions_of(role) & ids.keys()))
    Group.objects.using(using).get_or_create(name=CLIENT)


def apply_missing_roles() -> None:
    """One query, and no write, when the groups already have all that they should."""
    held = Permission.objects.filter(group__name__in=list(ROLES))
    rows = held.values_list("group__name", "content_type__app_label", "codename")
    granted = {(role, f"{app}.{codename}") for role, app, codename in rows}
    if any((role, name) not in granted for role in ROLES for name in permissions_of(role)):
        apply_roles_after_migrate(using=DEFAULT_DB_ALIAS)


def apply_roles_after_migrate(*, using: str, **signal: Any) -> None:
    migrated = signal.get("apps", apps)
    try:
        migrated.get_model("auth", "Group")
    except LookupError:  # only some apps were migrated
        return
    # Django makes each app's permissions on that app's own signal, which may come after this one.
    labels = {model.partition(".")[0] for model in GRANTS}
    for app in apps.get_app_configs():
        if app.label in labels:
            create_permissions(app, verbosity=0, using=using, apps=migrated)
    apply_roles(using)
