"""Sorts the rows under a header into samples and everything else."""

import re
from dataclasses import dataclass, field
from datetime import date

from geolims.sdk import Text

from .. import limits
from ..records import UnitRecord
from . import meanings as m
from . import vocabulary as v
from .grid import Cell, Grid, cell_text
from .messages import _
from .reading import Reading, Source, place_of
from .sections import SOIL, STATISTIC, section_of
from .tables import Table, filled, is_numbering
from .values import NON_PLASTIC, is_blank, is_numeric

_STATISTICS = _("statistics")
_TEXT = _("text that is not a sample")
_OTHER_STATE = _("another state of the soil")
_LISTED = 30


@dataclass(slots=True)
class Line:
    """A sample's row. `seconds` are the further rows of the same sample."""

    grid: Grid
    row: int
    cells: list[Cell]
    section: dict[str, str]
    seconds: list["Line"] = field(default_factory=list)


def sample_lines(table: Table, sources: dict[str, Source], reading: Reading) -> list[Line]:
    sorter = _Sorter(table, sources, reading)
    for grid, row in table.body:
        sorter.take(grid, row)
    for why, rows in sorter.skipped.values():
        listed = ", ".join(str(row + 1) for row in rows[:_LISTED]) + ("…" if len(rows) > _LISTED else "")
        reading.records.left_out.append(_("Rows {rows}: {why}.", rows=listed, why=why))
    return sorter.lines


def _shape(reference: Cell) -> str:
    return "9-9" if isinstance(reference, date) else re.sub(r"[^\W\d]+", "", re.sub(r"\d+", "9", cell_text(reference)))


def _is_split_section(cells: list[Cell]) -> bool:
    """Tell whether a row is a section's heading with «Скважина» in one cell and its number in the next."""
    texts = [text for _column, text in filled(cells)]
    return bool(section_of(texts)) and not re.search(r"\d", texts[0])


