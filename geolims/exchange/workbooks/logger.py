"""Readings from a logger's file, or any sheet, by a layout that the user has seen."""

from collections import Counter
from collections.abc import Sequence
from datetime import date, datetime
from typing import Any

from django.utils.translation import gettext as _

from geolims.exchange.sheets.grid import Grid
from geolims.lab.language import localised
from geolims.sdk import InputError
from geolims.sdk.cells import is_blank
from geolims.sdk.forms import FieldSpec

from .content import Content, FileRow, Place, cell_at, is_empty
from .conversions import SECOND, Unit, converted, units_for
from .matching import Layout, Source, titles_of
from .values import moment_of, seconds_between


def elapsed_column(table: FieldSpec) -> FieldSpec | None:
    """Return the table's column of elapsed time, which a start time can fill; None if it has none."""
    return next((spec for spec in table.columns if spec.name.startswith("elapsed") and SECOND in units_for(spec)), None)


def read_logged(grid: Grid, table: FieldSpec, layout: Layout) -> Content:
    content = Content()
    reader = _RowReader(content, grid.name, table, layout)
    _check_layout(content, table, layout, Place(grid.name))
    _note_unread(content, grid, layout)
    if content.problems:
        return content
    end = None if layout.last_row is None else layout.last_row + 1
    numbered = enumerate(grid.rows[layout.first_row : end], layout.first_row)
    rows = content.tables[table.name] = [reader.read(index, row) for index, row in numbered if not is_empty(row)]
    _check_lines(content, grid, layout, [row.place for row in rows])
    if not rows:
        content.refuse(Place(grid.name), _("There are no readings in these rows."))
    elif layout.start and not content.problems:
        _check_one_step(content, table, rows)
    return content


class _RowReader:
    def __init__(self, content: Content, sheet: str, table: FieldSpec, layout: Layout) -> None:
        self._content, self._sheet, self._layout = content, sheet, layout
        self._columns: dict[str, int] = {}
        self._constants: dict[str, Any] = {}
        self._units: dict[str, tuple[Unit, Unit]] = {}
        self._elapsed = elapsed_column(table) if layout.start else None
        for spec in table.columns:
            self._prepare(spec, layout.sources.get(spec.name, Source()))
        self._read = [spec for spec in table.columns if spec.name in self._columns]

    def _prepare(self, spec: FieldSpec, source: Source) -> None:
        if source.column is None:
            if (value := self._content.value(spec, source.constant, Place())) is not None:
                self._constants[spec.name] = value
            return
        self._columns[spec.name] = source.column
        units = units_for(spec)
        if unit := next((unit for unit in units if unit.code == source.unit), None):
            self._units[spec.name] = (unit, units[0])
        elif units:
            message = _("%(column)s: choose the unit that the file uses.") % {"column": localised(spec.label)}
            self._content.refuse(Place(self._sheet, None, source.column), message)

    def read(self, index: int, row: Sequence[Any]) -> FileRow:
        place = Place(self._sheet, index)
        typed = {name: cell_at(row, column) for name, column in self._columns.items()}
        self._content.require(self._read, typed, place, self._columns)
        typed = {spec.name: self._in_own_unit(spec, typed[spec.name], place) for spec in self._read}
        cells = self._constants | self._content.cells(self._read, typed, place, self._columns)
        observed_at = self._observed_at(row, place.at(self._layout.timestamp))
        if self._elapsed and self._layout.start and observed_at:
            seconds = seconds_between(self._layout.start, observed_at)
            if seconds < 0:
                self._content.refuse(place.at(self._layout.timestamp), _("This reading is earlier than the start."))
            else:
                elapsed = converted(seconds, SECOND, units_for(self._elapsed)[0])
                cells[self._elapsed.name] = self._content.value(self._elapsed, elapsed, place)
        return FileRow(place, cells, observed_at)

    def _in_own_unit(self, spec: FieldSpec, typed: Any, place: Place) -> Any:
        try:
            return (
                converted(typed, *self._units[spec.name]) if spec.name in self._units and not is_blank(typed) else typed
            )
        except InputError as error:
            self._content.refuse(
                place.at(self._columns[spec.name]), f"{localised(spec.label)}: {localised(error.message)}"
            )
            return None

    def _observed_at(self, row: Sequence[Any], place: Place) -> datetime | None:
        if self._layout.timestamp is None:
            return None
        typed = cell_at(row, self._layout.timestamp) or ""
        if self._layout.clock is not None:
            day = f"{typed:%Y-%m-%d}" if isinstance(typed, date) else typed
            typed = f"{day} {cell_at(row, self._layout.clock)}"
        try:
            return moment_of(typed, self._layout.date_order)
        except InputError as error:
            self._content.refuse(place, localised(error.message))
            return None


