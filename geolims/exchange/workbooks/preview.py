"""A plan as the preview page shows it."""

from datetime import datetime
from typing import Any

from geolims.lab.language import localised
from geolims.sdk import Method
from geolims.sdk.forms import FieldSpec

from .content import FileRow
from .planning import Plan
from .values import OBSERVED_AT, heading_of, sheet_value

MOST_PROBLEMS = 200
MOST_CHANGES = 500
ROWS_AT_EACH_END = 8


def describe_plan(plan: Plan, method: Method) -> dict[str, Any]:
    changes = [
        [
            change.where,
            localised(heading_of(change.spec)),
            *(_text(change.spec, value) for value in (change.before, change.after)),
        ]
        for change in plan.changes[:MOST_CHANGES]
    ]
    return {
        "plan": plan,
        "problems": list(plan.content.problems)[:MOST_PROBLEMS],
        "changes": changes,
        "added": [
            _describe_rows(table, plan.added[table.name]) for table in method.form.tables if table.name in plan.added
        ],
    }


def _describe_rows(table: FieldSpec, rows: list[FileRow]) -> dict[str, Any]:
    """Describe a table's new rows for the preview. A long table is shown by its ends, with None for the gap."""
    specs = [*table.columns, OBSERVED_AT]

    def line(row: FileRow) -> list[str]:
        cells = {**row.cells, OBSERVED_AT.name: row.observed_at and row.observed_at.isoformat()}
        return [str((row.place.row or 0) + 1), *(_text(spec, cells.get(spec.name)) for spec in specs)]

    is_long = len(rows) > 3 * ROWS_AT_EACH_END
    ends = [*rows[:ROWS_AT_EACH_END], None, *rows[-ROWS_AT_EACH_END:]] if is_long else list(rows)
    return {
        "title": localised(table.label),
        "count": len(rows),
        "headings": [localised(heading_of(spec)) for spec in specs],
        "rows": [line(row) if row else None for row in ends],
    }


def _text(spec: FieldSpec, stored: Any) -> str:
    value = sheet_value(spec, stored)
    return f"{localised(value)}:{value:%S}" if isinstance(value, datetime) else localised(value)
