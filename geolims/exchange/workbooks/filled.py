"""Reading a template back."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

from django.utils.translation import gettext as _

from geolims.exchange.sheets.grid import Grid
from geolims.journals.models import Journal
from geolims.lab.errors import Refused
from geolims.lab.language import localised
from geolims.sdk import Method
from geolims.sdk.cells import fold, is_blank
from geolims.sdk.forms import FieldSpec
from geolims.sdk.text import LANGUAGES

from .content import Content, FileRow, Place, cell_at, is_empty
from .stamp import FIELDS, LISTS, Stamp, digest_of, identity_of
from .template import FIELD_COLUMNS, headings
from .values import OBSERVED_AT, READING_ID


def read_template(grids: Sequence[Grid], stamp: Stamp, method: Method, journal: Journal) -> Content:
    """Read a filled template. Of the header, only what differs from what the template was written with is kept."""
    _check_fit(stamp, method)
    content, by_name = Content(), {grid.name: grid for grid in grids}
    is_own = stamp.journal == identity_of(journal)
    if stamp.journal and not is_own:
        content.notes.append(_("This workbook was filled from another journal. Check that it is the right file."))
    for name, sheet in stamp.sheets.items():
        table = method.form.get(name)
        if name == LISTS:
            continue
        if sheet not in by_name:
            content.notes.append(_("The sheet “%(sheet)s” is missing: that part stays as it is.") % {"sheet": sheet})
        elif name == FIELDS:
            _read_fields(content, by_name[sheet], method.form.header)
        elif table:
            content.tables[name] = _read_table(content, by_name[sheet], table, is_own=is_own)
        else:
            content.refuse(Place(sheet), _("The method no longer has this table. Download a new template."))
    for sheet in by_name:
        if sheet not in stamp.sheets.values():
            content.notes.append(_("The sheet “%(sheet)s” is not the template's, and is not read.") % {"sheet": sheet})
    _drop_untouched(content, method, stamp.written if is_own else {})
    return content


def _check_fit(stamp: Stamp, method: Method) -> None:
    names = {"theirs": f"{stamp.standard[:80]} ({stamp.method[:60]})", "ours": localised(method.standard)}
    if stamp.method != method.id:
        raise Refused(_("This is a template of %(theirs)s, and the journal is kept to %(ours)s.") % names)
    if stamp.shape != method.shape:
        message = _("This template of %(ours)s has form %(found)s, and the journal has form %(needed)s. Download anew.")
        raise Refused(message % {**names, "found": stamp.shape, "needed": method.shape})


def _drop_untouched(content: Content, method: Method, written: Mapping[str, str]) -> None:
    for spec in (spec for spec in method.form.fields if not spec.readings):
        rows = [row.cells for row in content.tables.get(spec.name, [])]
        read = rows if spec.kind == "table" else content.fields.get(spec.name)
        if digest_of(spec, read) == written.get(spec.name, digest_of(spec, None)):
            content.fields.pop(spec.name, None)
            content.tables.pop(spec.name, None)


def _by_heading(specs: Sequence[FieldSpec]) -> dict[str, FieldSpec]:
    named = [pair for language in LANGUAGES for pair in zip(headings(specs, language), specs, strict=True)]
    return {spec.name: spec for spec in specs} | {fold(heading): spec for heading, spec in named}


def _find_columns(content: Content, grid: Grid, specs: Sequence[FieldSpec]) -> tuple[int, dict[str, int]]:
    """Return the row of headings, and each heading's column.

    A column with values and an unknown heading is a problem.
    """
    known, columns = _by_heading(specs), {}
    rows = enumerate(grid.rows)
    top = next((index for index, row in rows if any(fold(str(cell)) in known for cell in row)), 0)
    for column in range(max(map(len, grid.rows), default=0)):
        heading = cell_at(grid.rows[top], column)
        spec, place = known.get(fold(str(heading))), Place(grid.name, top, column)
        if spec and spec.name not in columns:
            columns[spec.name] = column
        elif spec:
            content.refuse(place, _("“%(heading)s” is here twice.") % {"heading": heading})
        elif not is_empty([cell_at(row, column) for row in grid.rows[top + 1 :]]):
            _refuse_heading(content, place, heading)
    return top, columns


def _refuse_heading(content: Content, place: Place, heading: Any) -> None:
    message = _("The template has no heading “%(heading)s”. Restore the heading, or remove its values.")
    content.refuse(place, message % {"heading": str(heading or "")[:80]})


def _check_present(content: Content, place: Place, specs: Sequence[FieldSpec], columns: Mapping[str, int]) -> None:
    """Note a problem for each column that is gone, as it would otherwise read as values cleared."""
    for spec in specs:
        if spec.name not in columns:
            content.refuse(place, _("The column “%(column)s” is missing.") % {"column": localised(spec.label)})


def _read_fields(content: Content, grid: Grid, specs: Sequence[FieldSpec]) -> None:
    top, columns = _find_columns(content, grid, FIELD_COLUMNS)
    _check_present(content, Place(grid.name, top), FIELD_COLUMNS[:2], columns)
    known = _by_heading(specs)
    for index, row in enumerate(grid.rows[top + 1 :], top + 1):
        heading, typed = cell_at(row, columns.get("field")), cell_at(row, columns.get("value"))
        spec, place = known.get(fold(str(heading))), Place(grid.name, index, columns.get("field"))
        if spec and spec.name not in content.fields:
            content.fields[spec.name] = content.value(spec, typed, place.at(columns.get("value")))
        elif spec:
            content.refuse(place, _("“%(heading)s” is here twice.") % {"heading": heading})
        elif not is_blank(typed):
            _refuse_heading(content, place, heading)


def _read_table(content: Content, grid: Grid, table: FieldSpec, *, is_own: bool) -> list[FileRow]:
    extras = [OBSERVED_AT, READING_ID] if table.readings else []
    top, columns = _find_columns(content, grid, [*table.columns, *extras])
    needed = [*table.columns, *([READING_ID] if is_own and table.readings else [])]
    _check_present(content, Place(grid.name, top), needed, columns)
    rows = []
    for index, row in enumerate(grid.rows[top + 1 :], top + 1):
        place, typed = Place(grid.name, index), {name: cell_at(row, column) for name, column in columns.items()}
        cells, extra = content.cells(table.columns, typed, place, columns), content.cells(extras, typed, place, columns)
        observed_at = datetime.fromisoformat(extra[OBSERVED_AT.name]) if OBSERVED_AT.name in extra else None
        reading_id = extra.get(READING_ID.name) if is_own else None
        if cells or reading_id:
            rows.append(FileRow(place, cells, observed_at, reading_id))
    return rows
