"""Finding the load step that is off its face's line. Floats will do here: nothing in this file reaches a result."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from math import sqrt
from statistics import median

from ..journal import Load
from ..steps import Loading

_STEPS_FOR_A_LINE = range(4, 21)  # each is left out in turn, which is too slow for more
_READING_MM, _SCATTER_SHARE = 0.1, 0.03  # the ordinary error of a depth is their sum
_ERRORS_ALLOWED = 3.0
_ROUGH_FACTOR = 2.0


@dataclass(frozen=True)
class Trend:
    """The depths that some steps lead one to expect: h² = mean_square + slope·(P − mean_load), in mm² and kg.

    The two variances are those of `mean_square` and `slope`. `scatter` is the steps' own, in ordinary errors.
    """

    mean_load: float
    mean_square: float
    slope: float
    mean_variance: float = 0
    slope_variance: float = 0
    scatter: float = 0

    def depth_at(self, load_kg: Decimal) -> float:
        return sqrt(max(self.mean_square + self.slope * (float(load_kg) - self.mean_load), 0))

    def misfit(self, load_kg: Decimal, depth_mm: Decimal) -> float:
        """Return how far a step is from the trend. Above 1 it is a stray."""
        depth, expected = float(depth_mm), self.depth_at(load_kg)
        trend_variance = self.mean_variance + self.slope_variance * (float(load_kg) - self.mean_load) ** 2
        error = sqrt(_error_of_square(expected) ** 2 + trend_variance)
        return abs(depth**2 - expected**2) / (_ERRORS_ALLOWED * error * max(self.scatter, 1))


class RoughTrend(Trend):
    """A line through the origin. It knows neither P0 nor how the faces differ, so it allows much."""

    def misfit(self, load_kg: Decimal, depth_mm: Decimal) -> float:
        depth, expected = float(depth_mm), self.depth_at(load_kg)
        return abs(depth - expected) / (min(depth, expected) * (_ROUGH_FACTOR - 1) + _READING_MM)


def stray_step(loading: Loading, faces: Sequence[Loading]) -> tuple[int, Trend] | None:
    """Return the place among a face's steps of the one that is far from the rest, and the trend of the rest."""
    suspect = _worst_for_the_line(loading.steps) or _worst_for_the_median(loading.steps, faces)
    if suspect is None:
        return None
    place, trend = suspect
    step = loading.steps[place]
    return suspect if trend.misfit(step.load_kg, step.depth_mm) > 1 else None


def _worst_for_the_line(steps: Sequence[Load]) -> tuple[int, Trend] | None:
    """Pick the step without which the others lie best on a rising line."""
    if len(steps) not in _STEPS_FOR_A_LINE:
        return None
    points = [(float(step.load_kg), float(step.depth_mm)) for step in steps]
    trends = {place: _fit([*points[:place], *points[place + 1 :]]) for place in range(len(points))}
    rising = [(place, trend) for place, trend in trends.items() if trend and trend.slope > 0]
    return min(rising, key=lambda suspect: suspect[1].scatter, default=None)


def _worst_for_the_median(steps: Sequence[Load], faces: Sequence[Loading]) -> tuple[int, Trend] | None:
    """Pick the step whose h²/P is farthest from the median: of both faces, if its own has under three steps."""
    parallels = steps if len(steps) >= 3 else [step for loading in faces for step in loading.steps]
    if len(parallels) < 3:
        return None
    trend = RoughTrend(0, 0, float(median(step.depth_mm**2 / step.load_kg for step in parallels)))
    misfits = [trend.misfit(step.load_kg, step.depth_mm) for step in steps]
    return misfits.index(max(misfits)), trend


def _error_of_square(depth: float) -> float:
    return (depth + _READING_MM + _SCATTER_SHARE * depth) ** 2 - depth**2


def _fit(points: Sequence[tuple[float, float]]) -> Trend | None:
    """Fit h² on P to (P, h) points, each weighted by its precision, or the deep steps would drown the first."""
    weighted = [(load, depth**2, _error_of_square(depth) ** -2) for load, depth in points]
    total = sum(weight for _load, _square, weight in weighted)
    mean_load = sum(weight * load for load, _square, weight in weighted) / total
    mean_square = sum(weight * square for _load, square, weight in weighted) / total
    centred = [(load - mean_load, square - mean_square, weight) for load, square, weight in weighted]
    spread = sum(weight * load**2 for load, _square, weight in centred)
    if not spread or len({load for load, _depth in points}) < 2:
        return None
    slope = sum(weight * load * square for load, square, weight in centred) / spread
    residual = sum(weight * (square - slope * load) ** 2 for load, square, weight in centred)
    return Trend(mean_load, mean_square, slope, 1 / total, 1 / spread, sqrt(residual / (len(points) - 2)))
