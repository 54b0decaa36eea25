"""Noticing a slip of the hand or eye from what a journal says twice, and saying what was probably meant.

These rules are ours, not a standard's. None changes or drops a reading.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from . import phases, properties
from .curves import Point, fit_line
from .findings import Finding, Level
from .results import Result
from .text import Text, Translator

_ = Translator(__name__)

_OVERSATURATED_ABOVE = Decimal("1.05")


class Correction(NamedTuple):
    """The cell at `field` holds `typed`, and `likely` was probably meant."""

    field: str
    typed: Decimal
    likely: Decimal


class Stray(NamedTuple):
    """The item at `place` is far from `expected`, which the other items give."""

    place: int
    expected: Decimal


def possible_meanings(typed: Decimal, *, offsets: Iterable[Decimal | int] = ()) -> list[Decimal]:
    """Return the numbers that one slip would turn into `typed`, the commonest slips first.

    They are: a decimal point moved by a place or two, two neighbouring digits swapped, and each of `offsets` added.
    """
    moved = [Decimal(f"{typed.scaleb(places):f}") for places in (1, -1, 2, -2)]
    meanings = [*moved[:2], *(typed + offset for offset in offsets), *_with_digits_swapped(typed), *moved[2:]]
    return [meaning for meaning in dict.fromkeys(meanings) if meaning != typed]


def likely_value(
    typed: Decimal, expected: Decimal, tolerance: Decimal, *, offsets: Iterable[Decimal | int] = ()
) -> Decimal | None:
    """Return the possible meaning of `typed` that is nearest to `expected`, or None if none is within `tolerance`."""
    near = [each for each in possible_meanings(typed, offsets=offsets) if abs(each - expected) <= tolerance]
    return min(near, key=lambda each: abs(each - expected), default=None)


def best_correction(
    cells: Mapping[str, Decimal | None],
    misfit: Callable[[str, Decimal], Decimal | None],
    limit: Decimal,
    *,
    offsets: Iterable[Decimal | int] = (),
) -> Correction | None:
    """Find the one slip, in any of `cells`, that best explains a disagreement among them.

    `cells` are by path. `misfit(path, value)` says how large the disagreement would be with that value in that cell, or
    None if the value is impossible. Returns None unless some slip brings it within `limit`.
    """
    offsets = list(offsets)
    best: tuple[Decimal, Correction] | None = None
    for path, typed in cells.items():
        if typed is None:
            continue
        for meaning in possible_meanings(typed, offsets=offsets):
            with suppress(ArithmeticError):  # such as a zero that it is divided by
                size = misfit(path, meaning)
                if size is not None and abs(size) <= limit and (best is None or abs(size) < best[0]):
                    best = abs(size), Correction(path, typed, meaning)
    return best[1] if best else None


def odd_one_out(values: Sequence[Decimal], tolerance: Callable[[Decimal], Decimal]) -> Stray | None:
    """Find the one of three or more parallels that is farthest from the median of the others.

    Returns None if it is within `tolerance(median)` of that.
    """
    if len(values) < 3:
        return None
    middle = median(values)
    place = max(range(len(values)), key=lambda each: abs(values[each] - middle))
    expected = median([*values[:place], *values[place + 1 :]])
    return Stray(place, expected) if abs(values[place] - expected) > tolerance(expected) else None


def off_the_line(points: Sequence[Point], tolerance: Callable[[Decimal], Decimal]) -> Stray | None:
    """Find the one of four or more points without which the others lie best on a straight line.

    Returns None if it is within `tolerance(y)` of that line. A fit to all would lean towards the stray point.
    """
    best: tuple[Decimal, Stray] | None = None
    for place in range(len(points) if len(points) >= 4 else 0):
        others = [*points[:place], *points[place + 1 :]]
        if (line := fit_line(others)) is None:
            continue
        intercept, slope = line
        scatter = sum(((y - intercept - slope * x) ** 2 for x, y in others), Decimal(0))
        if best is None or scatter < best[0]:
            best = scatter, Stray(place, intercept + slope * points[place][0])
    if best is None:
        return None
    stray = best[1]
    return stray if abs(points[stray.place][1] - stray.expected) > tolerance(stray.expected) else None


def report(
    result: Result,
    code: str,
    message: Text,
    *,
    field: str,
    correction: Correction | None = None,
    clause: str = "",
    level: Level = Level.WARNING,
) -> None:
    """Add a finding about a slip. With a `correction` it points at that cell instead, and offers the likely value."""
    if correction is None:
        result.findings.append(Finding(level, code, message, clause, field))
        return
    question = _("{typed}: was {likely} meant?", typed=correction.typed, likely=correction.likely)
    asked = Text.join(" ", (message, question))
    result.findings.append(Finding(level, code, asked, clause, correction.field, correction.likely))


def check_saturation(
    result: Result,
    water_content_pct: Decimal | None,
    dry_density: Decimal | None,
    particle_density: Decimal | None,
    *,
    field: str,
    subject: Text | None = None,
) -> bool:
    """Warn `oversaturated` if there is more water than the pores hold, and return whether there is.

    `field` is the water content's cell; `subject` names the specimen, if there are several.
    """
    if water_content_pct is None or not dry_density or not particle_density or dry_density >= particle_density:
        return False
    void_ratio = phases.void_ratio(particle_density, dry_density)
    saturation = properties.SATURATION.reported(phases.saturation(water_content_pct, particle_density, void_ratio))
    if saturation <= _OVERSATURATED_ABOVE:
        return False
    message = _(
        "The degree of saturation {value} is above {limit}: there is more water than the pores can hold. "
        "Check the water content and both densities.",
        value=saturation,
        limit=_OVERSATURATED_ABOVE,
    )
    report(result, "oversaturated", Text.join(". ", filter(None, (subject, message))), field=field)
    return True


def check_percentages(result: Result, cells: Mapping[str, Decimal | None]) -> bool:
    """Warn `implausible` if two or more water contents and limits are all below 1, and return whether they are.

    They are then fractions typed as percent. `cells` are by path.
    """
    given = {path: value for path, value in cells.items() if value}
    if len(given) < 2 or max(given.values()) >= 1:
        return False
    message = _(
        "The water contents and limits ({values}) are all below 1 %. They look like fractions; type them in percent.",
        values=Text.join("; ", given.values()),
    )
    for path, typed in given.items():
        report(result, "implausible", message, field=path, correction=Correction(path, typed, _in_percent(typed)))
    return True


def _in_percent(fraction: Decimal) -> Decimal:
    return Decimal(f"{fraction.scaleb(2):f}")


def _with_digits_swapped(typed: Decimal) -> list[Decimal]:
    """Swap each pair of neighbouring digits. A zero at either end counts too: 10.5 swapped is typed as 1.5."""
    digits = f"{abs(typed):f}"
    swapped = []
    for text in (digits, f"0{digits}", f"{digits}0" if "." in digits else f"{digits}.0"):
        places = [place for place, sign in enumerate(text) if sign.isdigit()]
        for first, second in pairwise(places):
            signs = list(text)
            signs[first], signs[second] = signs[second], signs[first]
            swapped.append(Decimal("".join(signs)).copy_sign(typed))
    return swapped
