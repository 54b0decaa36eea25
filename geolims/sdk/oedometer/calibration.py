"""The elastic deformation r(p) of each specimen's apparatus."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise

from ..curves import Point, interpolate, on_line
from ..results import Result
from ..slips import Correction, Limits, around, decimal_places, only_meaning, possible_meanings, report
from ..text import Text, Translator
from .journal import CalibrationPoint
from .steps import Step, trimmed

_ = Translator(__name__)

_DIVISION_MM = Decimal("0.01")
_LEAST_LEAP_MM = Decimal("0.1")
_TIMES_THE_SLOPE = 4


def read_calibration(result: Result, rows: Sequence[CalibrationPoint], specimen: str) -> list[Point] | None:
    """Return a specimen's calibration as a polyline from (0, 0).

    None without a table; empty, with an error, when the table contradicts itself.
    """
    own = [(row.pressure_kpa, index, row) for index, row in enumerate(rows) if row.specimen == specimen]
    points = {Decimal(0): Decimal(0)}
    for pressure, index, row in sorted(own):
        if points.setdefault(trimmed(pressure), row.deformation_mm) != row.deformation_mm:
            message = _(
                "Specimen {id}: the calibration has two deformations at {p} kPa (at 0 kPa it is always 0).",
                id=specimen,
                p=trimmed(pressure),
            )
            result.error("conflicting_calibration", message, field=f"calibration.{index}.deformation_mm")
            return []
    rows_by_pressure = {trimmed(pressure): index for pressure, index, _row in own}
    _check_order(result, list(points.items()), rows_by_pressure, specimen)
    return list(points.items()) if own else None


def _check_order(result: Result, points: Sequence[Point], rows: dict[Decimal, int], specimen: str) -> None:
    """Warn of the first place where the deformation falls as the pressure rises, or of a leap at the table's end."""
    falls = (place for place in range(2, len(points)) if points[place - 1][1] - points[place][1] > _DIVISION_MM)
    place = next(falls, None)
    if place is not None:
        stray = min((place, place - 1), key=lambda each: _roughness([*points[:each], *points[each + 1 :]]))
        advice = _("It cannot fall as the pressure rises.")
    elif _ends_in_a_leap(points):
        place = stray = len(points) - 1
        advice = _("That is far steeper than the rest of the table.")
    else:
        return
    figures = _(
        "Specimen {id}: the deformation of the apparatus is {first} mm at {low} kPa and {second} mm at {high} kPa.",
        id=specimen,
        low=points[place - 1][0],
        first=points[place - 1][1],
        high=points[place][0],
        second=points[place][1],
    )
    row = f"calibration.{rows[points[stray][0]]}"
    message, correction = Text.join(" ", (figures, advice)), _correction(points, stray, row)
    report(result, "calibration_order", message, field=f"{row}.deformation_mm", correction=correction)


def _correction(points: Sequence[Point], stray: int, row: str) -> Correction | None:
    """Return the one slip, in its deformation or its pressure, that puts a point on the line of the others."""
    pressure, deformation = points[stray]
    others = [*points[:stray], *points[stray + 1 :]]

    def limits_at(p: Decimal) -> Limits:
        expected = interpolate(others, p)
        if expected is None:
            expected = on_line(others[-2], others[-1], p)
        return around(expected, _DIVISION_MM + abs(expected) / 10)

    places = max(2, *(decimal_places(other) for _p, other in others))
    found = [only_meaning(f"{row}.deformation_mm", deformation, limits_at(pressure), places=places)]
    for meant in possible_meanings(pressure):
        low, high = limits_at(meant)
        if low <= deformation <= high and meant not in dict(others):
            found.append(Correction(f"{row}.pressure_kpa", pressure, meant))
    corrections = [correction for correction in found if correction]
    return corrections[0] if len(corrections) == 1 else None


def _slopes(points: Sequence[Point]) -> list[Decimal]:
    return [(later[1] - earlier[1]) / (later[0] - earlier[0]) for earlier, later in pairwise(points)]


def _roughness(points: Sequence[Point]) -> Decimal:
    return sum((abs(later - earlier) for earlier, later in pairwise(_slopes(points))), Decimal(0))


def _ends_in_a_leap(points: Sequence[Point]) -> bool:
    if len(points) < 3 or points[-1][1] - points[-2][1] <= _LEAST_LEAP_MM:
        return False
    *earlier, last = _slopes(points)
    return last > _TIMES_THE_SLOPE * max(earlier)


def check_coverage(
    result: Result, points: Sequence[Point] | None, steps: Sequence[Step], path: str, clause: str
) -> None:
    beyond = next((step for step in steps if step.correction_mm is None), None)
    if points is None and steps:
        message = _(
            "Specimen {id}: there is no calibration, so the deformation of the apparatus is taken as 0.",
            id=steps[0].specimen,
        )
        result.warn("no_calibration", message, clause=clause, field=f"{path}.apparatus")
    elif points and beyond:
        message = beyond.says(_("the calibration ends at {limit} kPa.", limit=points[-1][0]))
        result.error("calibration_out_of_range", message, clause=clause, field=f"{beyond.path}.pressure_kpa")
