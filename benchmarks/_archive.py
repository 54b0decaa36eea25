"""Filling a lab with years of finished work, by copying a few real rows in SQL: the services would take hours."""

from collections.abc import Mapping
from typing import Any

from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.models import Max

from geolims.journals.models import Journal, Reading, Result
from geolims.samples.models import Location, Project, Sample, SampleProperty

SAMPLES_A_PROJECT = 100
SAMPLES_A_BOREHOLE = 10
READINGS_A_SAMPLE = 10
OPEN_PROJECTS = 5


def _next_id(model: Any) -> int:
    return (model.objects.aggregate(last=Max("pk"))["last"] or 0) + 1


def _copy(row: Any, count: int, changed: Mapping[str, str]) -> None:
    """Insert `count` copies of a row. `changed` gives columns as SQL, in which `n` is the copy's number from 0."""
    model, quoted = type(row), connection.ops.quote_name
    table, columns = quoted(model._meta.db_table), [field.column for field in model._meta.concrete_fields]
    changed = {"id": f"{_next_id(model)} + n", **changed}
    with connection.cursor() as cursor:
        cursor.execute(
            f"WITH RECURSIVE copies(n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM copies WHERE n + 1 < {count})"
            f" INSERT INTO {table} ({', '.join(map(quoted, columns))})"
            f" SELECT {', '.join(changed.get(name, quoted(name)) for name in columns)}"
            f" FROM {table} CROSS JOIN copies WHERE id = {row.pk}"
        )
        for statement in connection.ops.sequence_reset_sql(no_style(), [model]):
            cursor.execute(statement)


@transaction.atomic
def add_archive(journal: Journal, projects: int) -> None:
    """Add projects of samples like this journal's, each with a copy of it. Only the newest few projects are open."""
    sample, samples = journal.sample, projects * SAMPLES_A_PROJECT
    project_id, location_id, sample_id, journal_id, result_id = map(
        _next_id, (Project, Location, Sample, Journal, Result)
    )
    code, number = f"'archive-' || ({project_id} + n)", f"'16-' || (1000000 + {sample_id} + n)"
    _copy(
        sample.project,
        projects,
        {"code": code, "search_text": code, "is_closed": f"n < {projects - OPEN_PROJECTS}"},
    )
    name, holes_a_project = "CAST(n AS TEXT)", SAMPLES_A_PROJECT // SAMPLES_A_BOREHOLE
    _copy(
        sample.location,
        projects * holes_a_project,
        {"project_id": f"{project_id} + n / {holes_a_project}", "name": name, "search_text": name},
    )
    reference = f"'к' || ({sample_id} + n) || 'м'"
    _copy(
        sample,
        samples,
        {
            "lab_number": number,
            "reference": reference,
            "description": "'суглинок бурый, с прослоями песка'",
            "search_text": f"{number} || ' ' || {reference} || ' суглинок бурый, с прослоями песка'",
            "project_id": f"{project_id} + n / {SAMPLES_A_PROJECT}",
            "location_id": f"{location_id} + n / {SAMPLES_A_BOREHOLE}",
            "unit_id": "NULL",
        },
    )
    for value in SampleProperty.objects.filter(sample=sample, journal_id=None):
        _copy(value, samples, {"sample_id": f"{sample_id} + n"})
    _copy(journal, samples, {"sample_id": f"{sample_id} + n", "result_id": f"{result_id} + n"})
    # No list reads a result's own data, and they would be gigabytes.
    _copy(journal.result, samples, {"journal_id": f"{journal_id} + n", "output": "'{}'", "header": "'{}'"})
    _copy(
        Reading.objects.filter(journal=journal, supersedes=None).first(),
        samples * READINGS_A_SAMPLE,
        {"journal_id": f"{journal_id} + n / {READINGS_A_SAMPLE}", "position": f"n % {READINGS_A_SAMPLE}"},
    )
