from collections.abc import Collection, Iterable, Mapping
from datetime import date
from typing import Any

from django.db.models import prefetch_related_objects

from geolims.sdk.cells import dump_cell

from .models import Apparatus, Calibration
from .numbers import Named, find_items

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


def equipment_on(
    day: date, wanted: Collection[Named], linked: Iterable[Mapping[str, Any]] = ()
) -> list[dict[str, Any]]:
    """Describe each (kind, number) that is in the register, as stored JSON, with its calibration as of `day`.

    `number` is as the journal has it; where the register's differs, that is `registered_as`. For `linked`, see
    `find_items`.
    """
    if not wanted:
        return []
    found = find_items(wanted, linked)
    prefetch_related_objects(list(found.values()), "calibrations__points")
    return [_describe(found[kind, number], number, day) for kind, number in sorted(found)]


def _describe(apparatus: Apparatus, typed_number: str, day: date) -> dict[str, Any]:
    facts = {"id": apparatus.pk, **{name: dump_cell(getattr(apparatus, name)) for name in _DESCRIBED}}
    if typed_number != apparatus.number:
        facts |= {"number": typed_number, "registered_as": apparatus.number}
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
