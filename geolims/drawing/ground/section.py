"""A geological section: holes at their true elevations and spacing, on the smallest sheet that holds them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import accumulate, pairwise

from markupsafe import Markup

from geolims.sdk import InputError, Translator, round_to
from geolims.sdk.text import display

from ..svg import INK, Place
from .correlation import Body, bodies_between, level_at
from .hatches import hatch
from .holes import Hole, Water, metres
from .labels import LEADING, block, centres, lines_of, width_of
from .symbols import WATER, box, picture, polygon, rule, sample_mark, shaft, water_mark

_ = Translator(__name__)

HORIZONTAL_SCALES = (50, 100, 200, 500, 1000, 2000, 5000, 10000)
VERTICAL_SCALES = (50, 100, 200, 500)

_PAPERS = {"A4": (297, 210), "A3": (420, 297), "A2": (594, 420), "A1": (841, 594), "A0": (1189, 841)}
_AROUND = (30, 100)  # page margins, and the letterhead, title and legend
_AXIS, _LEFT, _RIGHT, _TOP = 26.0, 46.0, 16.0, 4.0
_NAME_WIDTH = 24.0
_ROOMY = 30.0  # between two holes, for the labels of both


@dataclass(frozen=True)
class Section:
    svg: Markup
    horizontal: int
    vertical: int
    paper: str
    paper_mm: tuple[int, int]


def distances(holes: Sequence[Hole]) -> list[Decimal]:
    """Return the distances between neighbouring holes. Refuses holes that cannot make a section."""
    if len(holes) < 2:
        raise InputError(_("A section needs at least two boreholes."))
    places = []
    for hole in holes:
        if hole.northing_m is None or hole.easting_m is None:
            raise InputError(_("{hole} has no coordinates: enter its X and Y.", hole=hole.name))
        if hole.collar_m is None:
            raise InputError(_("{hole} has no collar elevation.", hole=hole.name))
        if not hole.layers:
            raise InputError(_("{hole} has no layers yet.", hole=hole.name))
        places.append((hole.northing_m, hole.easting_m))
    apart = [((x - next_x) ** 2 + (y - next_y) ** 2).sqrt() for (x, y), (next_x, next_y) in pairwise(places)]
    for distance, (one, other) in zip(apart, pairwise(holes), strict=True):
        if not distance:
            raise InputError(_("{one} and {other} have the same coordinates.", one=one.name, other=other.name))
    return apart


def draw_section(holes: Sequence[Hole], language: str, horizontal: int | None = None, vertical: int = 100) -> Section:
    """Draw a section through the holes.

    With no `horizontal` scale, it takes one that parts the holes well on the smallest sheet.
    """
    apart = distances(holes)
    scales = [horizontal] if horizontal else HORIZONTAL_SCALES
    drawings = [_Drawing(holes, apart, language, scale, vertical) for scale in scales]
    fitting = [
        (drawing, paper)
        for paper, (width, height) in _PAPERS.items()
        for drawing in drawings
        if drawing.width <= width - _AROUND[0] and drawing.height <= height - _AROUND[1]
    ]
    if not fitting:
        raise InputError(_("The section does not fit an A0 sheet: take a smaller scale, or check the coordinates."))
    drawing, paper = next((each for each in fitting if each[0].closest >= _ROOMY), fitting[0])
    return Section(drawing.draw(), drawing.horizontal, vertical, paper, _PAPERS[paper])


def latest_standing_water(hole: Hole) -> Water | None:
    standing = (level for level in hole.water if level.standing)
    return max(standing, key=lambda level: level.measured_on or date.min, default=None)


@dataclass
class _Drawing:
    holes: Sequence[Hole]
    apart: Sequence[Decimal]
    language: str
    horizontal: int
    vertical: int

    def __post_init__(self) -> None:
        gaps = [float(distance) * 1000 / self.horizontal for distance in self.apart]
        self.closest = min(gaps)
        self.xs = list(accumulate(gaps, initial=_LEFT))
        self.width = max(self.xs[-1] + _RIGHT, _AXIS + len(self.holes) * _NAME_WIDTH + 1)
        self.step = max(1, self.vertical // 100)
        levels = [
            float((hole.collar_m or 0) - depth)
            for hole in self.holes
            for depth in (Decimal(0), hole.depth_m, *(level.depth_m for level in hole.water))
        ]
        self.highest = math.ceil(max(levels) / self.step + 0.3) * self.step
        self.lowest = math.floor(min(levels) / self.step - 0.3) * self.step
        self.names = [lines_of(hole.name, _NAME_WIDTH - 2) for hole in self.holes]
        self.name_height = max(map(len, self.names)) * LEADING + 2
        self.foot = self.y(self.lowest) + 4
        self.height = self.foot + self.name_height + 11

    def y(self, elevation: float) -> float:
        return _TOP + (self.highest - elevation) * 1000 / self.vertical

    def y_in(self, hole: Hole, depth_m: Decimal) -> float:
        return self.y(float((hole.collar_m or 0) - depth_m))

    def localised(self, value: object) -> str:
        return display(value, self.language)

    def draw(self) -> Markup:
        parts = [*self.axis(), *self.table()]
        for (left, right), (start, end) in zip(pairwise(self.holes), pairwise(self.xs), strict=True):
            parts += self.ground(left, right, start, end)
        edges = [_AXIS - 10, *self.xs, math.inf]
        for place, (hole, x) in enumerate(zip(self.holes, self.xs, strict=True)):
            parts += self.hole(hole, x)
            if edges[place + 2] - x >= _ROOMY / 2:
                bases = [(each.base_m, [self.localised(metres(each.base_m))]) for each in hole.strata()]
                parts += self.labels(hole, bases, x, 1, INK)
            if x - edges[place] >= _ROOMY:
                parts += self.labels(
                    hole, [self.water_label(hole, level) for level in _water_to_draw(hole)], x, -1, WATER
                )
        lithologies = (layer.lithology for hole in self.holes for layer in hole.layers)
        return picture(parts, self.width, self.height, " – ".join(hole.name for hole in self.holes), lithologies)

    def axis(self) -> Iterator[Markup]:
        x = _AXIS - 2
        yield rule((x, _TOP), (x, self.y(self.lowest)))
        yield block(lines_of(self.localised(_("Elevation, m")), 14), 0.3, _TOP + 2)
        for elevation in range(self.lowest, self.highest + 1, self.step):
            y = self.y(elevation)
            yield rule((x - 1.2, y), (x, y)) + block([self.localised(Decimal(elevation))], x - 1.8, y, shift=1)

    def table(self) -> Iterator[Markup]:
        edges = list(accumulate((self.name_height, 5, 5), initial=self.foot))
        rows = [(top + base) / 2 for top, base in pairwise(edges)]
        for heading, (top, base) in zip(
            (_("Borehole"), _("Collar, m"), _("Distance, m")), pairwise(edges), strict=True
        ):
            yield box(0.2, top, self.width - 0.4, base - top, "none", INK)
            yield block([self.localised(heading)], 1, (top + base) / 2)
        yield rule((_AXIS, edges[0]), (_AXIS, edges[-1]))
        places = centres(self.xs, [_NAME_WIDTH] * len(self.xs), _AXIS, self.width)
        for hole, name, x, place in zip(self.holes, self.names, self.xs, places, strict=True):
            yield rule((x, self.y_in(hole, hole.depth_m)), (x, self.foot - 4), (place, self.foot), colour="#999")
            yield block(name, place, rows[0], shift=0.5)
            yield block([self.localised(metres(hole.collar_m))], place, rows[1], shift=0.5)
            yield rule((place, edges[2]), (place, edges[3]))
        for distance, (start, end) in zip(self.apart, pairwise(places), strict=True):
            yield block([self.localised(round_to(distance, "0.1"))], (start + end) / 2, rows[2], shift=0.5)

    def ground(self, left: Hole, right: Hole, start: float, end: float) -> Iterator[Markup]:
        def on_paper(line: Sequence[Place]) -> list[Place]:
            return [(start + share * (end - start), self.y(elevation)) for share, elevation in line]

        bodies = bodies_between(left, right)
        for body in bodies:
            yield polygon(on_paper([*body.top, *reversed(body.base)]), hatch(body.stratum.lithology))
        for upper in bodies:
            known = upper.joined and any(lower.joined and lower.top == upper.base for lower in bodies)
            yield rule(*on_paper(upper.base), dashes=None if known else "1 0.7", width=0.25)
            if upper.top[-1][0] == 0.5:
                yield rule(*on_paper([upper.top[-1], upper.base[-1]]), dashes="1 0.7", width=0.25)
        for lower in bodies:
            if lower.joined and len(lower.top) == 2 and all(upper.base != lower.top for upper in bodies):
                yield rule(*on_paper(lower.top), dashes="1 0.7", width=0.25)
        yield rule((start, self.y_in(left, Decimal(0))), (end, self.y_in(right, Decimal(0))), width=0.45)
        one, other = latest_standing_water(left), latest_standing_water(right)
        if one and other:
            ends = (start, self.y_in(left, one.depth_m)), (end, self.y_in(right, other.depth_m))
            yield rule(*ends, colour=WATER, dashes="2 1", width=0.45)
        for body in bodies:
            yield self.unit_label(body, start, end)

    def unit_label(self, body: Body, start: float, end: float) -> Markup:
        """Draw a body's unit and index, if it has room for them clear of the holes' own labels."""
        label = " · ".join(filter(None, (body.stratum.unit, body.stratum.index)))
        half = width_of(label) / 2 + 0.6
        for share in (0.5, 0.35, 0.65, 0.25, 0.75, 0.15, 0.85) if label else ():
            x, reach = start + share * (end - start), half / (end - start)
            within = body.top[0][0] <= share - reach and share + reach <= body.top[-1][0]
            if within and start + 11 <= x - half and x + half <= end - 17:
                top = max(self.y(level_at(body.top, share + side)) for side in (-reach, 0, reach))
                base = min(self.y(level_at(body.base, share + side)) for side in (-reach, 0, reach))
                if base - top >= 4:
                    middle = (top + base) / 2
                    return box(x - half, middle - 1.8, 2 * half, 3.6, "#fff", INK) + block(
                        [label], x, middle, shift=0.5
                    )
        return Markup()

    def hole(self, hole: Hole, x: float) -> Iterator[Markup]:
        for stratum in hole.strata():
            top, base = self.y_in(hole, stratum.top_m), self.y_in(hole, stratum.base_m)
            yield shaft(stratum, x, top, base, 1.4) + rule((x - 0.7, base), (x + 0.7, base))
        for mark in hole.samples:
            yield sample_mark(x + 1.8, self.y_in(hole, mark.depth_m), mark.kind)
        for level in _water_to_draw(hole):
            yield water_mark(x - 1.9, self.y_in(hole, level.depth_m), standing=level.standing)

    def water_label(self, hole: Hole, level: Water) -> tuple[Decimal, list[str]]:
        parts = (metres(hole.elevation_at(level.depth_m)), level.measured_on)
        return level.depth_m, [self.localised(part) for part in parts if part is not None]

    def labels(
        self, hole: Hole, items: Sequence[tuple[Decimal, list[str]]], x: float, side: int, colour: str
    ) -> Iterator[Markup]:
        """Draw labels beside a hole, on the right (`side` 1) or left (−1).

        If they outnumber the room, none is drawn: the column has them.
        """
        heights = [len(lines) * LEADING - 0.3 for _depth, lines in items]
        if sum(heights) > self.foot - 1:
            return
        wanted = [self.y_in(hole, depth) for depth, _lines in items]
        for (_depth, lines), y, middle, height in zip(
            items, wanted, centres(wanted, heights, 0, self.foot - 1), heights, strict=True
        ):
            width = max(width_of(line, 2.2) for line in lines) + 0.6
            left = x + 4 if side > 0 else x - 4 - width
            yield rule((x + side * 0.7, y), (x + side * 2.8, y), (x + side * 4, middle), colour=colour)
            yield box(left, middle - height / 2, width, height, "#fff")
            yield block(lines, left + 0.3, middle, size=2.2, fill=colour)


def _water_to_draw(hole: Hole) -> list[Water]:
    """Return each level at which water was struck, and the latest standing one."""
    latest = latest_standing_water(hole)
    return [level for level in hole.water if level is latest or not level.standing]
