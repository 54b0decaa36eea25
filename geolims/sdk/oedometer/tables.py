"""The tables that every oedometer result shows: rings, steps and hanger weights."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

from .. import units
from ..quantities import Cell, Quantity
from ..results import Result
from ..text import Translator
from .journal import State
from .runs import Run
from .stabilisation import CriterionFor, stabilisation
from .steps import trimmed

_ = Translator(__name__)

_GRAVITY = Decimal("9.80665")

SPECIMEN = Quantity.phrase("specimen", _("Specimen"))
PRESSURE = Quantity.number("pressure_kpa", _("Pressure"), symbol="p", unit=units.KPA)
STRAIN = Quantity.number("strain", _("Strain"), symbol="ε", unit=units.FRACTION, step="0.001")
_RING_COLUMNS = (
    Quantity.number("ring_height_mm", _("Ring height"), symbol="h", unit=units.MM),
    Quantity.number("ring_diameter_mm", _("Ring diameter"), symbol="d", unit=units.MM),
    Quantity.number("ring_volume_cm3", _("Ring volume"), symbol="V", unit=units.CM3, step="0.1"),
)
_STEP_COLUMNS = (
    SPECIMEN,
    Quantity.category("state", _("State"), State),
    PRESSURE,
    Quantity.number("elapsed_min", _("Time"), symbol="t", unit=units.MINUTE),
    Quantity.number("dial_mean_mm", _("Mean by the dials"), unit=units.MM, step="0.001"),
    Quantity.number("correction_mm", _("Deformation of the apparatus"), symbol="r", unit=units.MM, step="0.001"),
    Quantity.number("compression_mm", _("Compression"), symbol="Δh", unit=units.MM, step="0.01"),
    STRAIN,
    Quantity.phrase("stabilised", _("Stabilised")),
)
_HANGER_COLUMNS = (
    SPECIMEN,
    PRESSURE,
    Quantity.number("added_kg", _("Add"), unit=units.KG, step="0.01"),
    Quantity.number("total_kg", _("On the hanger"), unit=units.KG, step="0.01"),
)


def hanger_mass(pressure_kpa: Decimal, area_cm2: Decimal, lever_ratio: Decimal) -> Decimal:
    """Mass on the hanger, in kg, for a balanced lever: m = p·A / (g·n)."""
    return pressure_kpa * area_cm2 / 10 / (_GRAVITY * lever_ratio)


def tabulate_rings(result: Result, runs: Sequence[Run[Any]]) -> None:
    specimens = [run.specimen for run in runs]
    rows = [
        (specimen.id, specimen.ring_height_mm, specimen.ring_diameter_mm, specimen.volume_cm3) for specimen in specimens
    ]
    if any(specimen.ring_height_mm or specimen.ring_diameter_mm for specimen in specimens):
        result.tabulate("rings", _("Rings"), (SPECIMEN, *_RING_COLUMNS), rows, in_protocol=False)


def tabulate_steps(
    result: Result, runs: Sequence[Run[Any]], criterion_for: CriterionFor, *, over_ring_height: bool = False
) -> None:
    """Add the table of deformations, one row a step.

    Strain is over h0, unless the standard takes it over the ring height.
    """

    def rows(run: Run[Any]) -> Iterator[Sequence[Cell]]:
        height = run.specimen.ring_height_mm if over_ring_height else run.reference_height_mm
        for step in run.steps:
            criterion = None if step.void else criterion_for(run, step)
            found = stabilisation(step, criterion) if criterion else None
            elapsed, compression = step.last.elapsed_min, step.compression_mm
            yield (
                step.specimen,
                step.state,
                step.pressure_kpa,
                None if elapsed is None else trimmed(elapsed),
                None if step.void else step.dials.travel(step.last),
                step.correction_mm,
                compression,
                compression / height if height and compression is not None else None,
                found.stable if found else None,
            )

    if table := [row for run in runs for row in rows(run)]:
        result.tabulate("steps", _("Deformation by step"), _STEP_COLUMNS, table, in_protocol=False)


def tabulate_hanger(result: Result, runs: Sequence[Run[Any]], pressures: Sequence[Decimal]) -> None:
    """Add the table of hanger weights, a bench aid, for the specimens whose ring diameter and lever ratio are known.

    Specimens that are alike in both share their rows.
    """
    alike: dict[tuple[Decimal, Decimal], list[str]] = {}
    for run in runs:
        if run.specimen.area_cm2 and run.specimen.lever_ratio:
            alike.setdefault((run.specimen.area_cm2, run.specimen.lever_ratio), []).append(run.specimen.id)
    rows = [
        (", ".join(ids), pressure, hanger_mass(pressure - before, *lever), hanger_mass(pressure, *lever))
        for lever, ids in alike.items()
        for before, pressure in zip([Decimal(0), *pressures], pressures, strict=False)
    ]
    if rows:
        remark = _("For a balanced lever; the weight of the stamp and frame is not deducted.")
        result.tabulate("hanger", _("Hanger weights"), _HANGER_COLUMNS, rows, remark=remark, in_protocol=False)
