"""Whose history a user may read, and one record's history in order of time."""

from collections.abc import Sequence

from django.apps import apps
from django.contrib.auth import get_user_model
from django.db.models import Func, IntegerField, OuterRef, Q, QuerySet, Subquery, Value

from geolims.lab.users import User

from .entries import HistoryEntry, entry_of, entry_of_reading
from .labels import Methods
from .models import Change
from .policy import by_label


def models_hidden_from(user: User) -> list[str]:
    """Return the labels of the models whose history this user may not read.

    The history does not show a role what the admin keeps from it.
    """
    users = get_user_model()._meta
    needs = {
        users.app_label: f"{users.app_label}.view_{users.model_name}",
        "access": "access.view_token",
        "delivery": "delivery.view_delivery",
        "registry": "registry.view_methodsetup",
        "lab": "lab.view_laboratory",
    }
    closed = {app for app, permission in needs.items() if not user.has_perm(permission)}
    return [label for label in by_label() if label.partition(".")[0] in closed]


def changes_visible_to(user: User) -> QuerySet[Change]:
    return Change.objects.exclude(model__in=models_hidden_from(user))


def changes_of(label: str, key: str, user: User) -> QuerySet[Change]:
    """Return the changes of a record and of its children, as far as this user may see them."""
    return changes_visible_to(user).filter(Q(owner=f"{label}:{key}") | Q(model=label, key=key))


def readings_of(journal_id: int) -> QuerySet:
    return apps.get_model("journals.Reading").objects.filter(journal=journal_id)


class Timeline:
    """Changes and readings as one list, the newest first, for a `Paginator`."""

    def __init__(self, changes: QuerySet[Change], readings: QuerySet) -> None:
        self._changes, self._readings = changes, readings
        self._order = (
            changes.annotate(is_reading=Value(0))
            .values_list("at", "id", "is_reading")
            .union(readings.annotate(is_reading=Value(1)).values_list("recorded_at", "id", "is_reading"), all=True)
        )

    def __len__(self) -> int:
        return self._changes.count() + self._readings.count()

    def __getitem__(self, part: slice) -> Sequence[HistoryEntry]:
        rows = list(self._order.order_by("-at", "-id")[part])
        changes = self._changes.in_bulk([key for _at, key, is_reading in rows if not is_reading])
        readings = self._numbered_readings().in_bulk([key for _at, key, is_reading in rows if is_reading])
        methods = Methods()
        return [
            entry_of_reading(readings[key], methods) if is_reading else entry_of(changes[key], methods)
            for _at, key, is_reading in rows
        ]

    def _numbered_readings(self) -> QuerySet:
        up_to_it = self._readings.filter(table=OuterRef("table"), position__lte=OuterRef("position"), supersedes=None)
        number = Subquery(up_to_it.values(count=Func("pk", function="COUNT", output_field=IntegerField())))
        return self._readings.select_related("author", "supersedes").annotate(number=number)
