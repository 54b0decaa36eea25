"""How each series is drawn. Shape tells series apart, so a graph survives a black-and-white printer."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count, cycle
from math import dist

from markupsafe import Markup

from geolims.sdk import Series

from . import svg
from .svg import Place

_COLOURS = ("#14467a", "#a8321c", "#1d6b3c", "#6b3a8c", "#8a5a00", "#333333")
_SHAPES = (  # from the marker's centre
    "m-.85 0a.85 .85 0 1 0 1.7 0a.85 .85 0 1 0-1.7 0z",
    "m-.8-.8h1.6v1.6h-1.6z",
    "m0-1.1l1 1.8h-2z",
    "m0-1.1l1.1 1.1l-1.1 1.1l-1.1-1.1z",
    "m0 1.1l1-1.8h-2z",
)
_DASHED = "1.8 1.1"
_UNMARKED_PATTERNS = (None, "5 .9 .6 .9", ".5 .8", "5 .9 .6 .9 .6 .9", "8 1.2")
_CLOSEST_MARKERS_MM = 0.8


@dataclass(frozen=True)
class Pen:
    style: int
    line: bool
    dashes: str | None
    markers: bool

    def stroke(self, places: Sequence[Place]) -> Markup:
        if not self.line or len(places) < 2:
            return Markup()
        return svg.path([places], self._colour, 0.35, self.dashes)

    def dots(self, places: Sequence[Place]) -> Markup:
        if not places or not (self.markers or len(places) == 1):
            return Markup()
        shape = _SHAPES[self.style % len(_SHAPES)]
        steps = "".join(f"M{svg.number(x)} {svg.number(y)}{shape}" for x, y in _thin_out(places))
        fill = "#fff" if self.style % 2 else self._colour
        return svg.element("path", d=steps, fill=fill, stroke=self._colour, stroke_width=0.3)

    @property
    def _colour(self) -> str:
        return _COLOURS[self.style % len(_COLOURS)]


def pens_for(all_series: Sequence[Series]) -> list[Pen]:
    """Choose a pen for each series. One that names no style gets the first that is free."""
    taken = {series.style for series in all_series}
    free = (style for style in count() if style not in taken)
    styles = [next(free) if series.style is None else series.style for series in all_series]
    marked = {style for style, series in zip(styles, all_series, strict=True) if series.markers}
    patterns = cycle(_UNMARKED_PATTERNS)
    pattern_of = {style: next(patterns) for style in dict.fromkeys(styles) if style not in marked}
    return [
        Pen(style, series.line != "none", _DASHED if series.line == "dashed" else pattern_of.get(style), series.markers)
        for style, series in zip(styles, all_series, strict=True)
    ]


def _thin_out(places: Sequence[Place]) -> Iterator[Place]:
    """Skip the places that are too close to the last one kept, or a logger's readings would be a smear of markers."""
    last = None
    for place in places:
        if last is None or dist(last, place) >= _CLOSEST_MARKERS_MM:
            last = place
            yield place
