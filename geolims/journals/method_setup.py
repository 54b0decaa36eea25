"""Switching methods and changing the lab's settings, with all that follows from it."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from django.db import transaction

from geolims.registry.services import (
    changed_classifications,
    classifications,
    note_named_with,
    set_enabled,
    store_lab_settings,
)
from geolims.samples.models import Project
from geolims.sdk import Method

from .models import Journal
from .recalculation import refresh_project
from .services import catch_up_journals, recalculate_journal


def apply_plugin_changes(*, now: datetime) -> None:
    """At a start, which is when plugins change. A change of shape cannot be undone, so it waits for first use."""
    catch_up_journals(Journal.objects.all(), now=now, upgrade=False)
    if changed := changed_classifications():
        for project in Project.objects.filter(classification__in=["", *changed]).order_by("pk"):
            refresh_project(project, now=now)
        for method_id, version in changed.items():
            note_named_with(method_id, version)


@transaction.atomic
def switch_method(method_id: str, *, enabled: bool, now: datetime) -> int:
    """Projects that chose no classification follow the first that is on. Returns how many were named anew."""
    before = classifications()[:1]
    set_enabled(method_id, enabled)
    if classifications()[:1] == before:
        return 0
    projects = list(Project.objects.filter(classification="").order_by("pk"))
    for project in projects:
        refresh_project(project, now=now)
    return len(projects)


@transaction.atomic
def change_lab_settings(method: Method, typed: Mapping[str, Any], *, revision: int, now: datetime) -> int:
    """Returns how many open journals were recalculated."""
    store_lab_settings(method, typed, revision=revision)
    journals = Journal.objects.filter(method_id=method.id, status__in=Journal.OPEN, shape=method.shape)
    return len([recalculate_journal(journal, now=now) for journal in journals.order_by("sample_id", "pk")])
