"""An axis laid out on paper: its range, its ticks and its length."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from geolims.sdk import Axis
from geolims.sdk.text import display

_SHORTEST_MM = 30
_LARGEST_POWER = 100
_ROUND_WITHIN_DECADE = tuple(map(Decimal, ("1", "1.5", "2", "3", "4", "5", "6", "8")))
_LEAST_MM_A_DECADE = 45  # 5 and 6 are then a line of text apart
_WIDEST_PART_IN_DECADES = Decimal("1.5")


@dataclass(frozen=True)
class Scale:
    """The range, length and ticks of one axis. On a log axis, `low`, `high` and `mm_per_unit` are in decades."""

    axis: Axis
    low: Decimal
    high: Decimal
    length: float
    ticks: Sequence[Decimal]
    minor_ticks: Sequence[Decimal] = ()
    mm_per_unit: Decimal | None = None

    def offset(self, value: Decimal) -> float:
        """Return a value's distance in millimetres from the left end, or from the bottom."""
        position = Decimal(math.log10(value)) if self.axis.log else value
        share = float((position - self.low) / (self.high - self.low))
        return self.length * (1 - share if self.axis.reverse else share)

    def labels(self, language: str) -> list[str]:
        plain = [display(tick.normalize() if self.axis.log or not tick else tick, language) for tick in self.ticks]
        if max(map(len, plain)) <= 9:
            return plain
        return [_with_exponent(tick, language) for tick in self.ticks]


def can_show(axis: Axis, value: Decimal | None) -> bool:
    if value is None or not Decimal(value).is_finite() or abs(Decimal(value).adjusted()) > _LARGEST_POWER:
        return False
    return value > 0 or not axis.log


def fit_scale(axis: Axis, values: Sequence[Decimal], *, room: float, usual: float, spacing: int) -> Scale:
    """Lay out an axis that covers `values`, with ticks about `spacing` millimetres apart.

    It is at the axis's own scale, halved until it is within `room`; without one, it is `usual` long.
    """
    reached = [Decimal(value) for value in (*values, *axis.include) if can_show(axis, value)]
    low, high = _extent(reached, axis.log)
    per_unit = axis.mm_per_unit if axis.mm_per_unit and axis.mm_per_unit > 0 else None
    if per_unit is None:
        part = _part_of_decades(axis, reached, usual) if axis.log else None
        if part:
            return part
        step = _tick_step((high - low) / max(2, int(usual / spacing)), axis.log)
        return _scale(axis, *_round_outward(low, high, step), step, usual)
    if len(set(reached)) < 2 and not axis.log:  # the range is made up, so it must not be what shrinks the scale
        low = high = reached[0] if reached else Decimal(0)
    while True:
        step = _tick_step(spacing / per_unit, axis.log)
        start, end = _round_outward(low, high, step)
        while (end - start) * per_unit < _SHORTEST_MM:
            end += step
        length = float((end - start) * per_unit)
        if length <= max(room, 6 * spacing):
            return _scale(axis, start, end, step, length, per_unit)
        per_unit /= 2


def _part_of_decades(axis: Axis, values: Sequence[Decimal], length: float) -> Scale | None:
    """Lay out a log axis between the round values just beyond its data. None if they lie too far apart."""
    if not values:
        return None
    low, high = min(values), max(values)
    powers = range(low.adjusted() - 1, high.adjusted() + 2)
    rounds = [digit.scaleb(power) for power in powers for digit in _ROUND_WITHIN_DECADE]
    ticks = rounds[bisect_left(rounds, low) - 1 : bisect_right(rounds, high) + 1]
    start, end = ticks[0].log10(), ticks[-1].log10()
    if end - start > _WIDEST_PART_IN_DECADES or length / float(end - start) < _LEAST_MM_A_DECADE:
        return None
    minor = [
        tick for tick in _minor_ticks([Decimal(1).scaleb(power) for power in powers]) if ticks[0] < tick < ticks[-1]
    ]
    return Scale(axis, start, end, length, ticks, minor)


def _extent(values: Sequence[Decimal], log: bool) -> tuple[Decimal, Decimal]:
    if not values:
        return Decimal(0), Decimal(1)
    low, high = min(values), max(values)
    if log:
        first = low.adjusted()
        return Decimal(first), Decimal(max(first + 1, math.ceil(high.log10())))
    if high - low <= abs(high) * Decimal("1e-9"):
        margin = abs(high) / 10
        return (low - margin, high + margin) if margin else (Decimal(0), Decimal(1))
    return low, high


def _tick_step(least: Decimal, log: bool) -> Decimal:
    """Round a step up to 1, 2 or 5 times a power of ten, or to whole decades on a log axis."""
    if log:
        return Decimal(math.ceil(least))
    steps = (Decimal(digit).scaleb(least.adjusted()).normalize() for digit in (1, 2, 5, 10))
    return next(step for step in steps if step >= least)


def _round_outward(low: Decimal, high: Decimal, step: Decimal) -> tuple[Decimal, Decimal]:
    return math.floor(low / step) * step, math.ceil(high / step) * step


def _scale(
    axis: Axis, low: Decimal, high: Decimal, step: Decimal, length: float, per_unit: Decimal | None = None
) -> Scale:
    ticks = [low + step * index for index in range(int((high - low) / step) + 1)]
    if not axis.log:
        return Scale(axis, low, high, length, ticks, (), per_unit)
    decades = [Decimal(1).scaleb(int(tick)) for tick in ticks]
    return Scale(axis, low, high, length, decades, list(_minor_ticks(decades)) if step == 1 else (), per_unit)


def _minor_ticks(decades: Sequence[Decimal]) -> Iterator[Decimal]:
    return (decade * digit for decade in decades[:-1] for digit in range(2, 10))


def _with_exponent(value: Decimal, language: str) -> str:
    if not value:
        return "0"
    power = value.adjusted()
    return f"{display(value.scaleb(-power).normalize(), language)}e{display(Decimal(power), language)}"
