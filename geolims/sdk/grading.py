"""The grading curve: the percentage finer than each size, linear in lg d between the sieves."""

import math
from collections.abc import Iterable, Sequence
from decimal import Context, Decimal
from itertools import pairwise

from . import units
from .curves import Point
from .figures import Axis, Figure, Mark, Series
from .numbers import InputError
from .quantities import Quantity
from .text import Text, Translator

__all__ = ["GradingCurve", "GradingError"]

_ = Translator(__name__)

UNIFORMITY_COEFFICIENT = Quantity.number(
    "uniformity_coefficient", _("Uniformity coefficient"), symbol="C_u", step="0.1"
)

_WHOLE = Decimal(100)
# Decimal logarithms and powers are some thirty times slower. Twelve digits of a float's are free of its noise.
_from_float = Context(prec=12).create_decimal_from_float


class GradingError(InputError):
    """The error for two points that contradict each other; `row` is the position of one of them, as they were given."""

    def __init__(self, message: Text, row: int) -> None:
        super().__init__(message)
        self.row = row


class GradingCurve:
    """A grading curve, from one or more (size in mm, percent finer) points in any order. Raises `GradingError`.

    Nothing is extrapolated: an answer beyond the curve is None, unless the curve has already reached 0 or 100 %.
    """

    __slots__ = ("points",)

    def __init__(self, points: Iterable[Point]) -> None:
        given = list(points)
        if not given:
            raise ValueError("a grading curve needs a point")
        self.points: Sequence[Point] = sorted(set(given))
        for finer, coarser in pairwise(self.points):
            if finer[0] == coarser[0] or finer[1] > coarser[1]:
                raise GradingError(_contradiction(finer, coarser), given.index(finer))

    def passing(self, size_mm: Decimal) -> Decimal | None:
        """Return the percentage that is finer than a size."""
        for index, (size, passing) in enumerate(self.points):
            if size == size_mm:
                return passing
            if size > size_mm:
                if not index:
                    return None if passing else passing
                finer_size, finer_passing = self.points[index - 1]
                share = _from_float(_lg_ratio(size_mm, finer_size) / _lg_ratio(size, finer_size))
                return finer_passing + (passing - finer_passing) * share
        return _WHOLE if self.points[-1][1] == _WHOLE else None

    def retained(self, size_mm: Decimal) -> Decimal | None:
        """Return the percentage that is coarser than a size."""
        passing = self.passing(size_mm)
        return None if passing is None else _WHOLE - passing

    def size_at(self, passing_pct: Decimal | int) -> Decimal | None:
        """Return dN: the least size that N percent of the soil is finer than."""
        for index, (size, passing) in enumerate(self.points):
            if passing == passing_pct:
                return size
            if passing > passing_pct:
                if not index:
                    return None
                finer_size, finer_passing = self.points[index - 1]
                share = float((passing_pct - finer_passing) / (passing - finer_passing))
                return _from_float(float(finer_size) * 10 ** (share * _lg_ratio(size, finer_size)))
        return None

    def figure(self, marked_pct: Iterable[int] = ()) -> Figure:
        """Draw the curve on a log axis, with each dN of `marked_pct` that it reaches."""
        sizes = {percent: self.size_at(percent) for percent in marked_pct}
        return Figure(
            "grading",
            _("Grading curve"),
            x=Axis(_("Particle size"), units.MM, log=True),
            y=Axis(_("Finer"), units.PERCENT, include=(Decimal(0), _WHOLE)),
            series=[Series(None, self.points)],
            marks=[Mark(Text.plain(f"d_{percent}"), size, Decimal(percent)) for percent, size in sizes.items() if size],
        )


def _lg_ratio(larger: Decimal, smaller: Decimal) -> float:
    """Return lg(larger / smaller), worked out through the difference, which keeps two almost equal sizes apart."""
    return math.log1p((larger - smaller) / smaller) / math.log(10)


def _contradiction(finer: Point, coarser: Point) -> Text:
    if finer[0] == coarser[0]:
        return _(
            "The size {size} mm is given twice, with {first} % and {second} % finer.",
            size=finer[0],
            first=finer[1],
            second=coarser[1],
        )
    return _(
        "{more} % is finer than {small} mm, but only {less} % is finer than {large} mm. "
        "Enter the total that passes each sieve, not the fraction on it.",
        more=finer[1],
        small=finer[0],
        less=coarser[1],
        large=coarser[0],
    )
