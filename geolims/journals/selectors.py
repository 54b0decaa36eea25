"""Reading journals back as the dictionaries that methods calculate."""

from collections.abc import Mapping
from typing import Any

from django.db.models import QuerySet, TextField
from django.db.models.functions import Cast

from geolims.registry.services import checks_of
from geolims.sdk.stored_rows import StoredRow, stored_row

from .blanks import Supplied, filled_in
from .models import Journal, Reading, Result


def typed_journal(journal: Journal) -> dict[str, Any]:
    """Return what people typed: the header, and the current version of each reading. The rows are read-only."""
    tables: dict[str, list[StoredRow]] = {}
    for table, cells in _current_rows_as_text(journal, "table"):
        tables.setdefault(table, []).append(stored_row(cells))
    return {**journal.header, **tables}


def current_rows(journal: Journal) -> list[tuple[str, int, StoredRow]]:
    """Return the table, position and cells of each reading that is neither corrected nor struck out."""
    rows = _current_rows_as_text(journal, "table", "position")
    return [(table, position, stored_row(cells)) for table, position, cells in rows]


def _current_rows_as_text(journal: Journal, *columns: str) -> QuerySet[Reading, tuple[Any, ...]]:
    """Return these columns of the current readings, followed by the cells as JSON text.

    The text is what finds a row that has been parsed before.
    """
    standing = Reading.objects.filter(journal_id=journal.pk).standing()
    return standing.values_list(*columns, Cast("cells", TextField()))


def inputs_of(result: Result) -> dict[str, Any]:
    """Return exactly what a result was calculated from, whatever has changed since."""
    typed = _with_readings(result.header, result.journal_id, result.last_reading_id)
    return filled_in(result.method.form, typed, Supplied(result.from_sample, result.from_lab, result.equipment))


def checked_in(result: Result) -> frozenset[str]:
    """Return the keys of the result's unverified tables that the lab has checked, in the version that calculated it."""
    return frozenset(checks_of(result.method.method_id, result.method.version, result.calculated.unverified))


def _with_readings(header: Mapping[str, Any], journal_id: int, up_to: int) -> dict[str, Any]:
    tables: dict[str, list[Any]] = {}
    for table, cells in Reading.objects.filter(journal_id=journal_id).standing(up_to).values_list("table", "cells"):
        tables.setdefault(table, []).append(cells)
    return {**header, **tables}
