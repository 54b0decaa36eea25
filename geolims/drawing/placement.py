"""Finds room for the labels of marks: never on one another, and off the curves where that can be done."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise, product
from math import ceil, dist, floor

from .svg import Place

_GAPS_MM = (1.2, 3.0, 6.0, 10.0, 15.0, 22.0)
_COVERED_CELL_COST = 2.5  # in millimetres of distance from the mark


@dataclass(frozen=True)
class Box:
    left: float
    top: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height

    def overlaps(self, other: "Box") -> bool:
        return (
            self.left < other.right and other.left < self.right and self.top < other.bottom and other.top < self.bottom
        )

    def holds(self, other: "Box") -> bool:
        return (
            self.left <= other.left
            and other.right <= self.right
            and self.top <= other.top
            and other.bottom <= self.bottom
        )

    def nearest(self, place: Place) -> Place:
        return min(max(place[0], self.left), self.right), min(max(place[1], self.top), self.bottom)


class Room:
    """Keeps track of what is drawn in a plot, to find free places for labels."""

    def __init__(self, bounds: Box) -> None:
        self._bounds = bounds
        self._labels: list[Box] = []
        self._inked: set[tuple[int, int]] = set()  # square millimetres

    def avoid(self, line: Iterable[Place]) -> None:
        """Note a line that labels should keep off."""
        for start, end in pairwise(line):
            steps = ceil(dist(start, end)) or 1
            for share in (step / steps for step in range(steps + 1)):
                x, y = (a + (b - a) * share for a, b in zip(start, end, strict=True))
                self._inked.add((floor(x), floor(y)))

    def take(self, anchors: Iterable[Place], width: float, height: float) -> tuple[Box, Place] | None:
        """Reserve the best free box beside any of `anchors`, and return it with that anchor.

        None when there is no room.
        """
        options = [
            (gap + _COVERED_CELL_COST * self._ink_under(box), box, anchor)
            for anchor in anchors
            for gap in _GAPS_MM
            for box in _around(anchor, gap, width, height)
            if self._bounds.holds(box) and not any(map(box.overlaps, self._labels))
        ]
        if not options:
            return None
        _cost, box, anchor = min(options, key=lambda option: option[0])
        self._labels.append(box)
        return box, anchor

    def _ink_under(self, box: Box) -> int:
        cells = product(range(floor(box.left), ceil(box.right)), range(floor(box.top), ceil(box.bottom)))
        return len(self._inked.intersection(cells))


def _around(anchor: Place, gap: float, width: float, height: float) -> Iterator[Box]:
    """Yield the boxes that a label could take at `gap` from its anchor."""
    x, y = anchor
    for left, top in product((x + gap, x - gap - width), (y - gap - height, y + gap, y - height / 2)):
        yield Box(left, top, width, height)
    for top in (y - gap - height, y + gap):
        yield Box(x - width / 2, top, width, height)
