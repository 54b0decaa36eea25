"""The sheet on paper. Rows are broken into lines and pages here, so that pages can be set a few at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import accumulate

from geolims.drawing import text_width
from geolims.lab.language import localised

from .columns import Field, Section, SummaryColumn
from .content import Summary

# Millimetres. summary.html takes them from here.
FONT = 2.3
LINE = 2.8
ROW_PADDING = 1.2
LABEL_HEIGHT = 30.0
TEXT_INDENT = 0.7
_CELL_PADDING = 2 * TEXT_INDENT
_SIDE_MARGINS, _TOP_AND_BOTTOM = 20, 36
_A4, _A3 = (297, 210), (420, 297)
_LEAST_SCALE = 0.8
_WIDEST_TEXT, _WIDEST_NAME = 24.0, 52.0

Lines = Sequence[str]


@dataclass(frozen=True)
class PrintedRow:
    """A row of the sheet, with each cell broken into lines. A unit's heading has one cell."""

    cells: Sequence[Lines]
    is_heading: bool = False

    @property
    def height(self) -> float:
        return LINE * max(1, *map(len, self.cells)) + ROW_PADDING


@dataclass
class Page:
    rows: list[PrintedRow] = field(default_factory=list)
    is_last: bool = False


class Layout:
    def __init__(self, summary: Summary) -> None:
        self._summary = summary
        self.labels = [lines_of(column.label, LABEL_HEIGHT - 2) for column in summary.columns]
        needed = self._needed_widths()
        self.paper = _paper_for(sum(needed))
        # All sizes below are before scaling.
        self.scale = min(1.0, (self.paper[0] - _SIDE_MARGINS) / sum(needed))
        self.width = (self.paper[0] - _SIDE_MARGINS) / self.scale
        self.widths = [width * self.width / sum(needed) for width in needed]
        self.lefts = list(accumulate(self.widths[:-1], initial=0.0))
        self.centred = [column.section is not Section.NAME for column in summary.columns]

    def pages(self, *, top: float, bottom: float) -> Iterator[Page]:
        """Yield the sheet's pages.

        `top` is the room for the title on the first page, `bottom` for the notes on the last.
        """
        whole = (self.paper[1] - _TOP_AND_BOTTOM) / self.scale - self._header_height()
        page, room, current = Page(), whole - top / self.scale, ""
        for heading, fields in self._summary.rows():
            row = PrintedRow([_lines(each, width) for each, width in zip(fields, self.widths, strict=True)])
            title = [PrintedRow([lines_of(heading, self.width - _CELL_PADDING)], is_heading=True)] if heading else []
            rows = [row] if heading == current else [*title, row]
            if page.rows and sum(each.height for each in rows) > room:
                yield page
                page, room, rows = Page(), whole, [*title, row]
            page.rows += rows
            room, current = room - sum(each.height for each in rows), heading
        if page.rows and bottom / self.scale > room:
            yield page
            page = Page()
        page.is_last = True
        yield page

    def _header_height(self) -> float:
        tallest, start = 1, 0
        for section, span in self._summary.sections:
            tallest = max(tallest, len(lines_of(section.title, 0.9 * sum(self.widths[start : start + span]))))
            start += span
        return LABEL_HEIGHT + (tallest + 3) * LINE + 4 * ROW_PADDING

    def _needed_widths(self) -> list[float]:
        columns = self._summary.columns
        widths = [
            max(LINE * len(label), width_of(column.symbol), width_of(column.unit))
            for column, label in zip(columns, self.labels, strict=True)
        ]
        for _heading, fields in self._summary.rows():
            for index, cell in enumerate(fields):
                if cell:
                    widths[index] = max(widths[index], _needed_width(columns[index], cell))
        for section, span in self._summary.sections:  # no word of a section's title is broken
            first = next(index for index, column in enumerate(columns) if column.section is section)
            shortfall = 1.15 * max(map(width_of, section.title.split())) - sum(widths[first : first + span])
            widths[first] += max(0, shortfall)
        return [width + _CELL_PADDING for width in widths]


def _paper_for(width: float) -> tuple[int, int]:
    """Return the paper size for a table this wide.

    Type is made a little smaller before the paper is made longer than A3.
    """
    if width + _SIDE_MARGINS <= _A4[0]:
        return _A4
    return max(_A3[0], round(width * _LEAST_SCALE) + _SIDE_MARGINS), _A3[1]


@lru_cache(maxsize=4096)
def lines_of(text: str, width: float) -> Lines:
    """Wrap a text into lines of this width. A word is broken only if it is wider than a line."""
    lines: list[str] = []
    for word in text.split():
        if lines and width_of(f"{lines[-1]} {word}") <= width:
            lines[-1] += f" {word}"
            continue
        lines.append("")
        for letter in word:
            if lines[-1] and width_of(lines[-1] + letter) > width:
                lines.append("")
            lines[-1] += letter
    return lines


def _lines(cell: Field | None, width: float) -> Lines:
    if cell is None:
        return ()
    text = localised(cell.value) + cell.marks
    return lines_of(text, width - _CELL_PADDING + 0.01) if isinstance(cell.value, str) else [text]


def _needed_width(column: SummaryColumn, cell: Field) -> float:
    """Return the width that a cell needs. A text may be wrapped, but a number is never broken."""
    width = width_of(localised(cell.value) + cell.marks)
    if not isinstance(cell.value, str):
        return width
    return min(width, _WIDEST_NAME if column.section is Section.NAME else _WIDEST_TEXT)


@lru_cache(maxsize=4096)
def width_of(text: str) -> float:
    return text_width(text.replace("_", "0"), FONT)  # a user's underscore is no subscript
