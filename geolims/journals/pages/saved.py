"""The saved journal for the page: its header, and a few hundred rows of each table with who recorded them."""

from collections import defaultdict
from collections.abc import Collection
from datetime import timedelta
from typing import Any

from django.db.models import Max, QuerySet
from django.utils import timezone

from geolims.history.recording import person_name
from geolims.lab.language import localised

from ..models import Journal, Reading

PAGE_ROWS = 200
SAME_MOMENT = timedelta(minutes=1)


def saved_state(journal: Journal, *, since: int | None = None) -> dict[str, Any]:
    """Return the header, the last page of each table, and every row corrected after the reading `since`."""
    last = journal.readings.aggregate(last=Max("id"))["last"] or 0
    readings = journal.readings.filter(id__lte=last)
    numbers = _row_numbers(readings)
    wanted = {position for table in numbers.values() for position in list(table)[-PAGE_ROWS:]}
    if since is not None:
        wanted.update(readings.filter(id__gt=since, supersedes__isnull=False).values_list("position", flat=True))
    return {
        "header": journal.header,
        "revision": journal.revision,
        "last_reading": last,
        "rows": _describe_rows(readings, wanted, numbers),
    }


def earlier_rows(journal: Journal, table: str, before: int) -> list[dict[str, Any]]:
    """Return the page of a table's rows that comes before the position `before`."""
    readings = journal.readings.filter(table=table, position__lt=before)
    numbers = _row_numbers(readings)
    return _describe_rows(readings, list(numbers[table])[-PAGE_ROWS:], numbers)


def _row_numbers(readings: QuerySet[Reading]) -> dict[str, dict[int, int]]:
    """Return each row's number, by table and position. A struck-out row keeps its number, as it does on paper."""
    numbers: dict[str, dict[int, int]] = defaultdict(dict)
    for table, position in readings.filter(supersedes=None).order_by("position").values_list("table", "position"):
        numbers[table][position] = len(numbers[table]) + 1
    return numbers


def _describe_rows(
    readings: QuerySet[Reading], positions: Collection[int], numbers: dict[str, dict[int, int]]
) -> list[dict[str, Any]]:
    versions: dict[int, list[Reading]] = defaultdict(list)
    for reading in readings.filter(position__in=positions).select_related("author").order_by("position", "id"):
        versions[reading.position].append(reading)
    return [
        {
            "table": history[-1].table,
            "id": history[-1].pk,
            "position": position,
            "number": numbers[history[-1].table].get(position),
            "history": [describe_version(reading) for reading in history],
        }
        for position, history in versions.items()
    ]


def describe_version(reading: Reading) -> dict[str, Any]:
    """Return one version of a row for the page: its cells, who recorded it, when and why."""
    is_from_paper = abs(reading.recorded_at - reading.observed_at) >= SAME_MOMENT
    return {
        "cells": reading.cells,
        "author": person_name(reading.author) if reading.author else "—",
        "at": localised(timezone.localtime(reading.recorded_at)),
        "observed": localised(timezone.localtime(reading.observed_at)) if is_from_paper else "",
        "reason": reading.reason,
        "struck_out": reading.is_struck_out,
    }
