"""A graph as data. One renderer draws it for both page and PDF.

In any label, an underscore starts a subscript: `ε_sl`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from .curves import Point
from .text import Text


@dataclass(frozen=True)
class Axis:
    label: Text
    unit: Text | None = None
    log: bool = False
    reverse: bool = False  # grows downward or leftward; a downward y axis puts the x axis along the top
    mm_per_unit: Decimal | None = None  # the standard's scale on paper, halved until it fits; None fills the room
    scale_unit: Decimal | None = None  # the amount that the printed scale speaks of: 100 in "100 kPa = 20 mm"
    include: Sequence[Decimal] = ()  # values that the axis must reach, whatever the data


@dataclass(frozen=True)
class Series:
    label: Text | None  # None keeps it out of the legend
    points: Sequence[Point]
    line: Literal["solid", "dashed", "none"] = "solid"
    markers: bool = True
    style: int | None = None  # series with one style share a colour and a marker; None takes the next


@dataclass(frozen=True)
class Mark:
    """A mark on a graph: with both coordinates, a labelled point with leaders to the axes; with one, a guide line."""

    label: Text
    x: Decimal | None = None
    y: Decimal | None = None


@dataclass(frozen=True)
class Figure:
    key: str
    title: Text
    x: Axis
    y: Axis
    series: Sequence[Series]
    marks: Sequence[Mark] = ()
