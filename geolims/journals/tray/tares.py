"""Changing the tares of tins, rings and pycnometers, while each row keeps the tare that it was weighed with.

A row holds only the item's number, so a mistyped number is put right in one cell. The tare is written into the row
just before the register changes.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from typing import Any

from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _

from geolims.equipment.models import Apparatus
from geolims.lab.search import json_may_hold
from geolims.lab.users import User
from geolims.registry.plugins import registry
from geolims.sdk import Method
from geolims.sdk.cells import dump_cell

from ..models import Journal, Reading
from ..readings import ReadingChange, append_readings
from ..services import lock_journal, recalculate_journal
from ..tares import TARES, VESSELS
from .trays import open_journals

OtherNumbers = Mapping[tuple[int, str, Any], int]  # an item's id, by the journal, the kind and the typed number

MOST_PREFILTERED = 50  # for a longer pasted list, one pass over the rows is quicker


@transaction.atomic
def keep_tares(items: Collection[Apparatus], *, author: User, now: datetime) -> int:
    """Write these items' present tares into the rows of open journals that rely on them. Returns how many journals."""
    vessels = [item for item in items if item.kind in VESSELS]
    reason, count = _("The value before the equipment register was changed"), 0
    other_numbers = _other_numbers()
    for found in _journals_relying_on(vessels):
        journal = lock_journal(found)
        entries = [
            ReadingChange(reading.table, reading.cells | tares, replaces=reading.pk, reason=reason)
            for reading, tares in _relying_rows(
                journal.readings.standing(), _method_of(journal), vessels, other_numbers
            )
        ]
        if entries and journal.is_editable:
            # Not `save_journal`: keeping the register is not filling in a journal, and does not bar approving it.
            append_readings(journal, _method_of(journal).form, entries, author=author, now=now)
            recalculate_journal(journal, now=now)
            count += 1
    return count


@transaction.atomic
def recalculate_for_tares(items: Collection[Apparatus], *, now: datetime) -> int:
    """Recalculate the open journals whose rows take a tare from these items. Returns how many."""
    return len([recalculate_journal(journal, now=now) for journal in _journals_relying_on(items)])


@transaction.atomic
def enter_vessels(
    kind: str, rows: Sequence[Mapping[str, Any]], *, was_mistake: bool, author: User, now: datetime
) -> tuple[list[Apparatus], list[Apparatus], int]:
    """Add or update items by `number`. Returns the added, the changed, and how many journals keep the earlier tares."""
    typed = {row["number"]: row for row in rows}
    known = list(Apparatus.objects.select_for_update(no_key=True).filter(kind=kind, number__in=typed))
    changed = [item for item in known if any(getattr(item, name) != new for name, new in typed[item.number].items())]
    kept = 0 if was_mistake else keep_tares(changed, author=author, now=now)
    for item in changed:
        for name, value in typed[item.number].items():
            setattr(item, name, value)
        item.revision += 1
        item.save()
    numbers = {item.number for item in known}
    added = [Apparatus.objects.create(kind=kind, **row) for number, row in typed.items() if number not in numbers]
    return added, changed, kept


def _method_of(journal: Journal) -> Method:
    return registry().methods[journal.method_id]


def _other_numbers() -> OtherNumbers:
    """Return the items that open journals name by a number that is not the register's."""
    journals = Journal.objects.filter(json_may_hold("result__equipment", "registered_as"), status__in=Journal.OPEN)
    return {
        (pk, item["kind"], item["number"]): item["id"]
        for pk, equipment in journals.values_list("pk", "result__equipment")
        for item in equipment
        if "registered_as" in item
    }


def _journals_relying_on(items: Collection[Apparatus]) -> list[Journal]:
    """Return the open journals that take a tare from these items, in the order in which samples are locked."""
    kinds, ids = {item.kind for item in items}, set()
    prefilters = [json_may_hold("cells", item.number) for item in items] if len(items) <= MOST_PREFILTERED else []
    other_numbers = _other_numbers()
    if prefilters:
        prefilters.append(Q(journal__in={journal_id for journal_id, _kind, _number in other_numbers}))
    candidates = Reading.objects.filter(Q(*prefilters, _connector=Q.OR))
    for method in registry().methods.values():
        columns = [column for table in method.form.tables if table.readings for column in table.columns]
        if any(column.equipment and column.equipment.kind in kinds for column in columns):
            readings = candidates.filter(journal__in=open_journals(method)).standing()
            ids |= {reading.journal_id for reading, _tares in _relying_rows(readings, method, items, other_numbers)}
    return list(Journal.objects.filter(pk__in=ids).order_by("sample_id"))


def _relying_rows(
    readings: Iterable[Reading], method: Method, items: Collection[Apparatus], other_numbers: OtherNumbers
) -> Iterator[tuple[Reading, dict[str, Any]]]:
    """Yield each reading whose blanks one of `items` fills, with the values that fill them."""
    register = {(item.kind, item.number): item for item in items}
    by_id = {item.pk: item for item in items}
    columns = {table.name: table.columns for table in method.form.tables}
    for reading in readings:
        tares = {}
        for column in columns.get(reading.table, ()):
            if not column.equipment:
                continue
            kind, number = column.equipment.kind, reading.cells.get(column.name)
            linked_id = other_numbers.get((reading.journal_id, kind, number))
            item = by_id.get(linked_id) if linked_id else register.get((kind, number))
            for name, attribute in column.equipment.fills.items():
                value = getattr(item, attribute) if item and attribute in TARES else None
                if value is not None and name not in reading.cells:
                    tares[name] = dump_cell(value)
        if tares:
            yield reading, tares
