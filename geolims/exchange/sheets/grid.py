"""A sheet of cells, whatever file it came from."""

from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta

Cell = str | int | float | bool | date | datetime | time | timedelta
Span = tuple[tuple[int, int], tuple[int, int]]


@dataclass(slots=True)
class Grid:
    """One sheet of a workbook, or a whole text file, as rows of cells.

    rows: from A1, all of one length. A blank is "", a percent-formatted cell is text ("23.5%"), and so is an error.
    merged: the first and last (row, column) of each merged range, from 0.
    separator: of a text file.
    ragged: the rows of a text file that have another number of cells than most, with that number less the usual one.
    unterminated: a text file with no line end after its last row.
    """

    name: str
    rows: list[list[Cell]]
    merged: list[Span] = field(default_factory=list)
    hidden: bool = False
    separator: str = ""
    ragged: dict[int, int] = field(default_factory=dict)
    unterminated: bool = False


def cell_text(cell: Cell) -> str:
    """Return a cell as it was typed: 5.0 is "5", with no binary noise and no stray spaces."""
    if isinstance(cell, str):
        return " ".join(cell.split())
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def column_letter(index: int) -> str:
    """Return a column's letter from its index: 0 is A, 26 is AA."""
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def column_index(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters))) - 1