class _Sorter:
    def __init__(self, table: Table, sources: dict[str, Source], reading: Reading) -> None:
        self.reading = reading
        self.header = table.grid, table.header[0]
        self.at = {meaning: source.index for meaning, source in sources.items()}
        self.measured = [
            source.index for key, source in sources.items() if m.units_of(key) and key not in (m.DEPTH, m.BASE)
        ]
        self.width = sum(map(bool, table.titles))
        self.lines: list[Line] = []
        self.skipped: dict[int, tuple[Text, list[int]]] = {}
        self.section: dict[str, str] = {}
        self.shapes: set[str] = set()
        self.grid: Grid | None = None
        self.last_row = -2
        # After statistics or a signature comes scratch work, until a row looks like the samples above.
        self.interrupted = False

    def text(self, cells: list[Cell], meaning: str) -> str:
        text = cell_text(cells[self.at[meaning]]) if meaning in self.at else ""
        return "" if is_blank(text) else text

    def skip(self, why: Text, row: int) -> None:
        self.skipped.setdefault(id(why), (why, []))[1].append(row)

    def take(self, grid: Grid, row: int) -> None:
        if grid is not self.grid:
            self.grid, self.section = grid, section_of([grid.name])
            self.fill_merged(grid)
        cells = grid.rows[row]
        reference, depth = self.text(cells, "reference"), self.text(cells, m.DEPTH)
        has_depth = bool(depth) and (depth[0].isdigit() or is_numeric(depth) or depth.startswith(("от ", "from ")))
        has_values = any(
            is_numeric(cells[index]) or NON_PLASTIC.fullmatch(str(cells[index])) for index in self.measured
        )
        if is_numbering(cells, max(min(self.width, 5), 3)):
            return
        is_above = row < self.header[1] and grid is self.header[0]
        if is_above or (not has_values and _is_split_section(cells)):
            self.take_text(cells, row, "")
        elif self.is_statistic(cells, bool(reference or self.text(cells, "location")) and has_depth):
            self.skip(_STATISTICS, row)
            self.interrupted = True
        elif has_values or has_depth or not self.take_text(cells, row, reference):
            self.take_values(Line(grid, row, cells, self.section), reference, depth, has_depth)

    def fill_merged(self, grid: Grid) -> None:
        columns = {index for meaning, index in self.at.items() if index not in self.measured and meaning != "reference"}
        for (top, left), (bottom, right) in grid.merged:
            if left == right and left in columns:
                for cells in grid.rows[top + 1 : bottom + 1]:
                    cells[left] = grid.rows[top][left]

    def is_statistic(self, cells: list[Cell], is_identified: bool) -> bool:
        labels = [cells[self.at[key]] for key in m.IDENTITY if key in self.at] if is_identified else cells
        if not is_identified and (reference := self.text(cells, "reference")) and _shape(reference) in self.shapes:
            labels = [reference, self.text(cells, "location"), self.text(cells, m.DEPTH)]
        return any(isinstance(cell, str) and STATISTIC.match(cell.strip()) for cell in labels)

    def take_text(self, cells: list[Cell], row: int, reference: str) -> bool:
        """Take a row with no values as a section's heading or as stray text, and return True.

        Return False instead if it is a sample that has no values yet.
        """
        texts = [text for _column, text in filled(cells)]
        is_reference = re.search(r"\d", reference) and not re.search(r"[^\W\d]{4}|^#", reference)
        section = section_of(texts)
        if section and not (is_reference and len(texts) > 1 and texts[0] != reference):
            self.section, self.interrupted = self.section | section, False
            units = self.reading.records.units
            if "unit" in section and all(unit.code != section["unit"] for unit in units):
                units.append(UnitRecord(section["unit"], section["unit_name"]))
        elif is_reference or (reference and len(texts) > 2 and not self.interrupted and self.text(cells, "location")):
            return False
        elif texts == [self.text(cells, "location")] and len(texts[0]) <= 12 and not self.interrupted:
            self.section = self.section | {"location": texts[0]}
        elif not all(map(is_blank, texts)):
            self.skip(_TEXT, row)
            self.interrupted = bool(self.lines)
            if len(texts) == 1 and SOIL.search(texts[0]) and not re.search("ведомост|таблиц|table", texts[0], re.I):
                self.section, self.interrupted = self.section | {"unit": ""}, False
        return True

    def take_values(self, line: Line, reference: str, depth: str, has_depth: bool) -> None:
        cells, place = line.cells, place_of(line.grid, line.row)
        if (
            line.grid.ragged.get(line.row, 0) > 0
            and any(cells[len(cells) - line.grid.ragged[line.row] :])
            and len(filled(cells)) > self.width
        ):
            message = _("The row has more cells than the header, so its values may be shifted. It is left out.")
            self.reading.say("error", message, place)
            return
        previous = self.lines[-1] if self.lines and line.row == self.last_row + 1 else None
        location = self.text(cells, "location")
        is_named = bool(reference or depth or (location and "reference" not in self.at and m.DEPTH not in self.at))
        if previous and self.continues(previous, cells, is_named):
            self.last_row = line.row
            if any(isinstance(cell, str) and v.OTHER_STATE.search(cell.lower()) for cell in cells):
                self.skip(_OTHER_STATE, line.row)
            else:
                previous.seconds.append(line)
            return
        shape = _shape(cells[self.at["reference"]]) if reference else "none"
        is_like = shape in self.shapes and (has_depth or m.DEPTH not in self.at)
        is_complete = has_depth and bool(reference and location) and not re.fullmatch(r"\d+[.,]\d+", reference)
        is_stray = self.interrupted or (not previous and shape not in self.shapes and not has_depth and not location)
        if not is_named or (is_stray and self.lines and not is_like and not is_complete):
            self.reading.say("warning", _("The row has numbers but does not name a sample. It is left out."), place)
            return
        if line.grid.ragged.get(line.row, 0) < 0 and len(line.grid.ragged) * 5 < len(line.grid.rows):
            self.reading.say("warning", _("The row has fewer cells than the others. Check its values."), place)
        self.interrupted, self.last_row = False, line.row
        self.shapes.add(shape)
        self.lines.append(line)
        if len(self.lines) > limits.MAX_ROWS:
            raise limits.too_many_rows()

    def continues(self, previous: Line, cells: list[Cell], is_named: bool) -> bool:
        if is_named and not self.text(cells, "reference") and not self.text(previous.cells, "reference"):
            return False
        return all(self.text(cells, key) in ("", self.text(previous.cells, key)) for key in m.IDENTITY)