def _check_layout(content: Content, table: FieldSpec, layout: Layout, place: Place) -> None:
    elapsed = elapsed_column(table)
    used = [source.column for source in layout.sources.values() if source.column is not None]
    if not used:
        content.refuse(place, _("Choose the file's columns that hold the readings."))
    for spec in table.columns:
        source, names = layout.sources.get(spec.name, Source()), {"column": localised(spec.label)}
        is_given = source.column is not None or not is_blank(source.constant)
        if source.column is not None and source.constant:
            content.refuse(place, _("%(column)s: give either a column or one value, not both.") % names)
        elif used.count(source.column) > 1:  # type: ignore[arg-type]
            content.refuse(place.at(source.column), _("%(column)s: this column is chosen twice.") % names)
        elif spec is elapsed and layout.start:
            if is_given or layout.timestamp is None:
                message = _("%(column)s: to count it from the start, choose the date and time, and no column for it.")
                content.refuse(place, message % names)
        elif spec is elapsed and not is_given and layout.timestamp is not None:
            content.refuse(place, _("%(column)s: choose its column, or give the start to count it from.") % names)
        elif spec.required and not is_given:
            content.refuse(place, _("%(column)s: choose its column, or give one value for all rows.") % names)


def _check_lines(content: Content, grid: Grid, layout: Layout, places: Sequence[Place]) -> None:
    """Note a problem for each row of a text file that has the wrong number of values.

    A lost or a stray separator moves values into other columns.
    """
    lengths = {place: grid.ragged.get(place.row or 0, 0) for place in places}
    usual = next((length for length, _count in Counter(lengths.values()).most_common(1)), 0)
    titled = max((number for number, title in enumerate(titles_of(grid, layout.heading_row), 1) if title), default=None)
    for place, length in lengths.items():
        is_wider = titled and length > grid.ragged.get(layout.heading_row, 0)
        if length < usual or (is_wider and not is_empty(grid.rows[place.row or 0][titled:])):
            content.refuse(place, _("This row has another number of values than the table. Check its separators."))
    if grid.unterminated:
        content.notes.append(_("The file ends in the middle of a line: check that its last value is whole."))


def _note_unread(content: Content, grid: Grid, layout: Layout) -> None:
    if layout.timestamp is None:
        content.notes.append(_("No column of date and time is chosen, so the readings get the time of the upload."))
    used = {layout.timestamp, layout.clock, *(source.column for source in layout.sources.values())}
    titles = enumerate(titles_of(grid, layout.heading_row))
    if unread := [f"“{title[:40]}”" for column, title in titles if title and column not in used]:
        content.notes.append(_("Columns that are not read: %(columns)s.") % {"columns": ", ".join(unread[:30])})


def _check_one_step(content: Content, table: FieldSpec, rows: Sequence[FileRow]) -> None:
    """Note a problem if the rows are of more than one step.

    Time runs from the beginning of each step, so one start cannot serve two of them.
    """
    carried = [spec.name for spec in table.columns if spec.carry]
    first = [rows[0].cells.get(name) for name in carried]
    if other := next((row for row in rows if [row.cells.get(name) for name in carried] != first), None):
        message = _("Another step begins here, and a start serves one step. Import each step's rows on their own.")
        content.refuse(other.place, message)
