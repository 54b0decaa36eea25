"""Changing the equipment register."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from geolims.lab.language import localised

from .models import Calibration, CalibrationPoint


def check_points(points: Sequence[Mapping[str, Any]]) -> None:
    """Refuse a calibration table in which the deformation falls as the pressure rises."""
    ordered = sorted((Decimal(point["pressure_kpa"]), Decimal(point["deformation_mm"])) for point in points)
    for (low_kpa, low_mm), (high_kpa, high_mm) in pairwise(ordered):
        if high_mm < low_mm:
            message = _(
                "The deformation falls from %(low_mm)s mm at %(low_kpa)s kPa to %(high_mm)s mm at %(high_kpa)s kPa. "
                "It can only grow with the pressure: check these two rows."
            )
            figures = {"low_kpa": low_kpa, "low_mm": low_mm, "high_kpa": high_kpa, "high_mm": high_mm}
            raise ValidationError(message % {name: localised(figure) for name, figure in figures.items()})


@transaction.atomic
def replace_points(calibration: Calibration, points: Sequence[Mapping[str, Any]]) -> None:
    check_points(points)
    calibration.points.all().delete()
    CalibrationPoint.objects.bulk_create(CalibrationPoint(calibration=calibration, **point) for point in points)
