"""The borehole column, in sheets. The graphic strip is true to scale; rows of text give way, joined by leaders."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import groupby, pairwise
from operator import attrgetter

from markupsafe import Markup

from geolims.sdk import InputError, Text, Translator
from geolims.sdk.text import display

from ..svg import INK, element
from .hatches import hatch
from .holes import Hole, SampleMark, Stratum, Water, metres
from .labels import LEADING, SIZE, block, centres, lines_of, spread, width_of
from .symbols import NOT_LOGGED, WATER, box, picture, rule, sample_mark, shaft, water_mark

_ = Translator(__name__)

SCALES = (20, 50, 100, 200, 500)
USUAL_SCALE = 100

_FIGURES = (0.2, 7.0, 20.0, 31.0, 42.0, 55.0)  # the edges of the five columns on the left
_RULER, _LITHOLOGY, _WATER, _SAMPLES, _STRIP_END, _DESCRIPTION, _RIGHT = 59.0, 66.0, 82.0, 103.0, 123.0, 127.0, 179.8
_TOP = 22.0
_FIRST_ROOM, _ROOM = 170, 230  # the first sheet shares its page with the letterhead
_PADDING = 0.8
_LINE_LIMITS = (40, 8, 4, 2)  # of a description in a layer that is too thin for it
_LONGEST_LEADER = 12.0
_MOST_AT_ONE_DEPTH = 3
_MOST_SHEETS = 100
_HEADINGS = (
    (*_FIGURES[0:2], _("Layer No.")),
    (*_FIGURES[1:3], _("Stratigraphic index")),
    (*_FIGURES[2:4], _("Depth of the base, m")),
    (*_FIGURES[3:5], _("Thickness, m")),
    (_FIGURES[4], _RULER, _("Elevation of the base, m")),
    (_RULER, _LITHOLOGY, _("Depth, m")),
    (_LITHOLOGY, _WATER, _("Lithology")),
    (_WATER, _SAMPLES, _("Groundwater: depth, m, and date")),
    (_SAMPLES, _STRIP_END, _("Samples")),
    (_STRIP_END, _RIGHT, _("Description")),
)


@dataclass
class ColumnDrawing:
    """The sheets of a column, and its notes.

    The notes are numbered from 1, and hold in full whatever had no room on a sheet.
    """

    sheets: list[Markup] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def draw_column(hole: Hole, language: str, scale: int = USUAL_SCALE) -> ColumnDrawing:
    """Draw a hole at 1:`scale`, on as many sheets as its depth and its labels need."""
    if not hole.layers:
        raise InputError(_("{hole} has no layers yet.", hole=hole.name))
    column, top = ColumnDrawing(), Decimal(0)
    while top < hole.depth_m:
        if len(column.sheets) == _MOST_SHEETS:
            raise InputError(_("{hole} is too deep for this scale: check its depths.", hole=hole.name))
        room = _ROOM if column.sheets else _FIRST_ROOM
        span = Decimal(room * scale // 1000)
        while True:
            sheet = _Sheet(hole, language, scale, top, min(top + span, hole.depth_m), room, column)
            if sheet.fits():
                break
            span = span - 1 if span > 1 else span / 2
        column.sheets.append(sheet.draw())
        top = sheet.base
    return column


def _height(lines: int) -> float:
    return lines * LEADING + _PADDING


@dataclass
class _Sheet:
    """One sheet of a column: the depths from `top` to `base`, in `room` millimetres of height."""

    hole: Hole
    language: str
    scale: int
    top: Decimal
    base: Decimal
    room: float
    column: ColumnDrawing

    def __post_init__(self) -> None:
        self.strata = [each for each in self.hole.strata() if each.base_m > self.top and each.top_m < self.base]
        self.edges = [_TOP, *(self.y(stratum.base_m) for stratum in self.strata)]
        width = _RIGHT - _DESCRIPTION - 2
        self.texts = [lines_of(self.description(stratum), width) for stratum in self.strata]
        self.water, self.samples = self.by_depth(self.hole.water), self.by_depth(self.hole.samples)
        self.floor = _TOP + self.room

    def y(self, depth_m: Decimal) -> float:
        return _TOP + float((min(max(depth_m, self.top), self.base) - self.top) * 1000 / self.scale)

    def localised(self, value: object) -> str:
        return display(value, self.language)

    def by_depth(self, items: Sequence[Water | SampleMark]) -> list[list[Water | SampleMark]]:
        """Group this sheet's items by depth. What lies on the cut between two sheets goes to the upper one."""
        here = (each for each in items if each.depth_m <= self.base and (each.depth_m > self.top or not self.top))
        depth = attrgetter("depth_m")
        return [list(group) for _depth, group in groupby(sorted(here, key=depth), key=depth)]

    def description(self, stratum: Stratum) -> str:
        if not stratum.number:
            return self.localised(NOT_LOGGED)
        if stratum.top_m < self.top:
            return self.localised(_("Layer {number}, continued", number=stratum.number))
        text = stratum.description or stratum.unit_name or stratum.lithology_name
        return self.localised(_("Unit {unit}. {text}", unit=stratum.unit, text=text)) if stratum.unit else text

    def row_heights(self, limit: int) -> list[float]:
        return [
            _height(max(min(len(text), limit), len(self.index_lines(stratum)), 1))
            for stratum, text in zip(self.strata, self.texts, strict=True)
        ]

    def index_lines(self, stratum: Stratum) -> list[str]:
        return lines_of(stratum.index, _FIGURES[2] - _FIGURES[1] - 1)

    def label(self, item: Water | SampleMark) -> list[str]:
        if isinstance(item, SampleMark):
            return lines_of(item.label, _STRIP_END - _SAMPLES - 6.5)
        return [self.localised(part) for part in (metres(item.depth_m), item.measured_on) if part is not None]

    def label_height(self, group: list[Water | SampleMark]) -> float:
        return _height(1 if len(group) > _MOST_AT_ONE_DEPTH else sum(len(self.label(item)) for item in group))

    def fits(self) -> bool:
        """Tell whether the rows, at their shortest, and the labels have room on the sheet."""
        lanes = [sum(map(self.label_height, groups)) for groups in (self.water, self.samples)]
        return max(sum(self.row_heights(_LINE_LIMITS[-1])), *lanes) <= self.room

    def row_edges(self) -> list[float]:
        """Return the levels between rows of text, with as much of each description as leaves the rows near their
        layers.
        """
        for limit in _LINE_LIMITS:
            rows = spread(self.edges, self.row_heights(limit), _TOP, self.floor)
            strays = max(abs(row - edge) for row, edge in zip(rows, self.edges, strict=True))
            if rows[-1] <= self.floor + 0.01 and strays <= _LONGEST_LEADER:
                break
        return [_TOP, *rows[1:]]

    def note(self, text: str) -> str:
        """Add a note to the column, and return the words that refer to it."""
        self.column.notes.append(text)
        return self.localised(_("see note {number}", number=len(self.column.notes)))

    def draw(self) -> Markup:
        rows = self.row_edges()
        parts = [*self.headings(), *self.strip(), *self.rows(rows), *self.ruler()]
        bottom = max(
            rows[-1], self.draw_marks(self.water, _WATER, parts), self.draw_marks(self.samples, _SAMPLES, parts)
        )
        parts += [rule((x, _TOP), (x, rows[-1])) for x in (*_FIGURES, _DESCRIPTION, _RIGHT)]
        lithologies = (stratum.lithology for stratum in self.strata)
        return picture(parts, 180, max(bottom, self.edges[-1]) + 2, self.hole.name, lithologies)

    def headings(self) -> Iterator[Markup]:
        for left, right, heading in _HEADINGS:
            yield box(left, 0.2, right - left, _TOP - 0.2, "#eaf0f6", INK)
            x, y, upright = (left + right) / 2, _TOP / 2, right > _WATER
            text = block(lines_of(self.localised(heading), (right - left if upright else _TOP) - 1.5), x, y, shift=0.5)
            yield text if upright else element("g", text, transform=f"rotate(-90 {x} {y})")

    def strip(self) -> Iterator[Markup]:
        for stratum, (top, base) in zip(self.strata, pairwise(self.edges), strict=True):
            if stratum.number:
                yield box(_LITHOLOGY, top, _WATER - _LITHOLOGY, base - top, hatch(stratum.lithology))
            yield shaft(stratum, (_LITHOLOGY + _WATER) / 2, top, base, 2.4)
        for x in (_LITHOLOGY, _WATER, _SAMPLES):
            yield rule((x, _TOP), (x, self.edges[-1]))

    def ruler(self) -> Iterator[Markup]:
        step = max(1, self.scale // 100)
        for depth in range(math.floor(self.top / step + 1) * step, math.floor(self.base) + 1, step):
            y = self.y(Decimal(depth))
            yield rule((_LITHOLOGY - 1.2, y), (_LITHOLOGY, y))
            if y > _TOP + 2.4:
                width = width_of(str(depth), 2.1) + 0.4
                yield box(_LITHOLOGY - 1.3 - width, y - 2.1, width, 1.95, "#fff")
                yield block([str(depth)], _LITHOLOGY - 1.5, y - 1.1, shift=1, size=2.1, fill="#555")

    def rows(self, rows: Sequence[float]) -> Iterator[Markup]:
        for stratum, lines, edge, (top, base) in zip(
            self.strata, self.texts, self.edges[1:], pairwise(rows), strict=True
        ):
            dashes, middle = "1 0.7" if stratum.base_m > self.base else None, (top + base) / 2
            yield rule((_FIGURES[0], base), (_FIGURES[-1], base), (_RULER, edge), dashes=dashes)
            yield rule((_LITHOLOGY, edge), (_WATER, edge), dashes=dashes)
            yield rule((_STRIP_END, edge), (_DESCRIPTION, base), (_RIGHT, base), dashes=dashes)
            # Paler where labels may lie over it.
            yield rule((_RULER, edge), (_LITHOLOGY, edge), colour="#bbb", dashes=dashes)
            yield rule((_WATER, edge), (_STRIP_END, edge), colour="#bbb", dashes=dashes)
            figures = (stratum.base_m, stratum.thickness_m, self.hole.elevation_at(stratum.base_m))
            cells = [
                [self.localised(stratum.number)],
                self.index_lines(stratum),
                *([self.localised(metres(f))] for f in figures),
            ]
            for cell, (left, right) in zip(cells, pairwise(_FIGURES), strict=True):
                widest = max(map(width_of, cell), default=0) or 1
                size = SIZE * min(1, (right - left - 0.8) / widest)
                yield block(cell, (left + right) / 2, middle, shift=0.5, size=size)
            room = int((base - top - _PADDING + 0.01) / LEADING)
            if len(lines) > room:
                whole = _("Layer {number}: {text}", number=stratum.number, text=self.description(stratum))
                lines = [*lines[: room - 1], f"… {self.note(self.localised(whole))}"]
            yield block(lines, _DESCRIPTION + 1, middle)

    def draw_marks(self, groups: list[list[Water | SampleMark]], left: float, parts: list[Markup]) -> float:
        """Add marks to `parts` at their true depths, with labels beside them. Returns how far down the labels reach."""
        heights = [self.label_height(group) for group in groups]
        wanted = [self.y(group[0].depth_m) for group in groups]
        colour, reach = WATER if left == _WATER else INK, _TOP
        for group, y, middle, height in zip(
            groups, wanted, centres(wanted, heights, _TOP, self.floor), heights, strict=True
        ):
            lines = [line for item in group for line in self.label(item)]
            if len(group) > _MOST_AT_ONE_DEPTH:
                lines = [self.note(self.localised(Text.join("; ", (" ".join(self.label(item)) for item in group))))]
            parts.append(rule((left, y), (left + 3.4, y), (left + 5.4, middle), colour=colour))
            parts += [self.mark(item, left + 2, y) for item in group]
            width = max(map(width_of, lines), default=0)
            parts.append(box(left + 5.6, middle - height / 2 + 0.4, width + 0.4, height - 0.8, "#fff"))
            parts.append(block(lines, left + 5.8, middle, fill=colour))
            reach = middle + height / 2
        return reach

    def mark(self, item: Water | SampleMark, x: float, y: float) -> Markup:
        if isinstance(item, Water):
            return water_mark(x, y, standing=item.standing)
        interval = rule((x, y), (x, self.y(item.base_m)), width=0.6) if item.base_m else Markup()
        return interval + sample_mark(x, y, item.kind)
