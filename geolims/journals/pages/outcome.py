"""A calculation for the page: the result's HTML, each finding at its cell, and what filled the blanks."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.translation import gettext as _

from geolims import sdk
from geolims.drawing import subscripted
from geolims.lab.language import localised
from geolims.registry.services import lab_checked, without_blank_rows
from geolims.sdk.cells import dump_cell, is_blank
from geolims.sdk.forms import Form
from geolims.sdk.parsing import clean_cells

from ..blanks import Supplied
from ..calculation import calculate
from ..differences import overrides
from ..models import Journal, Result
from ..selectors import checked_in, inputs_of
from ..state import sample_state
from ..templatetags.results import show_result
from .changes import Changes, RowKeys

MOST_FINDINGS = 100


def preview_outcome(journal: Journal, method: sdk.Method, changes: Changes) -> dict[str, Any]:
    """Calculate the journal with its unsaved changes, and return the outcome for the page. Stores nothing."""
    typed, keys = changes.applied_to(journal)
    state = sample_state(journal.sample)
    calculation = calculate(journal, method, typed, state, now=timezone.now())
    try:
        rendered = _render_result(calculation.result, keys, lab_checked(method.id))
    except Exception as error:  # a plugin put something in its result that cannot be shown
        rendered = _render_result(method.failure(error), keys)
    needed = [spec for spec in method.form.fields if spec.name in method.needs]
    own = without_blank_rows(clean_cells(needed, typed)[0])
    differing = {"overrides": list(overrides(state, method, own, calculation.result.findings))}
    rendered["overrides_html"] = render_to_string("journals/overrides.html", differing)
    return {**rendered, **filled_blanks(method.form, typed, calculation.inputs, calculation.supplied, keys)}


def stored_outcome(result: Result) -> dict[str, Any]:
    """Return the outcome of a stored result for the page. It needs no plugin."""
    form = result.method.form
    typed = dict(result.header)
    keys = {table.name: [f"h{index}" for index in range(len(typed.get(table.name, [])))] for table in form.tables}
    readings = result.journal.readings.standing(result.last_reading_id)
    for table, position, cells in readings.values_list("table", "position", "cells"):
        typed.setdefault(table, []).append(cells)
        keys.setdefault(table, []).append(f"p{position}")
    supplied = Supplied(result.from_sample, result.from_lab, result.equipment)
    rendered = _render_result(result.calculated, keys, checked_in(result))
    return {**rendered, **filled_blanks(form, typed, inputs_of(result), supplied, keys)}


def findings_at_cells(findings: Sequence[sdk.Finding], keys: RowKeys) -> dict[str, Any]:
    """Return the findings, the gravest first, each with its field, row and column on the page.

    Of those past `MOST_FINDINGS`, only the levels are given.
    """
    ordered = sorted(findings, key=lambda finding: list(sdk.Level).index(finding.level))
    return {
        "findings": [_finding_at_cell(finding, keys) for finding in ordered[:MOST_FINDINGS]],
        "unlisted": [finding.level.value for finding in ordered[MOST_FINDINGS:]],
    }


def _render_result(result: sdk.Result, keys: RowKeys, checked: Collection[str] = ()) -> dict[str, Any]:
    return {
        "html": render_to_string("journals/result.html", show_result(result, checked)),
        "summary_html": render_to_string("journals/summary.html", {"result": result}),
        **findings_at_cells(result.findings, keys),
    }


def _finding_at_cell(finding: sdk.Finding, keys: RowKeys) -> dict[str, Any]:
    name, index, column = [*finding.field.split("."), "", ""][:3]
    rows = keys.get(name, [])
    row = rows[int(index)] if index.isdecimal() and int(index) < len(rows) else ""
    return {
        "level": finding.level.value,
        "level_label": localised(finding.level),
        "code": finding.code,
        "message_html": subscripted(localised(finding.message)),
        "clause": finding.clause,
        "likely": dump_cell(finding.likely),
        "name": name,
        "row": row,
        "column": column if row else "",
    }


def filled_blanks(
    form: Form, typed: Mapping[str, Any], inputs: Mapping[str, Any], supplied: Supplied, keys: RowKeys
) -> dict[str, Any]:
    """Return the values that the calculation put into blanks, each with where it came from.

    `supplied` has cells by `name` or `name/row/column`; `supplied_rows` has whole rows by table.
    """
    cells: dict[str, Any] = {}
    rows: dict[str, Any] = {}
    origins = dict.fromkeys(supplied.from_sample, _("from the sample"))
    origins |= dict.fromkeys(supplied.from_lab, _("the lab's setting"))
    register = _("from the register")
    for spec in form.header:
        if is_blank(typed.get(spec.name)) and not is_blank(inputs.get(spec.name)):
            cells[spec.name] = {"value": inputs[spec.name], "origin": origins.get(spec.name, register)}
    for table in form.tables:
        own = [] if table.name in origins else typed.get(table.name, [])
        used = inputs.get(table.name, [])
        for key, typed_row, used_row in zip(keys.get(table.name, []), own, used, strict=False):
            if used_row is typed_row:
                continue
            for column, value in used_row.items():
                if value != typed_row.get(column):
                    cells[f"{table.name}/{key}/{column}"] = {"value": value, "origin": register}
        added = used[len(own) :]
        if added:
            rows[table.name] = {"rows": added, "origin": origins.get(table.name, register)}
    return {"supplied": cells, "supplied_rows": rows}
