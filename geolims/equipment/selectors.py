from collections.abc import Collection
from datetime import date
from typing import Any

from geolims.sdk.cells import dump_cell

from .models import Apparatus, Calibration

_DESCRIBED = (
    "kind",
    "number",
    "model",
    "serial_number",
    "lever_ratio",
    "mass_g",
    "volume_cm3",
    "height_mm",
    "diameter_mm",
)


def equipment_on(day: date, wanted: Collection[tuple[str, str]]) -> list[dict[str, Any]]:
    """Describe each (kind, number) that is in the register, as stored JSON, with its calibration as of `day`."""
    if not wanted:
        return []
    found = Apparatus.objects.filter(number__in={number for _kind, number in wanted})
    return [
        _describe(apparatus, day)
        for apparatus in found.prefetch_related("calibrations__points")
        if (apparatus.kind, apparatus.number) in wanted
    ]


def _describe(apparatus: Apparatus, day: date) -> dict[str, Any]:
    facts = {"id": apparatus.pk, **{name: dump_cell(getattr(apparatus, name)) for name in _DESCRIBED}}
    calibration = next((each for each in apparatus.calibrations.all() if each.calibrated_on <= day), None)
    if calibration:
        facts |= _describe_calibration(calibration)
    return {name: value for name, value in facts.items() if value not in (None, "")}


def _describe_calibration(calibration: Calibration) -> dict[str, Any]:
    return {
        "calibrated_on": calibration.calibrated_on.isoformat(),
        "valid_until": calibration.valid_until.isoformat(),
        "certificate": calibration.certificate,
        "points": [
            {"pressure_kpa": dump_cell(point.pressure_kpa), "deformation_mm": dump_cell(point.deformation_mm)}
            for point in calibration.points.all()
        ],
    }
