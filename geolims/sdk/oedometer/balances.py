"""Checks of each specimen's densities, water and masses against each other, the dials and the sample."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from .. import properties, units
from ..findings import Level
from ..numbers import round_to
from ..results import Result
from ..slips import around, best_correction, check_percentages, check_saturation, decimal_places, only_meaning, report
from ..text import Translator
from .conditions import Condition, dry_density_or_sample
from .journal import OedometerJournal, Specimen, State
from .plausibility import check_range
from .runs import Run
from .timeline import hundredths

_ = Translator(__name__)

_PARTICLE_DENSITY = (Decimal("1.2"), Decimal("3.5"))  # from peat to ore-bearing soils
_HEAVY_PARTICLES = Decimal("2.8")  # stands in for an unknown particle density, and leaves the most room for pores
_LEAST_DENSITY = Decimal("0.8")
_GREATEST_DRY_DENSITY = Decimal("2.3")
_DENSEST_SAND = Decimal("0.3")
_MASS_SHARE = Decimal("0.03")
_WATER_POINTS, _WATER_SHARE = Decimal(3), Decimal("0.2")
_DRY_DENSITY_GAP = Decimal("0.12")
_DRY_DENSITY_MATCH = Decimal("0.04")
_ROUNDING_OF_LIMITS = 1  # each may be given in whole percent
_PERCENTAGES = ("water_content_pct", "liquid_limit_pct", "plastic_limit_pct")
_PORTIONS = ("final_water_content_pct", "final_water_content_2_pct")


def check_specimens(
    result: Result, journal: OedometerJournal[Any, Any], initial: Sequence[tuple[Run[Any], Condition]]
) -> None:
    """Check that each specimen's condition is possible, and agrees with its readings, its weighings and the sample."""
    solid: Decimal | None = journal.particle_density_g_cm3
    if check_range(result, _("A particle density"), solid, _PARTICLE_DENSITY, units.G_CM3, "particle_density_g_cm3"):
        solid = None
    if journal.liquid_limit_pct:  # without limits, these may be the water contents of an air-dry sand
        percentages = {name: getattr(journal, name) for name in _PERCENTAGES}
        percentages |= {f"{run.path}.water_content_pct": run.specimen.water_content_pct for run, _own in initial}
        check_percentages(result, percentages)
    _check_plasticity_index(result, journal)
    for run, own in initial:
        condition = Condition(own.water_content_pct, dry_density_or_sample(journal, own))
        if not journal.specimens_are_remoulded:
            _compare_water_with_sample(result, journal, run)
        if _check_density(result, journal, run, condition, solid):
            continue
        if not journal.specimens_are_remoulded:
            _compare_density_with_sample(result, journal, run, own)
        path = "water_content_pct" if run.specimen.water_content_pct is None else f"{run.path}.water_content_pct"
        subject = _("Specimen {id}", id=run.specimen.id)
        water, dry = condition.water_content_pct, condition.dry_density_g_cm3
        check_saturation(result, water, dry, solid, field=path, subject=subject)
        _check_pores(result, run, condition, solid)
        _check_mass(result, journal, run, own)


def _check_plasticity_index(result: Result, journal: OedometerJournal[Any, Any]) -> None:
    index, liquid, plastic = journal.plasticity_index_pct, journal.liquid_limit_pct, journal.plastic_limit_pct
    if index is None or liquid is None or plastic is None or abs(liquid - plastic - index) <= _ROUNDING_OF_LIMITS:
        return
    message = _(
        "The plasticity index is {index} %, but the limits give {liquid} − {plastic} = {derived} %.",
        index=index,
        liquid=liquid,
        plastic=plastic,
        derived=liquid - plastic,
    )
    result.warn("inconsistent_properties", message, field="plasticity_index_pct")


def _density_cell(run: Run[Any]) -> str | None:
    """Return the cell that gives a specimen its own density; None if it has none."""
    columns = ("dry_density_g_cm3", "ring_with_soil_g")
    return next((f"{run.path}.{column}" for column in columns if getattr(run.specimen, column)), None)


def _is_leached(run: Run[Any]) -> bool:
    return any(step.state in (State.LEACHING, State.LEACHED) for step in run.steps)


def _check_density(
    result: Result, journal: OedometerJournal[Any, Any], run: Run[Any], condition: Condition, solid: Decimal | None
) -> bool:
    """Warn `implausible` of a density that no soil has, and return whether it is one."""
    dry, density, voids = condition.dry_density_g_cm3, condition.density_g_cm3, condition.void_ratio(solid)
    if dry is None:
        return False
    shown = properties.DRY_DENSITY.reported(dry)
    if dry > _GREATEST_DRY_DENSITY:
        message = _("no soil that can be cut into a ring has a dry density of {dry} g/cm³.", dry=shown)
    elif density is not None and density < _LEAST_DENSITY:
        message = _("a dry density of {dry} g/cm³ is too low for a soil with so little water.", dry=shown)
    elif journal.soil_type == properties.SoilType.SAND and voids is not None and voids < _DENSEST_SAND:
        message = _("no sand has a void ratio as low as {e}.", e=properties.VOID_RATIO.reported(voids))
    else:
        return False
    path, typed = _density_cell(run) or "density_g_cm3", run.specimen.dry_density_g_cm3
    correction = only_meaning(path, typed, (1, 2)) if typed else None
    report(result, "implausible", run.says(message), field=path, correction=correction)
    return True


