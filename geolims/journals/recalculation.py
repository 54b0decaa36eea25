"""Recalculating many samples after a change to something that they share: a project's standard, or an apparatus."""

from datetime import datetime
from typing import Any

from django.db import transaction
from django.db.models import Q

from geolims.equipment.models import Apparatus
from geolims.equipment.selectors import equipment_on
from geolims.lab.search import json_may_hold
from geolims.registry.plugins import registry
from geolims.samples.models import Project, Sample

from .blanks import equipment_mentions
from .calculation import date_of_test, fitness_moved
from .flow import refresh_sample
from .models import Journal
from .services import recalculate_journal
from .state import classifier_of, state_from


@transaction.atomic
def refresh_project(project: Project, *, now: datetime) -> None:
    """Classify and recalculate a project's samples again, as after a change of its classification."""
    ids = list(project.samples.select_for_update(no_key=True).order_by("pk").values_list("pk", flat=True))
    tested = set(Journal.objects.filter(sample__project=project).values_list("sample_id", flat=True))
    for pk in ids:
        if pk in tested:
            refresh_sample(pk, now=now)
    # With no journal to follow, only the sample's own values change. Imported projects have thousands of these.
    classifier = classifier_of(project)
    for sample in project.samples.only("project", "values").prefetch_related("properties").iterator(500):
        if sample.pk not in tested:
            values = state_from(sample.properties.all(), (), classifier, quickly=True).values
            if values != sample.values:
                Sample.objects.filter(pk=sample.pk).update(values=values)


def _may_name(apparatus: Apparatus) -> Q:
    """Match the journals that may name the item: by its number, or by its id if it was just renumbered."""
    return (
        json_may_hold("header", apparatus.number)
        | json_may_hold("result__equipment", apparatus.number)
        | json_may_hold("result__equipment", apparatus.pk, key="id")
    )


def _is_or_was(item: dict[str, Any], apparatus: Apparatus) -> bool:
    """Tell whether an item of a result is this apparatus, or has its number. A deleted apparatus has no id."""
    has_its_number = apparatus.number in (item["number"], item.get("registered_as"))
    return item["id"] == apparatus.pk or (item["kind"] == apparatus.kind and has_its_number)


@transaction.atomic
def recalculate_for_apparatus(apparatus: Apparatus, *, now: datetime) -> int:
    """Recalculate the open journals for which the register now says something else of this item. Returns how many."""
    methods, key = registry().methods, (apparatus.kind, apparatus.number)
    journals = Journal.objects.filter(_may_name(apparatus), status__in=Journal.OPEN, method_id__in=list(methods))
    described: dict[object, list[dict[str, Any]]] = {}
    outdated = []
    for journal in journals.select_related("result").defer("result__output", "result__header").iterator():
        method = methods[journal.method_id]
        used = [item for item in journal.linked_equipment if _is_or_was(item, apparatus)]
        if used or any(mention.key == key for mention in equipment_mentions(method.form, journal.header)):
            day = date_of_test(journal, method, journal.header)
            asked = (day, *((item["number"], item["id"]) for item in used))
            if asked not in described:
                named = {(item["kind"], item["number"]) for item in used} or {key}
                described[asked] = equipment_on(day, named, used)
            if used != described[asked] or (used and fitness_moved(journal, method)):
                outdated.append(journal)
    for journal in sorted(outdated, key=lambda journal: journal.sample_id):
        recalculate_journal(journal, now=now)
    return len(outdated)
