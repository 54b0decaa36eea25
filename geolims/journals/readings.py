"""Adding, correcting and striking out readings. Nothing here updates or deletes a row."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from django.db.models import Max
from django.utils.translation import gettext as _

from geolims.lab.errors import Conflict, Refused
from geolims.lab.users import User
from geolims.sdk import Finding
from geolims.sdk.forms import Form
from geolims.sdk.parsing import clean_cells

from .models import Journal, Reading

LONGEST_REASON = 500
CLOCK_DRIFT = timedelta(minutes=5)


@dataclass(frozen=True)
class ReadingChange:
    """A new row; or, with `replaces`, a correction. A correction with no cells strikes the row out.

    Filling in a row's blanks needs no reason; changing or removing a value does.
    `row` is the caller's own number for the row, which error paths repeat.
    """

    table: str
    cells: Mapping[str, Any]
    replaces: int | None = None
    reason: str = ""
    observed_at: datetime | None = None
    row: int | None = None


def append_readings(
    journal: Journal, form: Form, entries: Sequence[ReadingChange], *, author: User | None, now: datetime
) -> list[Reading | None]:
    """Store new rows and corrections, all or none, and return the reading that each entry made.

    An entry that is blank or changes nothing makes none, and gives None. The caller holds the sample's lock.
    """
    cleaned = _parse_entries(form, entries)
    replaced_ids = [entry.replaces for entry in entries if entry.replaces]
    replaced = journal.readings.standing().in_bulk(replaced_ids) if replaced_ids else {}
    position = journal.readings.aggregate(last=Max("position"))["last"] or 0
    rows: list[Reading | None] = []
    for entry, cells in zip(entries, cleaned, strict=True):
        row = Reading(journal=journal, table=entry.table, cells=cells, author=author, recorded_at=now)
        if entry.observed_at and entry.observed_at > now + CLOCK_DRIFT:
            raise Refused(_("A reading cannot have been observed in the future."))
        if entry.replaces is None:
            if cells:
                position += 1
                row.position, row.observed_at = position, entry.observed_at or now
            rows.append(row if cells else None)
            continue
        old = replaced.pop(entry.replaces, None)
        if old is None or old.table != entry.table:
            raise Conflict(_("Someone else has already corrected this reading. Nothing was saved."))
        is_changed = cells != old.cells or entry.observed_at not in (None, old.observed_at)
        rows.append(_as_correction(row, old, entry) if is_changed else None)
    Reading.objects.bulk_create([row for row in rows if row is not None])
    return rows


def _parse_entries(form: Form, entries: Sequence[ReadingChange]) -> list[dict[str, Any]]:
    columns = {table.name: table.columns for table in form.tables if table.readings}
    cleaned: list[dict[str, Any]] = []
    problems: list[Finding] = []
    for index, entry in enumerate(entries):
        if entry.table not in columns:
            raise Refused(_("The journal has no table of readings called “%(name)s”.") % {"name": entry.table[:60]})
        path = f"{entry.table}.{index if entry.row is None else entry.row}."
        cells, found = clean_cells(columns[entry.table], entry.cells, path)
        cleaned.append(cells)
        problems += found
    if problems:
        raise Refused(_("Some values cannot be read. Nothing was saved."), problems)
    return cleaned


def _as_correction(row: Reading, old: Reading, entry: ReadingChange) -> Reading:
    """Make `row` supersede `old`. Refuses a changed or removed value that comes with no reason."""
    row.supersedes, row.position = old, old.position
    row.observed_at = entry.observed_at or old.observed_at
    row.is_struck_out = not row.cells
    row.reason = entry.reason.strip()
    only_adds = old.cells.items() <= row.cells.items() and row.observed_at == old.observed_at
    if not (only_adds or row.reason):
        raise Refused(_("Give a reason for correcting a saved reading."))
    if len(row.reason) > LONGEST_REASON:
        raise Refused(_("The reason is longer than %(limit)s characters.") % {"limit": LONGEST_REASON})
    return row