def _compare_water_with_sample(result: Result, journal: OedometerJournal[Any, Any], run: Run[Any]) -> None:
    own, sample = run.specimen.water_content_pct, journal.water_content_pct
    if own is None or sample is None:
        return
    limit = max(_WATER_POINTS, _WATER_SHARE * sample)
    may_be_wetted = run.specimen.role != "natural" and own > sample
    if abs(own - sample) <= limit or may_be_wetted:
        return
    message = _("its water content is {own} %, but the sample's is {sample} %.", own=own, sample=sample)
    # Either may be the mistyped one, so no value is offered.
    report(result, "sample_disagrees", run.says(message), field=f"{run.path}.water_content_pct")


def _compare_density_with_sample(
    result: Result, journal: OedometerJournal[Any, Any], run: Run[Any], condition: Condition
) -> None:
    own, path = condition.dry_density_g_cm3, _density_cell(run)
    sample = dry_density_or_sample(journal, Condition(None, None))
    if own is None or sample is None or path is None or abs(own - sample) <= _DRY_DENSITY_GAP:
        return
    rounded, typed = properties.DRY_DENSITY.reported, run.specimen.dry_density_g_cm3
    message = _(
        "its dry density is {own} g/cm³, but the sample's density and water content give {sample}.",
        own=rounded(own),
        sample=rounded(sample),
    )
    correction = only_meaning(path, typed, around(sample, _DRY_DENSITY_MATCH)) if typed else None
    report(result, "sample_disagrees", run.says(message), field=path, correction=correction)


def _check_pores(result: Result, run: Run[Any], condition: Condition, solid: Decimal | None) -> None:
    """Report a compression greater than the height of the pores, h·(1 − ρd/ρs)."""
    height, voids = run.specimen.ring_height_mm, condition.void_ratio(solid or _HEAVY_PARTICLES)
    if height is None or voids is None:
        return
    pores = height * voids / (1 + voids)
    step = next((step for step in run.steps if (step.compression_mm or 0) > pores), None)
    if step is None or step.compression_mm is None:
        return
    message = _(
        "the compression is {value} mm, but all the pores are only {pores} mm high. Check the readings and densities.",
        value=hundredths(step.compression_mm),
        pores=hundredths(pores),
    )
    # Leaching opens new pores; and a method that has refused the curve needs no second error.
    is_certain = solid is not None and not _is_leached(run) and "impossible_compression" not in result.codes()
    level = Level.ERROR if is_certain else Level.WARNING
    report(result, "beyond_pores", step.says(message), field=f"{step.path}.dial1_mm", level=level)


def _check_mass(result: Result, journal: OedometerJournal[Any, Any], run: Run[Any], condition: Condition) -> None:
    """Warn if the dry mass changed in the test. A leached specimen loses salt, which its method must weigh up."""
    specimen: Specimen = run.specimen
    dry, volume, after = condition.dry_density_g_cm3, specimen.volume_cm3, specimen.weighed_final_dry_g
    if _is_leached(run) or not (dry and volume and _density_cell(run)):
        return
    before = dry * volume
    if after is None or abs(after - before) <= _MASS_SHARE * before:
        _check_final_height(result, run)
        return

    def misfit(path: str, value: Decimal) -> Decimal | None:
        column = path.rpartition(".")[2]
        if decimal_places(value) > (1 if column in _PORTIONS else 2):
            return None
        mass = specimen.model_copy(update={column: value}).weighed_final_dry_g
        return None if mass is None else mass / before - 1

    message = _(
        "the dry mass is {before} g before the test and {after} g after it. Check the weighings and water contents.",
        before=round_to(before, "0.1"),
        after=round_to(after, "0.1"),
    )
    cells = {f"{run.path}.{column}": getattr(specimen, column) for column in ("final_ring_with_soil_g", *_PORTIONS)}
    sample = dry_density_or_sample(journal, Condition(None, None))
    is_sure_of_before = sample is not None and abs(dry - sample) <= _DRY_DENSITY_MATCH
    correction = best_correction(cells, misfit, _MASS_SHARE / 3) if is_sure_of_before else None
    report(result, "mass_balance", run.says(message), field=f"{run.path}.final_ring_with_soil_g", correction=correction)


def _check_final_height(result: Result, run: Run[Any]) -> None:
    """Warn if the measured height says that the void ratio rose, while the dials show compression."""
    ring, final = run.specimen.ring_height_mm, run.specimen.final_height_mm
    compression = run.steps[-1].compression_mm if run.steps else None
    if ring and final and compression and compression > 0 and final > ring * (1 + _MASS_SHARE):
        message = _(
            "it is {final} mm high after the test and was {ring} mm before, yet the dials show compression.",
            final=final,
            ring=ring,
        )
        report(result, "mass_balance", run.says(message), field=f"{run.path}.final_height_mm")
