"""Noticing a slip of the hand or eye from what a journal says twice, and saying what was probably meant.

These rules are ours, not a standard's. None changes or drops a reading.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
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

Limits = tuple[Decimal | int, Decimal | int]
Misfit = Callable[[str, Decimal], Decimal | None]


class Correction(NamedTuple):
    """The cell at `field` holds `typed`, and `likely` was probably meant."""

    field: str
    typed: Decimal
    likely: Decimal


class Stray(NamedTuple):
    """The item at `place` is far from `expected`, which the other items give."""

    place: int
    expected: Decimal


def decimal_places(number: Decimal) -> int:
    """Count the digits after the point, less the zeros at the end."""
    return len(f"{number.normalize():f}".partition(".")[2])


def around(expected: Decimal, tolerance: Decimal) -> Limits:
    return expected - tolerance, expected + tolerance


def possible_meanings(
    typed: Decimal, *, offsets: Iterable[Decimal | int] = (), places: int | None = None
) -> list[Decimal]:
    """Return the numbers that one slip would turn into `typed`, the commonest slips first.

    They are: a decimal point moved by a place or two, two neighbouring digits swapped, and each of `offsets` added.
    `places` is how finely the instrument reads: with 1, 0.85 may have been 8.5, but not 8.05.
    """
    tenfold, tenth, *hundreds = (_point_moved(typed, shift) for shift in (1, -1, 2, -2))
    others = [tenth, *(typed + offset for offset in offsets), *_with_digits_swapped(typed), *hundreds]
    readable = [meaning for meaning in others if places is None or decimal_places(meaning) <= places]
    return [meaning for meaning in dict.fromkeys([tenfold, *readable]) if meaning != typed]


def only_meaning(
    path: str, typed: Decimal, limits: Limits, *, offsets: Iterable[Decimal | int] = (), places: int = 2
) -> Correction | None:
    """Return the correction of a cell, if exactly one of its possible meanings is within the limits."""
    low, high = limits
    fitting = [each for each in possible_meanings(typed, offsets=offsets, places=places) if low <= each <= high]
    return Correction(path, typed, fitting[0]) if len(fitting) == 1 else None


def in_percent(path: str, fraction: Decimal) -> Correction:
    """Return the correction of a cell that holds a fraction where a percentage belongs."""
    return Correction(path, fraction, _point_moved(fraction, 2))


def rank_corrections(cells: Mapping[str, Decimal | None], misfit: Misfit) -> list[tuple[Decimal, Correction]]:
    """Return each slip in `cells`, by path, with the misfit that is left once it is undone.

    `misfit(path, value)` says how large the disagreement would be with that value in that cell, or None if the value
    will not do.
    """
    ranked = []
    for path, typed in cells.items():
        if typed is None:
            continue
        for meaning in possible_meanings(typed):
            with suppress(ArithmeticError):  # such as a zero that it is divided by
                if (left := misfit(path, meaning)) is not None:
                    ranked.append((abs(left), Correction(path, typed, meaning)))
    return sorted(ranked)


def clear_winner(ranked: Sequence[tuple[Decimal, Correction]], lead: Decimal | int) -> Correction | None:
    """Return the first of the ranked corrections, unless the second comes within `lead` of it."""
    if not ranked or (len(ranked) > 1 and ranked[1][0] - ranked[0][0] < lead):
        return None
    return ranked[0][1]


def best_correction(cells: Mapping[str, Decimal | None], misfit: Misfit, limit: Decimal) -> Correction | None:
    """Find the one slip, in any of `cells`, that brings their misfit within `limit` clearly better than any other."""
    return clear_winner([each for each in rank_corrections(cells, misfit) if each[0] <= limit], limit / 2)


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
    result.findings.append(explained(Finding(level, code, message, clause, field), correction))


def explained(finding: Finding, correction: Correction | None) -> Finding:
    """Return the finding moved to the corrected cell, offering the likely value; with no correction, as it is."""
    if correction is None:
        return finding
    question = _("{typed}: was {likely} meant?", typed=correction.typed, likely=correction.likely)
    message = Text.join(" ", (finding.message, question))
    return replace(finding, message=message, field=correction.field, likely=correction.likely)


def check_saturation(
    result: Result,
    water_content_pct: Decimal | None,
    dry_density: Decimal | None,
    particle_density: Decimal | None,
    *,
    field: str,
    subject: Text | None = None,
    correction: Correction | None = None,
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
    report(
        result, "oversaturated", Text.join(". ", filter(None, (subject, message))), field=field, correction=correction
    )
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
        report(result, "implausible", message, field=path, correction=in_percent(path, typed))
    return True


def _point_moved(number: Decimal, places: int) -> Decimal:
    return Decimal(f"{number.scaleb(places):f}")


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
