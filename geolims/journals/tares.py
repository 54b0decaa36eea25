"""Tins and rings are weighed anew from time to time. A closed journal keeps the tares that it was weighed with."""

from collections.abc import Sequence
from copy import deepcopy
from datetime import datetime
from typing import Any

from django.utils.translation import gettext as _

from geolims.equipment.selectors import equipment_on

from .blanks import Typed, equipment_mentions
from .models import Journal
from .readings import ReadingChange, append_readings

VESSELS = ("tin", "ring", "pycnometer")
TARES = ("mass_g", "volume_cm3", "height_mm", "diameter_mm")


def with_kept_tares(journal: Journal, equipment: Sequence[Typed]) -> list[Typed]:
    """Return `equipment`, with the tares of a submitted journal's vessels as its last result had them.

    Such a journal's rows cannot be written to, so they cannot hold the tares themselves.
    """
    if journal.status != Journal.Status.SUBMITTED or journal.result is None:
        return list(equipment)
    register = {(item["kind"], item["number"]): item for item in equipment}
    for key, kept in _vessels_in(journal.result.equipment).items():
        register[key] = {**register.get(key, kept), **{name: kept[name] for name in TARES if name in kept}}
    return list(register.values())


def pin_tares(journal: Journal, *, now: datetime) -> None:
    """Write the tares of its last result into a journal that opens again, where the register has changed since."""
    if journal.result is None:
        return
    form, used = journal.result.method.form, _vessels_in(journal.result.equipment)
    present = _vessels_in(equipment_on(now.date(), used, journal.linked_equipment))
    header, readings = deepcopy(journal.header), list(journal.readings.standing())
    rows = [dict(reading.cells) for reading in readings]
    tables: dict[str, list[Any]] = {}
    for reading, cells in zip(readings, rows, strict=True):
        tables.setdefault(reading.table, []).append(cells)
    for mention in [*equipment_mentions(form, header), *equipment_mentions(form, tables)]:
        before, today = used.get(mention.key, {}), present.get(mention.key, {})
        for name, attribute in mention.declared.fills.items():
            if attribute in TARES and attribute in before and before[attribute] != today.get(attribute):
                mention.cells.setdefault(name, before[attribute])
    reason = _("The value before the equipment register was changed")
    entries = [
        ReadingChange(reading.table, cells, replaces=reading.pk, reason=reason)
        for reading, cells in zip(readings, rows, strict=True)
        if cells != reading.cells
    ]
    append_readings(journal, form, entries, author=None, now=now)
    if header != journal.header:
        journal.header = header
        journal.revision += 1
        journal.save(update_fields=["header", "revision"])


def _vessels_in(equipment: Sequence[Typed]) -> dict[tuple[str, str], Typed]:
    return {(item["kind"], item["number"]): item for item in equipment if item["kind"] in VESSELS}
