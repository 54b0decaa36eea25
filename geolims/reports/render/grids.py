"""Tables fit_to_page to the page. Nothing is clipped: a wide one is turned on its side, or cut into parts."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from geolims.drawing import text_width

ROW_NUMBER = "№"

_PAGE_WIDTH_MM = 180.0
_HALF_WIDTH_MM = 88.0
_TEXT_MM = 3.0  # 8.5 pt, as in print.css
_PADDING_MM = 2.8
_WIDEST_WORD_MM = 45.0  # a longer word is broken
_ROOMY_MM = 60.0
_HANDWRITING_MM = 17.0
_MOST_ROWS_TURNED = 6
_LONG_TABLE_ROWS = 16


@dataclass(frozen=True)
class PrintedColumn:
    """A column whose heading and cells are ready to print.

    An underscore starts a subscript, except in cells that are `typed` by a user.
    """

    heading: str
    cells: Sequence[str]
    typed: bool = False
    prose: bool = False  # set flush left, where numbers are centred


@dataclass(frozen=True)
class Part:
    """One printed table. When `turned`, each of `columns` is printed as a row."""

    columns: Sequence[PrintedColumn]
    widths: Sequence[float]  # per cent, of the printed columns
    turned: bool = False


@dataclass(frozen=True)
class Grid:
    """A titled table, as the one or more parts in which it is printed."""

    key: str
    title: str
    parts: Sequence[Part]
    remarks: Sequence[str] = ()

    @property
    def long(self) -> bool:
        """Whether it may run over pages."""
        return any(
            len(part.columns if part.turned else part.columns[0].cells) > _LONG_TABLE_ROWS for part in self.parts
        )


def fit_to_page(columns: Sequence[PrintedColumn]) -> list[Part]:
    """Lay columns out as one table if they fit, else turned on their side if rows are few, else in several parts."""
    if not columns:
        return []
    if sum(map(_least_width, columns)) <= _PAGE_WIDTH_MM:
        return [_upright(columns)]
    rows = len(columns[0].cells)
    if rows <= _MOST_ROWS_TURNED:
        return [_turned(columns, min(20, 64 / max(rows, 1)))]
    return [_upright(group) for group in _split_columns(columns)]


def side_by_side(grids: Sequence[Grid]) -> list[list[Grid]]:
    """Arrange grids in lines: two to a line where each fits in half the page, and otherwise one."""
    lines: list[list[Grid]] = []
    for grid in grids:
        if lines and len(lines[-1]) == 1:
            left, right = _at_half_width(lines[-1][0]), _at_half_width(grid)
            if left and right:
                lines[-1] = [left, right]
                continue
        lines.append([grid])
    return lines


def _at_half_width(grid: Grid) -> Grid | None:
    """Return the grid laid out for half the page's width, or None if it does not fit."""
    if len(grid.parts) > 1 or grid.long:
        return None
    columns = grid.parts[0].columns
    if not grid.parts[0].turned:
        fits = sum(max(_least_width(column), _roomy_width(column)) for column in columns) <= _HALF_WIDTH_MM
        return replace(grid, parts=[_upright(columns, _HALF_WIDTH_MM)]) if fits else None
    rows = len(columns[0].cells)
    widest = max(_least_width(replace(column, heading="")) for column in columns)
    cell = max(widest / _HALF_WIDTH_MM * 100, 14)
    return replace(grid, parts=[_turned(columns, cell)]) if cell * rows <= 40 else None


def _turned(columns: Sequence[PrintedColumn], cell_pct: float) -> Part:
    rows = len(columns[0].cells)
    return Part(columns, [100 - cell_pct * rows, *[cell_pct] * rows], turned=True)


def _split_columns(columns: Sequence[PrintedColumn]) -> Iterator[list[PrintedColumn]]:
    """Split a wide table's columns into groups that each fit the page.

    Each group starts with the row's number and its first cell, so that a reader can match the rows.
    """
    if columns[0].heading != ROW_NUMBER:
        columns = [PrintedColumn(ROW_NUMBER, [str(row + 1) for row in range(len(columns[0].cells))]), *columns]
    keys, rest = columns[:2], columns[2:]
    group = list(keys)
    for column in rest:
        if len(group) > len(keys) and sum(map(_least_width, [*group, column])) > _PAGE_WIDTH_MM:
            yield group
            group = list(keys)
        group.append(column)
    yield group


def _upright(columns: Sequence[PrintedColumn], room: float = _PAGE_WIDTH_MM) -> Part:
    """Share out the width: each column gets its longest word, and the rest goes to those that would wrap most."""
    least = [_least_width(column) for column in columns]
    wants = [max(_roomy_width(column) - width, 0) + 6 for column, width in zip(columns, least, strict=True)]
    spare = room - sum(least)
    widths = [width + spare * want / sum(wants) for width, want in zip(least, wants, strict=True)]
    return Part(columns, [width / room * 100 for width in widths])


def _least_width(column: PrintedColumn) -> float:
    """Return the width in mm of the column's longest word. An empty column gets room for handwriting."""
    words = {word for text in (column.heading, *set(column.cells)) for word in text.split(" ")}
    longest = min(max(text_width(word, _TEXT_MM) for word in words), _WIDEST_WORD_MM) + _PADDING_MM
    return longest if any(column.cells) else max(longest, _HANDWRITING_MM)


def _roomy_width(column: PrintedColumn) -> float:
    """Return the width in mm at which the column's cells need no wrapping and its heading takes two lines."""
    longest_cell = text_width(max(column.cells, key=len, default=""), _TEXT_MM)
    return min(max(text_width(column.heading, _TEXT_MM) / 2, longest_cell), _ROOMY_MM) + _PADDING_MM
