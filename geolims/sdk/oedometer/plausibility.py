"""Rings and pressures that no oedometer test has."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise
from typing import Any

from .. import units
from ..results import Result
from ..slips import Limits, only_meaning, report
from ..text import Text, Translator
from .journal import OedometerJournal, Specimen
from .steps import Step

_ = Translator(__name__)

_RING_HEIGHT_MM = (10, 100)
_RING_DIAMETER_MM = (35, 320)
_DIAMETER_TO_HEIGHT = (Decimal("1.9"), 8)
_NATURAL_PRESSURE_KPA = (2, 3000)
_LOAD_KPA = (1, 20000)
_KPA_PER_METRE = (3, 25)  # from a light soil under water to a dense one above it
_FILL_KPA = 100
_SEATING_KPA = 25  # a first, light load may be followed by a much greater one
_GREATEST_LOAD_RATIO = 5


def check_range(result: Result, subject: Text, typed: Decimal | None, limits: Limits, unit: Text, path: str) -> bool:
    """Warn `implausible` if a cell is outside the limits, and return whether it is."""
    low, high = limits
    if not typed or low <= typed <= high:
        return False
    message = _(
        "{subject} of {value} {unit} is implausible: {low}–{high} is expected.",
        subject=subject,
        value=typed,
        unit=unit,
        low=low,
        high=high,
    )
    report(result, "implausible", message, field=path, correction=only_meaning(path, typed, limits))
    return True


def check_ring(result: Result, specimen: Specimen, path: str) -> None:
    height, diameter = specimen.ring_height_mm, specimen.ring_diameter_mm
    subject = _("Specimen {id}: a ring diameter", id=specimen.id)
    is_odd = check_range(result, subject, diameter, _RING_DIAMETER_MM, units.MM, f"{path}.ring_diameter_mm")
    low, high = _RING_HEIGHT_MM
    if diameter and not is_odd:
        squat, flat = _DIAMETER_TO_HEIGHT
        low, high = max(low, int(diameter / flat)), min(high, int(diameter / squat))
    subject = _("Specimen {id}: a ring height", id=specimen.id)
    check_range(result, subject, height, (low, high), units.MM, f"{path}.ring_height_mm")


def check_natural_pressure(result: Result, journal: OedometerJournal[Any, Any]) -> None:
    subject, limits = _("A natural pressure"), _NATURAL_PRESSURE_KPA
    if depth := journal.depth_m:
        lightest, heaviest = _KPA_PER_METRE
        subject = _("At a depth of {depth} m, a natural pressure", depth=depth)
        limits = int(lightest * depth), int(heaviest * depth) + _FILL_KPA
    check_range(result, subject, journal.natural_pressure_kpa, limits, units.KPA, "natural_pressure_kpa")


def check_loads(result: Result, steps: Sequence[Step]) -> None:
    """Warn of the first load that no oedometer applies, such as one typed in MPa, or that dwarfs the one before it."""
    for step in steps:
        subject = _("Specimen {id}: a pressure", id=step.specimen)
        if check_range(result, subject, step.pressure_kpa, _LOAD_KPA, units.KPA, f"{step.path}.pressure_kpa"):
            return
    for earlier, step in pairwise(step for step in steps if not step.branch):
        before, path = earlier.pressure_kpa, f"{step.path}.pressure_kpa"
        if before > _SEATING_KPA and step.pressure_kpa >= _GREATEST_LOAD_RATIO * before:
            message = step.says(_("the load before it was only {p} kPa.", p=before))
            correction = only_meaning(path, step.pressure_kpa, (before, 2 * before)) if len(step.timed) <= 1 else None
            report(result, "implausible", message, field=path, correction=correction)
            return
