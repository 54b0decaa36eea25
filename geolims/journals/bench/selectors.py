"""What is on the bench. Only `specimens_to_start` calls a plugin."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from django.contrib.auth import get_user_model
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from geolims.equipment.models import Apparatus
from geolims.lab.errors import Refused
from geolims.lab.language import localised
from geolims.lab.users import User
from geolims.sdk import InputError, Method, Programme

from ..models import DueAction, GuidedTest, Journal, RunningSpecimen
from ..selectors import typed_journal
from .occupancy import apparatus_kind

_TEST_RELATIONS = ("responsible", "journal__sample__project", "journal__sample__location")


def running_tests() -> QuerySet[GuidedTest]:
    return GuidedTest.objects.filter(status=GuidedTest.Status.RUNNING).select_related(*_TEST_RELATIONS).order_by("pk")


def guided_test_of(journal: Journal) -> GuidedTest | None:
    """Return the journal's guided test, running or ended."""
    return GuidedTest.objects.filter(journal=journal).select_related(*_TEST_RELATIONS).first()


def running_specimens() -> QuerySet[RunningSpecimen]:
    """Return the specimens of all running tests with their actions, in two queries.

    `specimen.actions.all()` has the expected actions first, by time, and then the optional ones.
    """
    related = RunningSpecimen.objects.select_related("apparatus", *(f"test__{path}" for path in _TEST_RELATIONS))
    return related.prefetch_related("actions").order_by("apparatus__number", "pk")


def expected_actions() -> QuerySet[DueAction]:
    """Return all but the optional actions, by time, each with its specimen, apparatus, test, journal and sample."""
    related = ["specimen__apparatus", *(f"specimen__test__{path}" for path in _TEST_RELATIONS)]
    return DueAction.objects.filter(optional=False).select_related(*related).order_by("due_at", "position", "pk")


def due_actions(now: datetime) -> QuerySet[DueAction]:
    """Return the actions whose time has come, the overdue ones included."""
    return expected_actions().filter(due_at__lte=now)


def overdue_actions(now: datetime) -> QuerySet[DueAction]:
    return expected_actions().filter(overdue_at__lt=now)


def free_apparatus(method: Method | None = None) -> QuerySet[Apparatus]:
    """Return the apparatus that is in service and empty: of the kind that the method uses, or else oedometers."""
    kind = apparatus_kind(method) if method else "oedometer"
    return Apparatus.objects.filter(kind=kind, in_service=True).exclude(running_specimens__occupies=True)


def may_record(user: User) -> bool:
    return bool(user.is_active and user.has_perm("journals.change_journal"))


def possible_responsibles() -> list[User]:
    users = get_user_model()
    return [user for user in users._default_manager.order_by(users.USERNAME_FIELD) if may_record(user)]


def programme_of(method: Method) -> Programme:
    if method.programme is None:
        raise Refused(_("This method has no guided test."))
    return method.programme


def specimens_to_start(journal: Journal, method: Method, fields: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Return the specimens' rows that the programme's `fields`, as typed, call for.

    Each has what the journal already holds of that specimen.
    """
    programme = programme_of(method)
    try:
        needed = method.specimens_for({**typed_journal(journal), **fields})
    except InputError as error:
        raise Refused(localised(error.message)) from None
    stored = {row.get(programme.key): row for row in journal.header.get(programme.table, [])}
    return [{**stored.get(row[programme.key], {}), **row} for row in needed]
