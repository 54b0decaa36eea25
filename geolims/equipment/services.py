"""Changing the equipment register."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.db import transaction

from .models import Calibration, CalibrationPoint


@transaction.atomic
def replace_points(calibration: Calibration, points: Sequence[Mapping[str, Any]]) -> None:
    calibration.points.all().delete()
    CalibrationPoint.objects.bulk_create(CalibrationPoint(calibration=calibration, **point) for point in points)
