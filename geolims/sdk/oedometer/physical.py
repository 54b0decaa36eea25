"""Each specimen's physical properties, before and after the test."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from .. import phases, properties
from ..quantities import Cell
from ..results import Result
from ..text import Text, Translator
from .balances import check_specimens
from .conditions import Condition, dry_density_or_sample
from .journal import OedometerJournal, Specimen
from .runs import Run
from .tables import SPECIMEN

_ = Translator(__name__)

_DENSITY_RANGE = (Decimal("0.01"), Decimal(6))
_COLUMNS = (
    SPECIMEN,
    properties.WATER_CONTENT,
    properties.PLASTIC_LIMIT,
    properties.LIQUID_LIMIT,
    properties.PLASTICITY_INDEX,
    properties.LIQUIDITY_INDEX,
    properties.PARTICLE_DENSITY,
    properties.DENSITY,
    properties.DRY_DENSITY,
    properties.VOID_RATIO,
    properties.SATURATION,
)


def initial_condition(result: Result, run: Run[Any], water_content_pct: Decimal | None) -> Condition:
    """Return the condition of a specimen as it was cut, at that water content.

    A typed dry density is preferred to the weighed one.
    """
    typed = run.specimen.dry_density_g_cm3
    weighed = _dry_density(result, run, "ring_with_soil_g", run.specimen.volume_cm3, water_content_pct)
    rounded = properties.DRY_DENSITY.reported
    if typed and weighed and abs(rounded(typed) - rounded(weighed)) > Decimal("0.01"):
        message = _(
            "the typed dry density, {typed} g/cm³, is used, but the weighed ring gives {weighed}.",
            typed=typed,
            weighed=rounded(weighed),
        )
        result.warn("inconsistent_properties", run.says(message), field=f"{run.path}.dry_density_g_cm3")
    return Condition(water_content_pct, typed or weighed)


def final_condition(result: Result, run: Run[Any]) -> Condition | None:
    """Return a specimen's condition after the test, from its weighing and its moisture portions.

    None until there is one of them.
    """
    specimen: Specimen = run.specimen
    water = specimen.mean_final_water_pct
    if water is None and specimen.final_ring_with_soil_g is None:
        return None
    height, area = specimen.final_height_mm or _last_height(run), specimen.area_cm2
    volume = area * height / 10 if area and height else None
    return Condition(water, _dry_density(result, run, "final_ring_with_soil_g", volume, water))


def tabulate_properties(
    result: Result, journal: OedometerJournal[Any, Any], initial: Sequence[tuple[Run[Any], Condition]], *, clause: str
) -> None:
    """Add the tables `properties_before` and `properties_after`, and make the checks of `check_specimens`."""
    check_specimens(result, journal, initial)
    before = [(run, Condition(own.water_content_pct, dry_density_or_sample(journal, own))) for run, own in initial]
    if before != list(initial):
        message = _("Where a specimen has no density of its own, the table of properties shows the sample's.")
        result.note("sample_density_used", message, clause=clause, field="density_g_cm3")
    if journal.liquid_limit_pct and journal.plastic_limit_pct and journal.liquid_limit_pct < journal.plastic_limit_pct:
        message = _("The liquid limit is below the plastic limit.")
        result.warn("inconsistent_properties", message, clause=clause, field="liquid_limit_pct")
    after = [(run, final) for run, _own in initial if (final := final_condition(result, run))]
    tabulate_conditions(result, "properties_before", _("Physical properties before the test"), journal, before)
    tabulate_conditions(result, "properties_after", _("Physical properties after the test"), journal, after)


def tabulate_conditions(
    result: Result,
    key: str,
    title: Text,
    journal: OedometerJournal[Any, Any],
    conditions: Sequence[tuple[Run[Any], Condition]],
) -> None:
    """Add a table with a row of physical properties for each specimen.

    The limits and the particle density are the sample's.
    """
    rows = [[run.specimen.id, *_properties(result, journal, run, condition)] for run, condition in conditions]
    if rows:
        result.tabulate(key, title, _COLUMNS, rows)


def _properties(result: Result, journal: OedometerJournal[Any, Any], run: Run[Any], condition: Condition) -> list[Cell]:
    water, dry, solid = condition.water_content_pct, condition.dry_density_g_cm3, journal.particle_density_g_cm3
    liquid, plastic = journal.liquid_limit_pct, journal.plastic_limit_pct
    voids = condition.void_ratio(solid)
    if dry and solid and voids is None:
        message = _(
            "a dry density of {dry} g/cm³ leaves no pores at a particle density of {solid}.",
            dry=properties.DRY_DENSITY.reported(dry),
            solid=solid,
        )
        result.warn("inconsistent_properties", run.says(message), field="particle_density_g_cm3")
    liquidity = saturation = None
    if water is not None and liquid and plastic and properties.PLASTICITY_INDEX.reported(liquid - plastic) > 0:
        liquidity = phases.liquidity_index(water, liquid, plastic)
    if water is not None and solid and voids:
        saturation = phases.saturation(water, solid, voids)
    plasticity = [plastic, liquid, journal.plasticity_index, liquidity]
    return [water, *plasticity, solid, condition.density_g_cm3, dry, voids, saturation]


def _last_height(run: Run[Any]) -> Decimal | None:
    compression = run.steps[-1].compression_mm if run.steps else None
    ring = run.specimen.ring_height_mm
    return None if ring is None or compression is None else ring - compression


def _dry_density(
    result: Result, run: Run[Any], weighing: str, volume: Decimal | None, water: Decimal | None
) -> Decimal | None:
    gross, ring = getattr(run.specimen, weighing), run.specimen.ring_mass_g
    if gross is None or ring is None or volume is None or water is None:
        return None
    dry = phases.dry_density((gross - ring) / volume, water)
    if _DENSITY_RANGE[0] <= dry <= _DENSITY_RANGE[1]:
        return dry
    message = _("{gross} g with soil in a ring of {ring} g gives an impossible density.", gross=gross, ring=ring)
    result.error("impossible_mass", run.says(message), field=f"{run.path}.{weighing}")
    return None
