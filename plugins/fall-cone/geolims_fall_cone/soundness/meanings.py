"""What a mistyped depth or water content may have been."""

from collections.abc import Callable
from decimal import Decimal

from geolims.sdk import round_to, slips


def possible_readings(typed: Decimal) -> list[Decimal]:
    """Return the possible meanings that could have been read, to 0.1: 0.85 may be 8.5, but not 8.05."""
    return [meant for meant in slips.possible_meanings(typed) if meant in (round_to(meant, "0.1"), typed * 10)]


def only_reading(path: str, typed: Decimal, fits: Callable[[Decimal], bool]) -> slips.Correction | None:
    """Return the correction of a cell, if exactly one of its possible readings fits."""
    fitting = [meant for meant in possible_readings(typed) if fits(meant)]
    return slips.Correction(path, typed, fitting[0]) if len(fitting) == 1 else None
