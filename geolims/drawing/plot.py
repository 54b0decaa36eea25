"""The framed part of a graph: grid, axes and marks."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from math import ceil, dist

from markupsafe import Markup

from geolims.sdk import Mark

from . import svg
from .lettering import text_width
from .placement import Box, Room
from .scales import Scale
from .svg import INK, LINE_HEIGHT, TEXT_SIZE, Place

_LEADER_FROM_MM = 3.5


@dataclass(frozen=True)
class Plot:
    x: Scale
    y: Scale
    box: Box

    def across(self, value: Decimal) -> float:
        """Return the horizontal position of an x value on paper."""
        return self.box.left + self.x.offset(value)

    def down(self, value: Decimal) -> float:
        """Return the vertical position of a y value on paper."""
        return self.box.bottom - self.y.offset(value)

    @property
    def x_axis_level(self) -> float:
        return self.box.top if self.y.axis.reverse else self.box.bottom

    def grid(self) -> Iterator[Markup]:
        box = self.box
        yield svg.path(self._grid_lines(self.x.minor_ticks, self.y.minor_ticks), "#ddd", 0.1)
        yield svg.path(self._grid_lines(self.x.ticks, self.y.ticks), "#bbb", 0.12)
        zeros = ([zero for zero in scale.ticks[1:-1] if not zero] for scale in (self.x, self.y))
        yield svg.path(self._grid_lines(*zeros), INK, 0.2)
        frame = {"x": box.left, "y": box.top, "width": box.width, "height": box.height}
        yield svg.element("rect", **frame, fill="none", stroke=INK, stroke_width=0.25)

    def tick_labels(self, language: str) -> Iterator[Markup]:
        labels = self.x.labels(language)
        widest = max(text_width(label, TEXT_SIZE) for label in labels)
        closest = min(abs(b - a) for a, b in pairwise(map(self.across, self.x.ticks)))
        every = ceil((widest + 1.5) / closest)
        baseline = self.x_axis_level + (-1.6 if self.y.axis.reverse else 3.8)
        for tick, label in list(zip(self.x.ticks, labels, strict=True))[::every]:
            yield svg.text(label, self.across(tick), baseline, "middle")
        for tick, label in zip(self.y.ticks, self.y.labels(language), strict=True):
            yield svg.text(label, self.box.left - 1.6, self.down(tick) + 1, "end")

    def marks(self, marks: Sequence[Mark], room: Room, language: str) -> tuple[list[Markup], list[str]]:
        """Draw the marks, and return them with the footnotes.

        A label that finds no room becomes a footnote, and the plot shows its number.
        """
        guides = [self._guide(mark) for mark in marks]
        for guide in guides:
            room.avoid(guide)
        drawn = [svg.path(guides, INK, 0.18, "1 .8")]
        footnotes: list[str] = []
        for mark, guide in zip(marks, guides, strict=True):
            label = mark.label.render(language)
            is_point = len(guide) == 3
            if is_point:
                x, y = guide[1]
                drawn.append(svg.element("circle", cx=x, cy=y, r=1.3, fill="none", stroke=INK, stroke_width=0.3))
            anchors = [guide[1]] if is_point else _anchors_along(*guide)
            drawn_label = _draw_label(label, anchors, room)
            if drawn_label is None:
                reference = f"({len(footnotes) + 1})"
                footnotes.append(f"{reference} {label}")
                drawn_label = _draw_label(reference, anchors, room)
            drawn.append(drawn_label or Markup())
        return drawn, footnotes

    def _grid_lines(self, xs: Sequence[Decimal], ys: Sequence[Decimal]) -> list[list[Place]]:
        box = self.box
        upright = [[(x, box.top), (x, box.bottom)] for x in map(self.across, xs)]
        return upright + [[(box.left, y), (box.right, y)] for y in map(self.down, ys)]

    def _guide(self, mark: Mark) -> list[Place]:
        """Return a mark's dashed line: from a point to both axes, or across the plot for a single value."""
        if mark.x is not None and mark.y is not None:
            x, y = self.across(mark.x), self.down(mark.y)
            return [(self.box.left, y), (x, y), (x, self.x_axis_level)]
        return self._grid_lines([] if mark.x is None else [mark.x], [] if mark.y is None else [mark.y])[0]


def _anchors_along(start: Place, end: Place) -> list[Place]:
    return [(start[0] + (end[0] - start[0]) * t, start[1] + (end[1] - start[1]) * t) for t in (1, 0, 0.75, 0.25, 0.5)]


def _draw_label(label: str, anchors: Sequence[Place], room: Room) -> Markup | None:
    found = room.take(anchors, text_width(label, TEXT_SIZE) + 1, LINE_HEIGHT)
    if found is None:
        return None
    box, anchor = found
    edge = box.nearest(anchor)
    return (
        svg.path([[anchor, edge]] if dist(anchor, edge) > _LEADER_FROM_MM else [], INK, 0.15)
        + svg.element("rect", x=box.left, y=box.top, width=box.width, height=box.height, fill="#fff", fill_opacity=0.85)
        + svg.text(label, box.left + 0.5, box.top + TEXT_SIZE)
    )
