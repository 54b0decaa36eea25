"""Finds the tables of a sheet: where each header is, and which rows are under it."""

import hashlib
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise

from geolims.registry.plugins import catalogue

from . import meanings as m
from . import vocabulary as v
from .grid import Cell, Grid, cell_text
from .headings import Heading, Part, is_heading, normalise, phrase_of, recognise
from .sections import section_of
from .values import day_and_month, is_numeric

_DEEPEST_HEADER = 8
_SEARCHED_ROWS = 500
_TITLE = re.compile(r"ведомост|таблиц|протокол|приложени|журнал|summary|report|\btable|appendix|schedule")
_PREAMBLE = re.compile(r"(?:объект|заказчик|договор|заказ|исполнитель|адрес|project|client|site|job|contract)\b|.*:$")


@dataclass(slots=True)
class Table:
    """A header and the rows under it. `body` holds (sheet, row) pairs, so a table can run on over several sheets."""

    grid: Grid
    header: list[int]
    titles: list[str]
    headings: list[Heading]
    body: list[tuple[Grid, int]]

    @property
    def meanings(self) -> set[str]:
        return {heading.meaning for heading in self.headings if heading.meaning}

    @property
    def layout(self) -> list[tuple[int, str, str, bool]]:
        return [(index, h.meaning, h.unit, h.other_state) for index, h in enumerate(self.headings) if h.meaning]

    @property
    def signature(self) -> str:
        return hashlib.sha256("|".join(map(normalise, self.titles)).rstrip("|").encode()).hexdigest()[:32]


def filled(row: Sequence[Cell]) -> list[tuple[int, str]]:
    return [(index, text) for index, cell in enumerate(row) if cell != "" and (text := cell_text(cell))]


def is_numbering(row: Sequence[Cell], least: int = 3) -> bool:
    """Tell whether a row holds column numbers: 1, 2, 3...

    In a long one, columns may have been deleted, added or moved.
    """
    numbers, others = [], 0
    for cell in row:
        if text := cell_text(cell):
            if text.isdecimal() and len(text) <= 3:
                numbers.append(int(text))
            elif (others := others + 1) > 2:
                return False
    is_long = len(numbers) >= 6 + others
    steps = [second - first for first, second in pairwise(sorted(numbers) if is_long else numbers)]
    if len(numbers) < least or not (is_long or (not others and min(steps) > 0)):
        return False
    return steps.count(1) >= 0.75 * len(steps)


def find_tables(grid: Grid) -> list[Table]:
    """Return the tables of samples on a sheet. A header that is repeated on each page starts no new table."""
    rows = [index for index, row in enumerate(grid.rows) if any(cell_text(cell) for cell in row)]
    tables: list[Table] = []
    current: Table | None = None
    numeric: list[int] = []
    position = floor = 0
    while position < len(rows) and (current or position < _SEARCHED_ROWS):
        row = grid.rows[rows[position]]
        is_data = any(is_numeric(row[column]) for column in numeric)
        found = None if is_data else _table_at(grid, rows, position, floor)
        if found is None:
            if current:
                current.body.append((grid, rows[position]))
            floor = position + 1 if is_data else floor
            position += 1
            continue
        while current and current.body and current.body[-1][1] >= found.header[0]:
            current.body.pop()
        current = next((table for table in tables if table.layout == found.layout), found)
        if current is found:
            tables.append(found)
            found.body += _sections_above(grid, found.header[0])
        numeric = [index for index, meaning, *_rest in found.layout if meaning in (m.DEPTH, *m.specs())]
        while position < len(rows) and rows[position] <= found.header[-1]:
            position += 1
        floor = position
    return tables


def table_under(grid: Grid, first: int, last: int) -> Table:
    """Return the table under the header rows that the user named."""
    table = _read_header(grid, [row for row in range(first, last + 1) if not is_numbering(grid.rows[row])] or [first])
    below = [(grid, row) for row in range(last + 1, len(grid.rows)) if filled(grid.rows[row])]
    repeats = [grid.rows[row] for row in range(first, last + 1)]
    table.body = _sections_above(grid, first) + [line for line in below if grid.rows[line[1]] not in repeats]
    return table


def guess_header(grid: Grid) -> Table | None:
    """Take the first row of words over a row with numbers as the header, for the user to map.

    This is for a sheet on which no heading is known.
    """
    rows = [index for index, row in enumerate(grid.rows[:_SEARCHED_ROWS]) if len(filled(row)) > 1]
    for above, below in pairwise(rows):
        if not any(map(is_numeric, grid.rows[above])) and any(map(is_numeric, grid.rows[below])):
            return table_under(grid, above, above)
    return None


def _sections_above(grid: Grid, header: int) -> list[tuple[Grid, int]]:
    rows = range(max(header - 12, 0), header)
    return [(grid, row) for row in rows if section_of([text for _column, text in filled(grid.rows[row])])]


