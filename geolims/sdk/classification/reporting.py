"""A classified soil as a result: its values, and what is wrong or missing in its journal."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from .. import properties
from ..grading import GradingCurve, GradingError
from ..properties import PhysicalProperties, SoilType
from ..results import Result
from ..text import Translator
from .classes import CONSISTENCY, CONSISTENCY_BY_LIQUIDITY, SAND_DENSITY, SAND_KIND, SAND_KINDS, SAND_MOISTURE, Rules
from .soil import WETTEST_SAND_PCT, Soil, classify_journal, coarse_share
from .soundness import check_soundness
from .working import show_working

_ = Translator(__name__)

_QUANTITIES = (
    properties.DRY_DENSITY,
    properties.VOID_RATIO,
    properties.SATURATION,
    properties.PLASTICITY_INDEX,
    properties.LIQUIDITY_INDEX,
    properties.SOIL_TYPE,
    CONSISTENCY,
    SAND_KIND,
    SAND_DENSITY,
)
REPORTED_KEYS = tuple(quantity.key for quantity in (*_QUANTITIES, SAND_MOISTURE))


def report_soil(result: Result, journal: PhysicalProperties, rules: Rules) -> Soil:
    """Classify a journal, and add the values of `REPORTED_KEYS`, their findings and their working to `result`."""
    checks = Result()
    grading = _read_grading(checks, journal)
    soil = classify_journal(journal, rules, grading)
    for quantity in (*_QUANTITIES, rules.sand_moisture):
        result.report(quantity, getattr(soil, quantity.key))
    _check_phases(checks, journal, soil)
    check_soundness(checks, journal, soil, rules)
    _check_type(checks, journal, soil)
    _check_sand_kind(checks, journal, soil)
    result.findings += [replace(finding, clause=rules.clause) for finding in checks.findings]
    result.working += show_working(journal, soil, rules)
    return soil


def sizes_at(result: Result, grading: GradingCurve, percents: Sequence[int], rules: Rules) -> list[Decimal] | None:
    """Return each dN that a measure of uniformity needs; None, with a note, if the curve does not reach them all."""
    sizes = [size for percent in percents if (size := grading.size_at(percent)) is not None]
    if len(sizes) == len(percents):
        return sizes
    message = _(
        "The uniformity needs a grading curve from {first} to {last} %; this one runs from {low} to {high} %.",
        first=min(percents),
        last=max(percents),
        low=grading.points[0][1],
        high=grading.points[-1][1],
    )
    result.note("outside_grading", message, clause=rules.clause, field="grading")
    return None


def _read_grading(result: Result, journal: PhysicalProperties) -> GradingCurve | None:
    try:
        return GradingCurve((row.size_mm, row.passing_pct) for row in journal.grading) if journal.grading else None
    except GradingError as error:
        result.error("impossible_grading", error.message, field=f"grading.{error.row}.passing_pct")
        return None


def _check_phases(result: Result, journal: PhysicalProperties, soil: Soil) -> None:
    if soil.impossible_density:
        message = _(
            "The dry density {dry} g/cm³ leaves no pores between particles of density {particle} g/cm³: "
            "the void ratio must be above 0. Are the density and the particle density swapped?",
            dry=soil.dry_density_g_cm3,
            particle=journal.particle_density_g_cm3,
        )
        result.error("impossible_density", message, field="density_g_cm3")


def _check_type(result: Result, journal: PhysicalProperties, soil: Soil) -> None:
    if soil.limits_reversed:
        message = _(
            "The liquid limit {liquid} % is below the plastic limit {plastic} %. Are they swapped?",
            liquid=journal.liquid_limit_pct,
            plastic=journal.plastic_limit_pct,
        )
        result.error("limits_reversed", message, field="liquid_limit_pct")
    elif soil.too_wet_for_sand:
        message = _(
            "The soil is non-plastic, but its water content {value} % is above a sand's {limit} %. "
            "It may be peat: to name it, give its organic content.",
            value=journal.water_content_pct,
            limit=WETTEST_SAND_PCT,
        )
        result.note("soil_type_unknown", message, field="organic_content_pct")
    elif soil.assumed_non_plastic:
        message = _(
            "The plasticity limits are blank and at most half of the soil is finer than 0.1 mm, "
            "so it is taken as non-plastic. If it is plastic, give both limits."
        )
        result.note("assumed_non_plastic", message, field="non_plastic")
    elif soil.soil_type is None and not soil.peat:
        message = _("To name the soil, give both plasticity limits, or mark it non-plastic, or give the kind of sand.")
        blank = "liquid_limit_pct" if journal.liquid_limit_pct is None else "plastic_limit_pct"
        result.note("soil_type_unknown", message, field=blank)
    elif soil.soil_type in CONSISTENCY_BY_LIQUIDITY:
        _check_clayey(result, journal, soil)


def _check_clayey(result: Result, journal: PhysicalProperties, soil: Soil) -> None:
    if journal.non_plastic or journal.sand_kind:
        message = _(
            "The soil is declared non-plastic or a sand, but its plasticity index {value} % is not below 1 %. "
            "It is named by its limits.",
            value=soil.plasticity_index_pct,
        )
        result.warn("plasticity_conflict", message, field="non_plastic" if journal.non_plastic else "sand_kind")
    if coarse := coarse_share(soil.grading):
        message = _(
            "{share} % of the soil is coarser than {size} mm, which is over half. "
            "The name describes only its clayey filler.",
            size=coarse[0],
            share=coarse[1],
        )
        result.warn("mostly_coarse", message, field="grading")


def _check_sand_kind(result: Result, journal: PhysicalProperties, soil: Soil) -> None:
    if soil.grading is None or soil.soil_type not in (SoilType.SAND, SoilType.COARSE_SOIL):
        return
    if soil.soil_type is SoilType.SAND and soil.sand_kind is None:
        size = next(each.size_mm for each in SAND_KINDS.values() if soil.grading.passing(each.size_mm) is None)
        message = _("The grading curve does not reach {size} mm, so the kind of sand cannot be told.", size=size)
        result.note("outside_grading", message, field="grading")
    elif journal.sand_kind and journal.sand_kind != soil.sand_kind:
        message = _(
            "The sand is declared “{declared}”, but its grading gives “{found}”. It is named by its grading.",
            declared=journal.sand_kind,
            found=soil.sand_kind or soil.soil_type,
        )
        result.warn("sand_kind_conflict", message, field="sand_kind")
