"""A tray for the page: its saved rows, and each sample's result and findings beside them."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.translation import gettext_noop

from geolims import sdk
from geolims.equipment.numbers import plain_number
from geolims.lab.language import in_every_language
from geolims.samples.models import Sample
from geolims.sdk.forms import Form
from geolims.sdk.results import Value

from ..blanks import Supplied
from ..calculation import calculate
from ..models import Journal
from ..pages.changes import Changes, RowKeys
from ..pages.outcome import filled_blanks, findings_at_cells
from ..pages.saved import describe_version
from ..selectors import inputs_of
from ..state import sample_state
from ..tares import VESSELS
from .portions import Portion, portions_of
from .trays import LAB_NUMBER, Tray, places_on_tray


class _WaitingRow(NamedTuple):
    """A row that is not finished, such as a tin in the oven."""

    key: str
    sample: Sample
    cells: Mapping[str, Any]


def tray_state(tray: Tray, journals: Sequence[Journal]) -> dict[str, Any]:
    """Return the tray's saved rows, in the shape of the journal page's state."""
    lab_numbers = {journal.pk: journal.sample.lab_number for journal in journals}
    rows: dict[tuple[int, int], dict[str, Any]] = {}
    for reading in tray.readings().filter(journal__in=lab_numbers).select_related("author").order_by("id"):
        first = {"table": reading.table, "position": reading.pk, "history": []}
        row = rows.setdefault((reading.journal_id, reading.position), first)
        row["id"] = reading.pk
        cells = {LAB_NUMBER: lab_numbers[reading.journal_id], **reading.cells}
        row["history"].append({**describe_version(reading), "cells": cells})
    last = max((row["id"] for row in rows.values()), default=0)
    return {"header": {}, "revision": 0, "last_reading": last, "rows": list(rows.values())}


def tray_outcome(tray: Tray, journals: Sequence[Journal], changes: Changes, *, now: datetime) -> dict[str, Any]:
    """Return the results and findings of the tray's journals.

    Only the journals with unsaved rows are calculated; the others show their stored results.
    """
    portions, problems = portions_of(tray, changes, now=now)
    changed = {portion.journal.pk for portion in portions}
    outcome = findings_at_cells(problems, changes.entries()[1])
    outcome |= {"html": "", "summary_html": "", "supplied": {}, "supplied_rows": {}, "row_results": {}}
    waiting: list[_WaitingRow] = []
    for portion in [*portions, *(Portion(journal) for journal in journals if journal.pk not in changed)]:
        typed, keys = _journal_with_changes(tray, portion)
        own_keys = keys[tray.table.name]
        if not own_keys:
            continue
        journal = portion.journal
        if portion.rows or journal.result is None:
            calculation = calculate(journal, tray.method, typed, sample_state(journal.sample), now=timezone.now())
            result, inputs = calculation.result, calculation.inputs
        else:
            result, inputs = journal.result.calculated, inputs_of(journal.result)
        outcome["findings"] += _findings(tray, result, typed[tray.table.name], own_keys)
        outcome["supplied"] |= filled_blanks(Form([tray.table]), typed, inputs, Supplied(), keys)["supplied"]
        outcome["row_results"] |= _row_results(tray, journal, result, own_keys)
        rows = zip(own_keys, typed[tray.table.name], strict=True)
        waiting += [_WaitingRow(key, journal.sample, cells) for key, cells in rows if tray.is_unfinished(cells)]
    outcome["findings"] += _shared_vessels(tray, waiting)
    return outcome


def _shared_vessels(tray: Tray, waiting: Sequence[_WaitingRow]) -> list[dict[str, Any]]:
    """Warn of a tin or ring that waits to be weighed for two samples at once. No one journal can see that."""
    findings = []
    for column in (each.name for each in tray.table.columns if each.equipment and each.equipment.kind in VESSELS):
        numbers = [plain_number(str(row.cells.get(column) or "").strip()) for row in waiting]
        holders: dict[str, set[str]] = defaultdict(set)
        for number, row in zip(numbers, waiting, strict=True):
            holders[number].add(row.sample.lab_number)
        for place, number in enumerate(numbers):
            if number and len(holders[number]) > 1:
                template = gettext_noop("No. {number} holds the soil of samples {samples} at once. Check the numbers.")
                message = in_every_language(template, number=number, samples=", ".join(sorted(holders[number])))
                field = f"{tray.table.name}.{place}.{column}"
                findings.append(sdk.Finding(sdk.Level.WARNING, "vessel_repeated", message, field=field))
    return findings_at_cells(findings, {tray.table.name: [row.key for row in waiting]})["findings"]


def _journal_with_changes(tray: Tray, portion: Portion) -> tuple[dict[str, Any], RowKeys]:
    """Return the journal as it would be once saved, and the tray's keys for the rows of its table."""
    name, journal = tray.table.name, portion.journal
    if journal.pk:
        typed, keys = Changes(rows=portion.rows).applied_to(journal)
    else:
        typed = {**tray.method.starter, name: [row.cells for row in portion.rows]}
        keys = {name: [row.key for row in portion.rows]}
    renamed = {f"p{position}": f"p{place}" for position, place in places_on_tray(journal).items()}
    rows = zip(keys.get(name, []), typed.get(name, []), strict=True)
    kept = {renamed.get(key, key): cells for key, cells in rows if cells}
    return {**typed, name: list(kept.values())}, {name: list(kept)}


def _findings(
    tray: Tray, result: sdk.Result, rows: Sequence[Mapping[str, Any]], keys: list[str]
) -> list[dict[str, Any]]:
    """Return the findings of the tray's table, and errors from anywhere in the journal.

    An empty cell needs no note to say that it is empty.
    """
    name, cells = tray.table.name, dict(zip(keys, rows, strict=True))
    relevant = []
    for finding in findings_at_cells(result.findings, {name: keys})["findings"]:
        is_about_a_blank = finding["column"] and finding["column"] not in cells[finding["row"]]
        if finding["level"] == sdk.Level.NOTE and is_about_a_blank:
            continue
        if finding["name"] == name or finding["level"] == sdk.Level.ERROR:
            relevant.append({**finding, "name": name, "row": finding["row"] or keys[-1]})
    return relevant


def _row_results(tray: Tray, journal: Journal, result: sdk.Result, keys: list[str]) -> dict[str, str]:
    """Return the HTML that stands beside each row, by the row's key.

    A result's table that repeats the tray's row for row gives each row's values, and tells which results matter.
    """
    table = result.tables.get(tray.table.name)
    entered = {column.name for column in tray.table.columns}
    own: list[list[Value]] = [[] for _key in keys]
    values = [value for value in result.values.values() if value.value is not None and value.quantity.numeric]
    if table and len(table.rows) == len(keys):
        added = [column for column in table.columns if column.key not in entered]
        own = [[Value(each, row[each.key]) for each in added if row[each.key] is not None] for row in table.rows]
    symbols = {value.quantity.symbol for row in own for value in row}
    values = [value for value in values if value.quantity.symbol in symbols] if symbols else values
    return {
        key: render_to_string(
            "journals/tray_result.html",
            {"journal": journal, "is_first": key == keys[0], "own": row, "values": values if key == keys[-1] else []},
        )
        for key, row in zip(keys, own, strict=True)
    }
