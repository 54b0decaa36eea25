"""Each property is the mean of its parallel determinations."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from geolims.sdk import Bands, Quantity, Result, Text, Translator, mean, properties
from geolims.sdk.properties import SoilType

from . import formulas
from .determinations import of_pycnometer, of_ring, of_tin
from .journal import PhysicalJournal

_ = Translator(__name__)

NON_PLASTIC = Quantity.phrase("non_plastic", _("Non-plastic"))
ANNEX = "А"


@dataclass(frozen=True)
class Property:
    quantity: Quantity
    table: str
    vessel: str  # the column with the number of the tin, ring or pycnometer
    determine: Callable[[Any, str, Result], Decimal | None]
    tolerance: Bands[Decimal]


def calculate(journal: PhysicalJournal) -> Result:
    result = Result()
    for each in _properties(journal):
        _report(each, getattr(journal, each.table), result)
    _report_plasticity(journal, result)
    return result


def _properties(journal: PhysicalJournal) -> list[Property]:
    """Return the properties that the method measures, each with its table and tolerance.

    A soil that is not known to be sand gets the stricter tolerance for density.
    """
    is_sand = journal.soil_type == SoilType.SAND or (journal.soil_type is None and journal.non_plastic)
    density = formulas.SAND_DENSITY_TOLERANCE if is_sand else formulas.CLAYEY_DENSITY_TOLERANCE
    particles = formulas.PARTICLE_DENSITY_TOLERANCE
    return [
        Property(properties.WATER_CONTENT, "moisture", "tin", of_tin, formulas.MOISTURE_TOLERANCE),
        Property(properties.LIQUID_LIMIT, "liquid_limit", "tin", of_tin, formulas.LIQUID_LIMIT_TOLERANCE),
        Property(properties.PLASTIC_LIMIT, "plastic_limit", "tin", of_tin, formulas.PLASTIC_LIMIT_TOLERANCE),
        Property(properties.DENSITY, "rings", "ring", of_ring, density),
        Property(properties.PARTICLE_DENSITY, "pycnometers", "pycnometer", of_pycnometer, particles),
    ]


def _report(measured: Property, rows: Sequence[Any], result: Result) -> None:
    values = [measured.determine(row, f"{measured.table}.{index}", result) for index, row in enumerate(rows)]
    found = [value for value in values if value is not None]
    reported = result.report(measured.quantity, mean(found) if found else None)
    _check_repeats(measured, rows, result)
    if reported is not None:
        result.rely_on(formulas.FORMULAS)
        _check_parallels(measured, found, reported, result)
        _tabulate(measured, rows, values, result)


def _check_parallels(measured: Property, found: Sequence[Decimal], reported: Decimal, result: Result) -> None:
    """Warn of a single determination, or of parallels that differ by more than the tolerance.

    They are compared as they are printed, so that a reader can repeat it.
    """
    quantity = measured.quantity
    spread = quantity.reported(max(found)) - quantity.reported(min(found))
    limit = measured.tolerance(reported)
    if len(found) < 2:
        message = _("{name}: one determination, and at least two are needed.", name=quantity.label)
        result.warn("single_determination", message, field=measured.table)
    elif spread > limit:
        message = _(
            "{name}: the parallels differ by {spread} {unit}, and at most {limit} {unit} is allowed.",
            name=quantity.label,
            spread=spread,
            limit=limit,
            unit=quantity.unit,
        )
        result.warn("parallels_differ", message, clause=ANNEX, field=measured.table)


def _check_repeats(measured: Property, rows: Sequence[Any], result: Result) -> None:
    """Warn of a row that is entered twice: pasted twice, it would pass for a perfect parallel."""
    for index, row in enumerate(rows):
        if getattr(row, measured.vessel) and row in rows[:index]:
            message = _("No. {number} is entered twice with the same masses.", number=getattr(row, measured.vessel))
            result.warn("repeated_row", message, field=f"{measured.table}.{index}.{measured.vessel}")


def _tabulate(measured: Property, rows: Sequence[Any], values: Sequence[Decimal | None], result: Result) -> None:
    model = type(rows[0])
    columns = [
        model.quantity_of(name) for name in model.model_fields if any(getattr(row, name) is not None for row in rows)
    ]
    cells = [[*(getattr(row, each.key) for each in columns), value] for row, value in zip(rows, values, strict=True)]
    title = PhysicalJournal.quantity_of(measured.table).label
    result.tabulate(measured.table, title, [*columns, replace(measured.quantity, key="value")], cells)


def _report_plasticity(journal: PhysicalJournal, result: Result) -> None:
    liquid, plastic = result["liquid_limit_pct"], result["plastic_limit_pct"]
    result.report(NON_PLASTIC, False if journal.non_plastic is None and plastic is not None else journal.non_plastic)
    problem: Text | None = None
    if journal.non_plastic and journal.plastic_limit:
        problem = _("The soil is marked non-plastic, yet it has weighings for the plastic limit.")
    elif liquid is not None and plastic is not None and plastic >= liquid:
        problem = _("The plastic limit, {wp} %, is not below the liquid limit, {wl} %.", wp=plastic, wl=liquid)
    if problem:
        result.error("limits_contradict", problem, field="plastic_limit")
    for table, limit in (("liquid_limit", liquid), ("plastic_limit", plastic)):
        if limit == 0:
            result.error("impossible_masses", _("A plasticity limit cannot be zero."), field=table)
