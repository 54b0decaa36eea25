"""Offering a likely value only where a single slip, and no other, explains a cell."""

from collections.abc import Iterable
from decimal import Decimal

from ..slips import Correction, possible_meanings

Limits = tuple[Decimal | int, Decimal | int]


def only_meaning(
    path: str, typed: Decimal, limits: Limits, *, offsets: Iterable[Decimal] = (), places: int = 2
) -> Correction | None:
    """Return the correction of a cell if exactly one slip brings it within the limits.

    A number with more decimal places than the instrument gives, `places`, was never meant.
    """
    low, high = limits
    fitting = [
        meaning
        for meaning in possible_meanings(typed, offsets=offsets)
        if low <= meaning <= high and decimal_places(meaning) <= places
    ]
    return Correction(path, typed, fitting[0]) if len(fitting) == 1 else None


def around(expected: Decimal, tolerance: Decimal) -> Limits:
    return expected - tolerance, expected + tolerance


def decimal_places(number: Decimal) -> int:
    return len(f"{number.normalize():f}".partition(".")[2])