def _table_at(grid: Grid, rows: list[int], position: int, floor: int) -> Table | None:
    cells = filled(grid.rows[rows[position]])
    if len(cells) < 2 or _is_preamble(cells):
        return None
    named = [text for _column, text in cells if not _names_one(text)]
    if len(named) < 2 or not any(recognise([Part(text)]).meaning in m.labels() for text in named):
        return None
    header = [rows[position]]
    for below in rows[position + 1 : position + _DEEPEST_HEADER]:
        if not _continues(grid, header, below):
            break
        header.append(below)
    for above in reversed(rows[max(floor, position - 4) : position]):
        if not _is_group_row(grid, above, header):
            break
        header.insert(0, above)
    table = _read_header(grid, header)
    meanings = table.meanings
    return table if len(meanings) >= 2 and meanings.intersection(m.IDENTITY) else None


def _names_one(text: str) -> bool:
    """Tell whether a text names one thing, as «Шурф 3» and "S-12" do. A heading names a kind of thing."""
    return bool(re.search(r"\d", text)) and not re.search(r"[/^_%]|[mм] ?\d|[wWeе]0|гост|ГОСТ", text)


def _is_preamble(cells: list[tuple[int, str]]) -> bool:
    texts = [text for _column, text in cells]
    if len(texts) > 6 or sum(recognise([Part(text)]).meaning in m.labels() for text in texts) > len(texts) / 2:
        return False
    return bool(
        _PREAMBLE.match(texts[0].lower()) or section_of(texts[:2]) or (len(texts) == 2 and is_numeric(texts[1]))
    )


def _continues(grid: Grid, header: list[int], below: int) -> bool:
    cells = filled(grid.rows[below])
    texts = [text for _column, text in cells]
    if is_numbering(grid.rows[below]) or section_of(texts):
        return False
    if len(cells) == 1 and cells[0][0] <= filled(grid.rows[header[0]])[0][0] and not phrase_of(texts[0]).unit:
        return False
    for column, text in cells:
        over = [Part(cell_text(grid.rows[row][column])) for row in header if grid.rows[row][column] != ""]
        meaning = recognise(over).meaning
        if meaning in catalogue() and catalogue()[meaning].conditions:
            continue  # a number under it may be a condition, such as a pressure
        if meaning in m.labels() and (is_numeric(text) or (meaning in m.IDENTITY and _names_one(text))):
            return False
    return any(map(is_heading, texts))


def _is_group_row(grid: Grid, above: int, header: list[int]) -> bool:
    cells = filled(grid.rows[above])
    texts = [text for _column, text in cells]
    if any(map(is_numeric, texts)) or section_of(texts) or _PREAMBLE.match(texts[0].lower()):
        return False
    left = min(filled(grid.rows[row])[0][0] for row in header)
    if len(cells) == 1 and (cells[0][0] <= left or _TITLE.search(texts[0].lower())):
        return False
    return above + 1 == header[0] or any(map(is_heading, texts))


def _header_text(cell: Cell) -> str:
    """Return a header cell's text, restoring the fractions 10-5, 5-2 and 2-1, which Excel turns into dates."""
    pair = day_and_month(cell) if isinstance(cell, date | str) else None
    return f"{max(pair)}-{min(pair)}" if pair else cell_text(cell)


def _read_header(grid: Grid, header: list[int]) -> Table:
    width = len(grid.rows[header[0]])
    texts = [[_header_text(cell) for cell in grid.rows[row]] for row in header]
    spans = {first: last[1] for first, last in grid.merged if first[0] in header and last[1] > first[1]}
    stacks: list[list[Part]] = [[] for _column in range(width)]
    for level, row in enumerate(header):
        is_merged = any(first[0] == row for first in spans)
        for column, text in enumerate(texts[level]):
            if text:
                last = spans.get((row, column), column) if is_merged else _reach(texts, level, column)
                for stack in stacks[column : last + 1]:
                    stack.append(Part(text, shared=last > column))
    headings = [recognise(stack) for stack in stacks]
    for column in range(1, width):
        if (
            stacks[column] == stacks[column - 1]
            and headings[column - 1].meaning == m.DEPTH
            and stacks[column][-1].shared
        ):
            headings[column].meaning = m.BASE
    sizes = [heading for heading in headings if m.is_grading(heading.meaning)]
    _leave_out_totals(headings)
    for heading in sizes:
        if len(sizes) < 3 and not v.GRADING.search(heading.words):
            heading.meaning = ""
    return Table(grid, header, [" / ".join(part.text for part in stack) for stack in stacks], headings, [])


def _leave_out_totals(headings: list[Heading]) -> None:
    """Leave out a column such as «Крупнее 2 мм» that stands away from the grading's own: it is a sum of them."""
    sizes = {column for column, heading in enumerate(headings) if heading.meaning.startswith("fraction:")}
    apart = {column for column in sizes if sizes.isdisjoint((column - 1, column + 1))}
    for column in apart if len(sizes - apart) >= 3 else ():
        if headings[column].meaning.startswith("fraction::"):
            headings[column].meaning = ""


def _reach(texts: list[list[str]], level: int, column: int) -> int:
    """Return the last column under a heading that is not merged.

    It stands over the columns to its right, up to the next heading.
    """

    def has_below(index: int) -> bool:
        return any(row[index] for row in texts[level + 1 :])

    last = column
    while has_below(column) and last + 1 < len(texts[level]) and has_below(last + 1):
        if any(row[last + 1] for row in texts[: level + 1]):
            break
        last += 1
    return last
