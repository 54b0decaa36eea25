"""What a file would add to a journal and change in it. Nothing here writes."""

import hashlib
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from itertools import zip_longest
from typing import Any

from django.utils.translation import gettext as _

from geolims.journals.models import Journal, Reading
from geolims.journals.readings import CLOCK_DRIFT, ReadingChange
from geolims.lab.language import localised
from geolims.sdk import Method
from geolims.sdk.forms import FieldSpec

from .content import Content, FileRow, Place
from .values import OBSERVED_AT, comparable, wall_clock


@dataclass(frozen=True)
class Change:
    where: str
    spec: FieldSpec
    before: Any
    after: Any


@dataclass
class Plan:
    content: Content
    header: dict[str, Any]
    changes: list[Change] = field(default_factory=list)
    added: dict[str, list[FileRow]] = field(default_factory=dict)
    corrections: list[ReadingChange] = field(default_factory=list)
    known: int = 0  # readings that the journal has already
    needs_reason: bool = False

    @property
    def entries(self) -> list[ReadingChange]:
        new = [
            ReadingChange(name, row.cells, observed_at=row.observed_at)
            for name, rows in self.added.items()
            for row in rows
        ]
        return [*self.corrections, *new]

    @property
    def is_empty(self) -> bool:
        return not (self.changes or self.added)

    @property
    def digest(self) -> str:
        """A hash of all that the preview shows, so that nothing else is applied."""
        changes = [(change.spec.name, change.before, change.after) for change in self.changes]
        return hashlib.sha256(repr((changes, self.entries)).encode()).hexdigest()


def plan_import(journal: Journal, method: Method, content: Content, *, now: datetime) -> Plan:
    plan = Plan(content, dict(journal.header))
    for spec in method.form.header:
        if spec.name in content.fields:
            plan.header = _merge_cells(plan, "", [spec], plan.header, {spec.name: content.fields[spec.name]})
    for table in (table for table in method.form.tables if table.name in content.tables):
        if table.readings:
            _plan_readings(plan, journal, table, now)
        else:
            _plan_set_up(plan, table)
    if not content.problems:
        _check_references(plan, method)
    return plan


def _merge_cells(
    plan: Plan, where: str, specs: Sequence[FieldSpec], old: Mapping[str, Any], new: Mapping[str, Any]
) -> dict[str, Any]:
    """Return the old cells updated with the new ones, and note each change in the plan.

    A value that is the same keeps its stored digits.
    """
    merged = dict(old)
    for spec in specs:
        if comparable([spec], old) != comparable([spec], new):
            plan.changes.append(Change(where, spec, old.get(spec.name), new.get(spec.name)))
            merged[spec.name] = new.get(spec.name)
    return {name: value for name, value in merged.items() if value is not None}


def _where(table: FieldSpec, row: int) -> str:
    return _("%(table)s, row %(row)s") % {"table": localised(table.label), "row": row}


def _plan_set_up(plan: Plan, table: FieldSpec) -> None:
    new_rows = [row.cells for row in plan.content.tables[table.name]]
    pairs = enumerate(zip_longest(plan.header.get(table.name, []), new_rows), 1)
    rows = [
        _merge_cells(plan, _where(table, number), table.columns, old or {}, new or {}) for number, (old, new) in pairs
    ]
    plan.header[table.name] = list(filter(None, rows))


def _plan_readings(plan: Plan, journal: Journal, table: FieldSpec, now: datetime) -> None:
    rows = plan.content.tables[table.name]
    saved = {reading.pk: reading for reading in journal.readings.filter(table=table.name).order_by("pk")}
    latest = {reading.position: reading for reading in saved.values()}
    taken: set[int] = set()
    for row in rows:
        if row.observed_at and row.observed_at > now + CLOCK_DRIFT:
            plan.content.refuse(row.place, _("A reading cannot have been observed in the future."))
        if row.reading_id is None:
            continue
        written = saved.get(row.reading_id)
        if written is None or written.position in taken:
            plan.content.refuse(row.place, _("This record number is unknown or repeated. Clear it for a new reading."))
        else:
            taken.add(written.position)
            _plan_correction(plan, table, row, written, latest[written.position])
    unnumbered = [row for row in rows if row.reading_id is None and row.cells]
    new = _not_yet_saved(table, unnumbered, list(saved.values()), taken)
    plan.known += len(unnumbered) - len(new)
    if new:
        plan.added[table.name] = new


def _not_yet_saved(table: FieldSpec, rows: Sequence[FileRow], saved: list[Reading], taken: set[int]) -> list[FileRow]:
    """Return the rows that match no saved reading.

    Each saved reading answers for one row, so equal readings all count. One that was since corrected does not come
    back.
    """
    places: defaultdict[object, list[int]] = defaultdict(list)
    for reading in saved:
        cells = comparable(table.columns, reading.cells)
        places[cells, None].append(reading.position)
        places[cells, wall_clock(reading.observed_at)].append(reading.position)
    new = []
    for row in rows:
        same = places[comparable(table.columns, row.cells), row.observed_at and wall_clock(row.observed_at)]
        while same and same[-1] in taken:
            same.pop()
        if same:
            taken.add(same.pop())
        else:
            new.append(row)
    return new


def _is_same(table: FieldSpec, row: FileRow, reading: Reading) -> bool:
    same_cells = comparable(table.columns, row.cells) == comparable(table.columns, reading.cells)
    return same_cells and not _is_retimed(row, reading)


def _is_retimed(row: FileRow, reading: Reading) -> bool:
    return bool(row.cells and row.observed_at and wall_clock(row.observed_at) != wall_clock(reading.observed_at))


def _plan_correction(plan: Plan, table: FieldSpec, row: FileRow, written: Reading, present: Reading) -> None:
    if _is_same(table, row, written) or _is_same(table, row, present):
        plan.known += 1
        return
    if written is not present:
        message = _("This reading was corrected after the file was downloaded. Download the journal again.")
        plan.content.refuse(row.place, message)
        return
    where = _where(table, (row.place.row or 0) + 1)
    cells = _merge_cells(plan, where, table.columns, present.cells, row.cells)
    moved_to = row.observed_at if _is_retimed(row, present) else None
    if moved_to:
        plan.changes.append(Change(where, OBSERVED_AT, present.observed_at.isoformat(), moved_to.isoformat()))
    plan.needs_reason |= bool(moved_to) or not present.cells.items() <= cells.items()
    plan.corrections.append(ReadingChange(table.name, cells, replaces=present.pk, observed_at=moved_to))


def _check_references(plan: Plan, method: Method) -> None:
    """Note a problem for each value that refers to a row that the journal lacks.

    Readings are never deleted, so thousands of them must not be saved for a specimen that is not there.
    """
    for table in method.form.tables:
        for column in (column for column in table.columns if column.refers_to):
            target_name, _dot, key = column.refers_to.partition(".")
            target = method.form.get(target_name)
            if target is None or target.readings:
                continue
            known = {None, *(row.get(key) for row in plan.header.get(target_name, []))}
            unknown: dict[str, Place] = {}
            for row in plan.content.tables.get(table.name, []):
                if row.cells.get(column.name) not in known:
                    unknown.setdefault(row.cells[column.name], row.place)
            for value, place in unknown.items():
                message = _("%(column)s: “%(value)s” is not in the table “%(table)s”.")
                names = {"column": localised(column.label), "value": str(value)[:40], "table": localised(target.label)}
                plan.content.refuse(place, message % names)
