"""What the page sends: only what differs from the saved journal."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from typing import Annotated, Any

from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext as _
from pydantic import BaseModel, Field, ValidationError

from geolims.lab.errors import Refused
from geolims.lab.language import localised
from geolims.sdk import InputError
from geolims.sdk.dates import parse_moment
from geolims.sdk.forms import FieldSpec, Form

from ..models import Journal
from ..readings import ReadingChange
from ..selectors import current_rows
from ..services import SavedChanges

LARGEST_REQUEST_MB = 32

Cell = str | bool | int | None
Id = Annotated[int, Field(ge=0, lt=2**63)]
# For each table, the page's name for each of its rows: `p12` is the saved reading at position 12.
RowKeys = dict[str, list[str]]


class RowChange(BaseModel):
    """A new row or, with `replaces`, a correction. `key` is the page's own name for the row."""

    table: str
    key: str
    cells: dict[str, Cell]
    replaces: Id | None = None
    position: Id | None = None
    reason: str = Field("", pattern=r"^[^\x00]*$")
    observed: str = ""  # as typed, for a row copied from paper


class Changes(BaseModel):
    """The body of a preview or a save. `key` names the request, so that a repeat adds nothing."""

    header: dict[str, Cell | list[dict[str, Cell]]] | None = None
    header_keys: RowKeys = {}
    revision: int | None = None
    reason: str = Field("", pattern=r"^[^\x00]*$")  # for correcting the header
    rows: list[RowChange] = []
    key: str = Field("", pattern=r"^[\w-]{0,100}$")
    since: Id = 0  # the last reading that the page knows of

    def entries(self) -> tuple[list[ReadingChange], RowKeys]:
        """Return the rows as `save_changes` takes them, and the page's keys for the rows that a refusal numbers."""
        entries = []
        keys: RowKeys = {}
        for row in self.rows:
            in_table = keys.setdefault(row.table, [])
            observed_at = observed_time(row.observed)
            entries.append(
                ReadingChange(row.table, row.cells, row.replaces, row.reason, observed_at, row=len(in_table))
            )
            in_table.append(row.key)
        return entries, {**self.header_keys, **keys}

    def applied_to(self, journal: Journal) -> tuple[dict[str, Any], RowKeys]:
        """Return the journal as it would be once saved, and the page's keys for its rows."""
        corrections = {row.position: row for row in self.rows if row.replaces}
        rows = [
            (table, f"p{position}", corrections[position].cells if position in corrections else cells)
            for table, position, cells in current_rows(journal)
        ]
        rows += [(row.table, row.key, row.cells) for row in self.rows if not row.replaces]
        tables: dict[str, list[Any]] = {}
        keys: RowKeys = {}
        for table, key, cells in rows:
            tables.setdefault(table, []).append(cells)
            keys.setdefault(table, []).append(key)
        return {**(journal.header if self.header is None else self.header), **tables}, {**self.header_keys, **keys}

    def saved_as(self, saved: SavedChanges) -> dict[str, tuple[int, int]]:
        """Return the id and the position that each new row got, by the page's key for the row."""
        new_ids = {}
        for row, reading_id in zip(self.rows, saved.reading_ids, strict=False):  # a request to 0.1.0 left no ids
            if reading_id and not row.replaces:
                new_ids[row.key] = reading_id
        if not new_ids:
            return {}
        # A range, as a pasted logger file has more ids than a query may list.
        readings = saved.journal.readings.filter(id__range=(min(new_ids.values()), max(new_ids.values())))
        positions = dict(readings.values_list("id", "position"))
        return {key: (reading_id, positions[reading_id]) for key, reading_id in new_ids.items()}


def read_changes(request: HttpRequest, form: Form) -> Changes:
    """Parse the request's body, and refuse one that does not fit the form.

    It reads past Django's limit on a form's size, which a pasted logger file exceeds.
    """
    limit = LARGEST_REQUEST_MB * 2**20
    body = request.read(limit + 1)
    if len(body) > limit:
        raise Refused(_("More than %(size)s MB at once. Paste and save it in parts.") % {"size": LARGEST_REQUEST_MB})
    unreadable = Refused(_("The request does not fit this journal. Reload the page: what you typed is kept."))
    try:
        changes = Changes.model_validate_json(body)
    except ValidationError:
        raise unreadable from None
    tables = {table.name: table for table in form.tables}
    header: dict[str, Any] = changes.header or {}
    if any(isinstance(value, list) != (name in tables) for name, value in header.items()):
        raise unreadable
    if any(row.table not in tables or not tables[row.table].readings for row in changes.rows):
        raise unreadable
    _add_time_zone(form.header, header)
    for name, table in tables.items():
        for cells in [*header.get(name, []), *(row.cells for row in changes.rows if row.table == name)]:
            _add_time_zone(table.columns, cells)
    return changes


def _add_time_zone(specs: Sequence[FieldSpec], cells: dict[str, Any]) -> None:
    """Add the lab's zone to the times among these cells, as people type them on the lab's clock.

    Anything else is left for the parser to take or refuse.
    """
    for spec in specs:
        if spec.kind == "datetime":
            with suppress(InputError):
                moment = parse_moment(cells.get(spec.name), zone=timezone.get_current_timezone())
                cells[spec.name] = moment.isoformat()


def observed_time(typed: str) -> datetime | None:
    """Parse a time copied from paper, on the lab's clock. A blank gives None."""
    try:
        return parse_moment(typed, zone=timezone.get_current_timezone()) if typed.strip() else None
    except InputError as error:
        raise Refused(localised(error.message)) from None
