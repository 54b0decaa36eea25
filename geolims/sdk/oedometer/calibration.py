"""The elastic deformation r(p) of each specimen's apparatus."""

from collections.abc import Sequence
from decimal import Decimal

from ..curves import Point
from ..results import Result
from ..text import Translator
from .journal import CalibrationPoint
from .steps import Step, trimmed

_ = Translator(__name__)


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
    return list(points.items()) if own else None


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
