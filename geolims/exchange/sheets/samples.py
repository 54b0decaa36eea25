"""A lab's table of samples as records."""

import re
from collections.abc import Mapping
from pathlib import Path

from geolims.sdk import InputError, Text

from ..records import Place, Records, SampleRecord
from . import meanings as m
from .columns import choose_columns, settle_units
from .files import read_grids
from .grid import Grid
from .identity import read_identity, read_lab_numbers
from .messages import _
from .quantities import read_own_marks, read_quantities
from .reading import Reading, place_of
from .rows import sample_lines
from .tables import Table, find_tables, guess_header, table_under

_ALL = "*"


def read_samples(source: bytes | Path | str, name: str = "", answers: Mapping[str, str] | None = None) -> Records:
    """Read a table of samples as records.

    `answers` corrects the mapping and answers the questions; docs/sheets.md lists its keys. Raises `InputError`.
    """
    grids = read_grids(source, name)
    records = Records(meanings=dict(m.labels()), sheets=[grid.name for grid in grids if grid.name])
    reading = Reading({key: str(answer) for key, answer in (answers or {}).items()}, records)
    table = _choose_table(grids, reading)
    records.sheet, records.header_signature = table.grid.name, table.signature
    sources = choose_columns(table, reading)
    if not sources.keys() & set(m.IDENTITY):
        options = {column.key: Text.plain(f"{column.key}: {column.heading}") for column in records.columns}
        place = place_of(table.grid, table.header[-1])
        if records.questions:
            return records
        letter = reading.ask("column.reference", _("Which column names the samples?"), options, place)
        if letter is None or reading.answers.get(letter) == "reference":
            return records
        return read_samples(source, name, {**reading.answers, letter: "reference"})
    lines = sample_lines(table, sources, reading)
    if not lines and not records.questions:
        raise InputError(_("There are no samples under the header in row {row}.", row=table.header[-1] + 1))
    settle_units(sources, [row.cells for line in lines for row in (line, *line.seconds)], reading)
    pairs = [(line, SampleRecord(place=place_of(line.grid, line.row))) for line in lines]
    read_identity(pairs, sources, reading)
    read_lab_numbers(pairs, table.headings)
    read_quantities(pairs, sources, reading)
    read_own_marks(pairs, table.titles)
    records.samples = [sample for _line, sample in pairs]
    if lines and table.grid.unterminated and lines[-1].row == len(table.grid.rows) - 1 and lines[-1].cells[-1] != "":
        message = _("The file has no line end after this row. If it was cut short, check the last value.")
        reading.say("note", message, records.samples[-1].place)
    records.problems.sort(key=lambda problem: (problem.place.sheet, problem.place.row or 0))
    return records


def _choose_table(grids: list[Grid], reading: Reading) -> Table:
    named = [grid for grid in grids if grid.name and grid.name == reading.answers.get("sheet")]
    if reading.answers.get("sheet") and not named:
        reading.answer("sheet", dict.fromkeys(grid.name for grid in grids))
    tables = [table for grid in named or grids for table in find_tables(grid) if table.body]
    tables.sort(key=lambda table: (table.grid.hidden, -len(table.meanings)))
    if rows := reading.answers.get("header_rows"):
        return _table_with_header_rows(tables[0].grid if tables else (named or grids)[0], rows)
    if not tables:
        if guessed := next(filter(None, map(guess_header, named or grids)), None):
            return guessed
        raise InputError(
            _(
                "No table of samples was found. It needs a header with a lab number, a borehole or a depth, and rows "
                "under it."
            )
        )
    best = tables[0]
    rivals = [
        table
        for table in tables
        if table.grid.hidden == best.grid.hidden and len(table.meanings) >= 0.6 * len(best.meanings)
    ]
    taken = _ask_which(rivals, reading) if len(rivals) > 1 else [best]
    for table in tables:
        if all(table is not other for other in taken):
            reading.records.left_out.append(_("Another table: {table}.", table=_label(table)))
    for grid in grids:
        if all(table.grid is not grid for table in tables):
            reading.records.left_out.append(_("The sheet “{sheet}”.", sheet=grid.name))
    width = max(len(table.grid.rows[0]) for table in taken)
    for table in taken:
        for row in table.grid.rows if len(table.grid.rows[0]) < width else ():
            row += [""] * (width - len(row))
    taken[0].body = [line for table in taken for line in table.body]
    return taken[0]


def _label(table: Table) -> Text:
    if table.grid.name:
        return _("sheet “{sheet}”, from row {row}", sheet=table.grid.name, row=table.header[0] + 1)
    return _("from row {row}", row=table.header[0] + 1)


def _ask_which(rivals: list[Table], reading: Reading) -> list[Table]:
    by_key = {f"{table.grid.name}!{table.header[0] + 1}".lstrip("!"): table for table in rivals}
    options = {key: _label(table) for key, table in by_key.items()}
    if all(table.layout == rivals[0].layout for table in rivals):
        options[_ALL] = _("All of them")
    answer = reading.ask("table", _("The file has several tables of samples. Which is read?"), options, Place())
    return rivals if answer == _ALL else [by_key.get(answer or "", rivals[0])]


def _table_with_header_rows(grid: Grid, rows: str) -> Table:
    found = re.fullmatch(r"(\d{1,6})(?:[-–](\d{1,6}))?", rows.replace(" ", ""))
    first, last = (int(found[1]), int(found[2] or found[1])) if found else (0, 0)
    if not 1 <= first <= last <= min(len(grid.rows), first + 20):
        raise InputError(_("“{rows}” are not header rows of this sheet. Write them as 5 or 5-8.", rows=rows))
    return table_under(grid, first - 1, last - 1)
