"""Bringing an open journal to the shape that its installed method declares."""

import logging
from collections.abc import Iterator, Mapping, Sequence
from copy import deepcopy
from datetime import datetime
from typing import Any

from django.db.models import Max
from django.utils import translation
from django.utils.translation import gettext as _

from geolims.lab.errors import Refused
from geolims.lab.language import localised
from geolims.lab.models import Laboratory
from geolims.registry.plugins import registry
from geolims.registry.services import without_blank_rows
from geolims.sdk import Method
from geolims.sdk.parsing import clean_cells

from .models import Journal, Reading, Result
from .selectors import typed_journal

logger = logging.getLogger(__name__)

Cells = dict[str, Any]
# A reading as it stands (None for a row that the upgrade made), its new table, and its new cells (none: struck out).
Move = tuple[Reading | None, str, Cells]


def upgrade_journal(journal: Journal, method: Method, *, now: datetime) -> None:
    """Rewrite a journal's header and readings in the shape of the installed method.

    Raises `Refused` before anything is written. The caller holds the sample's lock, and recalculates afterwards.
    """
    header, moves = planned_upgrade(journal, method)
    with translation.override(Laboratory.current().language):
        version = registry().plugin_of(method.id).version
        reason = _("Carried over to version %(version)s of the method.") % {"version": version}
    rows = list(_new_rows(journal, moves))
    for row in rows:
        row.journal, row.recorded_at, row.reason = journal, now, reason
    Reading.objects.bulk_create(rows)
    Result.objects.filter(pk=journal.result_id or 0).update(is_frozen=True)
    journal.header, journal.shape = without_blank_rows(header), method.shape
    journal.revision += 1
    journal.save(update_fields=["header", "shape", "revision"])


def planned_upgrade(journal: Journal, method: Method) -> tuple[Cells, list[Move]]:
    """Return the upgraded header, and what becomes of each reading. Stores nothing."""
    header = _run_plugin_upgrade(journal, method)
    new = {table.name: header.pop(table.name, []) for table in method.form.tables if table.readings}
    old: dict[str, list[Reading]] = {}
    for reading in journal.readings.standing():
        old.setdefault(reading.table, []).append(reading)
    moves: list[Move] = []
    for name, readings in old.items():
        unclaimed = {table: rows for table, rows in new.items() if table not in old}
        successor = name if name in new else _renamed_to(readings, unclaimed)
        rows = new.pop(successor) if successor else [{}] * len(readings)
        if len(rows) != len(readings):  # nothing would then say who observed which row, and when
            raise _failure(method, _("it changes the number of readings in “%(table)s”") % {"table": name})
        moves += [(reading, successor or name, cells) for reading, cells in zip(readings, rows, strict=True)]
    moves += [(None, name, cells) for name, rows in new.items() for cells in rows]
    return header, moves


def _run_plugin_upgrade(journal: Journal, method: Method) -> Cells:
    empty_tables: Cells = {table.name: [] for table in journal.result.method.form.tables} if journal.result else {}
    stored = deepcopy({**empty_tables, **typed_journal(journal)})
    try:
        upgraded = {name: value for name, value in method.upgrade(stored, journal.shape).items() if value != []}
        cleaned, problems = clean_cells(method.form.fields, upgraded)
    except Exception as error:
        logger.error("Method %s failed to upgrade journal %s", method.id, journal.pk, exc_info=error)
        raise _failure(method, f"{type(error).__name__}: {error}") from None
    if problems:
        raise _failure(method, f"{problems[0].field}: {localised(problems[0].message).rstrip('.')}")
    return cleaned


def _renamed_to(readings: Sequence[Reading], unclaimed: Mapping[str, Sequence[Cells]]) -> str | None:
    """Return the name of the new table that these readings have moved to, if any.

    It is the one with as many rows; of several, the one whose columns are most alike.
    """
    columns = {name for reading in readings for name in reading.cells}
    as_long = [name for name, rows in unclaimed.items() if len(rows) == len(readings)]
    return max(as_long, key=lambda name: len(columns & set().union(*unclaimed[name])), default=None)


def _new_rows(journal: Journal, moves: Sequence[Move]) -> Iterator[Reading]:
    """Yield the unsaved readings that carry out the moves.

    A row never changes its table: it is struck out of the old one and entered in the new.
    """
    position = journal.readings.aggregate(last=Max("position"))["last"] or 0
    for old, table, cells in moves:
        observed = {
            "observed_at": old.observed_at if old else journal.created_at,
            "author_id": old.author_id if old else journal.created_by_id,
        }
        stays = old is not None and old.table == table
        if old and not (stays and cells == old.cells):
            left = cells if stays else {}
            yield Reading(
                table=old.table, position=old.position, cells=left, supersedes=old, is_struck_out=not left, **observed
            )
        if cells and not stays:
            position += 1
            yield Reading(table=table, position=position, cells=cells, **observed)


def _failure(method: Method, cause: str) -> Refused:
    message = _(
        "The plugin of method %(id)s could not carry this journal over to its new version (%(cause)s). "
        "The journal is unchanged, and can be read and printed."
    )
    return Refused(message % {"id": method.id, "cause": cause})
