"""Polylines and straight-line fits, in `Decimal`."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import pairwise

from .numbers import settle

Point = tuple[Decimal, Decimal]


def mean(values: Iterable[Decimal]) -> Decimal:
    items = list(values)
    return sum(items, Decimal(0)) / len(items)


def on_line(first: Point, second: Point, x: Decimal) -> Decimal:
    """Return y at `x` on the straight line through two points, beyond them too."""
    (x0, y0), (x1, y1) = first, second
    return y0 + (y1 - y0) * (x - x0) / (x1 - x0)


def interpolate(points: Sequence[Point], x: Decimal) -> Decimal | None:
    """Return y at `x` on a polyline of rising x; None beyond its ends."""
    for index, point in enumerate(points):
        if point[0] == x:
            return point[1]
        if point[0] > x:
            return on_line(points[index - 1], point, x) if index else None
    return None


def first_crossing(points: Sequence[Point], level: Decimal) -> Decimal | None:
    """Return the x at which a polyline first rises to `level`.

    That is its first x if it starts there or above, and None if it never does.
    """
    if points and settle(points[0][1]) >= level:
        return points[0][0]
    for (x0, y0), (x1, y1) in pairwise(points):
        if settle(y1) >= level:
            return on_line((y0, x0), (y1, x1), level)
    return None


def fit_line(points: Sequence[Point]) -> tuple[Decimal, Decimal] | None:
    """Return the least-squares (intercept, slope) of y on x; None without two different x."""
    if len({x for x, _y in points}) < 2:
        return None
    mean_x, mean_y = mean(x for x, _y in points), mean(y for _x, y in points)
    slope = mean((x - mean_x) * (y - mean_y) for x, y in points) / mean((x - mean_x) ** 2 for x, _y in points)
    return mean_y - slope * mean_x, slope
