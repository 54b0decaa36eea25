"""A grading curve as the fractions that a summary sheet shows."""

from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise

from geolims.lab.language import localised
from geolims.sdk.grading import GradingCurve, GradingError
from geolims.sdk.numbers import round_to
from geolims.sdk.results import Table

SIZES_MM = tuple(map(Decimal, ("10", "5", "2", "1", "0.5", "0.25", "0.1", "0.05", "0.01", "0.002")))
_STEP = "0.1"


@dataclass(frozen=True)
class Fraction:
    """The share of a soil between two sizes. A missing bound is open: all that is coarser, or finer, than the other."""

    upper_mm: Decimal | None
    lower_mm: Decimal | None
    share_pct: Decimal
    is_interpolated: bool

    @property
    def label(self) -> str:
        if self.upper_mm is None:
            return f"> {localised(self.lower_mm)}"
        return (
            f"{localised(self.upper_mm)}–{localised(self.lower_mm)}"
            if self.lower_mm
            else f"< {localised(self.upper_mm)}"
        )

    @property
    def place(self) -> tuple[float, ...]:
        """The key that sorts fractions from coarse to fine, with the open ones at the ends."""
        if self.upper_mm is None:
            return 0, -float(self.lower_mm or 0)
        return 1 if self.lower_mm else 2, -float(self.upper_mm)


def fractions_of(grading: Table) -> list[Fraction]:
    """Split a grading into fractions that add up to 100 %.

    Nothing is extrapolated: what lies beyond the curve is one open fraction.
    """
    points = [(row["size_mm"], row["passing_pct"]) for row in grading.rows]
    if not points:
        return []
    try:
        curve = GradingCurve(points)
    except GradingError:
        return []
    known = [(size, round_to(finer, _STEP)) for size in SIZES_MM if (finer := curve.passing(size)) is not None]
    if not known:
        return []
    sieved = {size for size, _finer in points}
    between = {size for size, finer in known if size not in sieved and 0 < finer < 100}
    bounds: list[tuple[Decimal | None, Decimal]] = [(None, Decimal(100)), *known, (None, Decimal(0))]
    return [
        Fraction(upper, lower, above - below, not between.isdisjoint((upper, lower)))
        for (upper, above), (lower, below) in pairwise(bounds)
    ]
