"""One sample's derived values and classes, from plain numbers."""

from dataclasses import dataclass, field
from decimal import Decimal

from .. import phases
from ..grading import GradingCurve
from ..numbers import round_to
from ..properties import (
    DRY_DENSITY,
    LIQUIDITY_INDEX,
    PLASTICITY_INDEX,
    SATURATION,
    VOID_RATIO,
    PhysicalProperties,
    SandKind,
    SoilType,
)
from .classes import (
    COARSE_SOIL,
    CONSISTENCY_BY_LIQUIDITY,
    MOISTURE_BY_SATURATION,
    SAND_KINDS,
    TYPE_BY_PLASTICITY,
    Consistency,
    Rules,
    SandDensity,
    SandMoisture,
)

WETTEST_SAND_PCT = 60
_PERCENT_STEP = Decimal("0.1")
# (size in mm, the most that is finer in a soil that is taken as non-plastic)
_FINES = (Decimal("0.1"), 50)
_CLAY = (Decimal("0.002"), 3)


@dataclass(slots=True)
class Soil:
    """A classified soil: its derived values and its classes.

    Numbers are the reported (rounded) ones, which the classes are named by. What cannot be told is None.
    """

    dry_density_g_cm3: Decimal | None = None
    void_ratio: Decimal | None = None
    saturation: Decimal | None = None
    plasticity_index_pct: Decimal | None = None
    liquidity_index: Decimal | None = None
    soil_type: SoilType | None = None
    consistency: Consistency | None = None
    sand_kind: SandKind | None = None
    sand_density: SandDensity | None = None
    sand_moisture: SandMoisture | None = None
    organic_content_pct: Decimal | None = None
    peat: bool = False
    impossible_density: bool = False
    limits_reversed: bool = False
    grading: GradingCurve | None = field(default=None, compare=False)
    assumed_non_plastic: bool = False
    too_wet_for_sand: bool = False


def classify(
    rules: Rules,
    *,
    water_content_pct: Decimal | None = None,
    density_g_cm3: Decimal | None = None,
    particle_density_g_cm3: Decimal | None = None,
    liquid_limit_pct: Decimal | None = None,
    plastic_limit_pct: Decimal | None = None,
    non_plastic: bool | None = None,
    sand_kind: SandKind | None = None,
    grading: GradingCurve | None = None,
    organic_content_pct: Decimal | None = None,
) -> Soil:
    """Derive all the values and classes that the numbers allow.

    The numbers must be within the ranges of `PhysicalProperties`.
    What was measured wins over what was declared: limits over `non_plastic`, a grading over `sand_kind`.
    """
    soil = Soil(grading=grading)
    if water_content_pct is not None and density_g_cm3 is not None:
        _derive_phases(soil, water_content_pct, density_g_cm3, particle_density_g_cm3)
    if liquid_limit_pct is not None and plastic_limit_pct is not None:
        _classify_by_limits(soil, water_content_pct, liquid_limit_pct, plastic_limit_pct)
    elif non_plastic or sand_kind:
        soil.soil_type = SoilType.SAND
    elif rules.sand_by_grading and non_plastic is None and liquid_limit_pct is None and plastic_limit_pct is None:
        soil.assumed_non_plastic = grading is not None and _has_few_fines(grading)
        soil.soil_type = SoilType.SAND if soil.assumed_non_plastic else None
    if organic_content_pct is not None:
        soil.organic_content_pct = round_to(organic_content_pct, _PERCENT_STEP)
        soil.peat = rules.peat_from_pct is not None and soil.organic_content_pct >= rules.peat_from_pct
    if soil.peat or (rules.coarse_despite_filler and coarse_share(grading)):
        soil.soil_type = None if soil.peat else SoilType.COARSE_SOIL
        soil.liquidity_index = soil.consistency = None
        soil.assumed_non_plastic = False
    elif soil.soil_type is SoilType.SAND:
        if _may_be_peat(soil, water_content_pct, sand_kind):
            soil.soil_type, soil.assumed_non_plastic, soil.too_wet_for_sand = None, False, True
        else:
            _classify_sand(soil, rules, sand_kind)
    return soil


def classify_journal(journal: PhysicalProperties, rules: Rules, grading: GradingCurve | None) -> Soil:
    return classify(
        rules,
        water_content_pct=journal.water_content_pct,
        density_g_cm3=journal.density_g_cm3,
        particle_density_g_cm3=journal.particle_density_g_cm3,
        liquid_limit_pct=journal.liquid_limit_pct,
        plastic_limit_pct=journal.plastic_limit_pct,
        non_plastic=journal.non_plastic,
        sand_kind=journal.sand_kind,
        grading=grading,
        organic_content_pct=journal.organic_content_pct,
    )


def coarser_pct(grading: GradingCurve, size_mm: Decimal) -> Decimal | None:
    """Return the share that is coarser than a size, rounded as it is reported."""
    retained = grading.retained(size_mm)
    return None if retained is None else round_to(retained, _PERCENT_STEP)


def coarse_share(grading: GradingCurve | None) -> tuple[Decimal, Decimal] | None:
    """Return the (size, percent coarser) that proves a coarse soil, or None.

    A curve that stops above 2 mm may prove it too.
    """
    if grading is None:
        return None
    size = max(COARSE_SOIL.size_mm, grading.points[0][0])
    share = coarser_pct(grading, size)
    return (size, share) if share is not None and COARSE_SOIL.holds(share) else None


def _has_few_fines(grading: GradingCurve) -> bool:
    """Tell whether a grading is that of a sand or a coarse soil. A curve that stops above 0.1 mm may show it too."""
    fines = grading.passing(max(_FINES[0], grading.points[0][0]))
    clay = grading.passing(_CLAY[0]) or Decimal(0)
    if fines is None:
        return False
    return round_to(fines, _PERCENT_STEP) <= _FINES[1] and round_to(clay, _PERCENT_STEP) <= _CLAY[1]


def _may_be_peat(soil: Soil, water_content: Decimal | None, declared: SandKind | None) -> bool:
    """Tell whether a non-plastic soil is wetter than any sand, with nothing else to say what it is."""
    is_wet = water_content is not None and water_content > WETTEST_SAND_PCT
    return is_wet and declared is None and soil.organic_content_pct is None


def _derive_phases(soil: Soil, water_content: Decimal, density: Decimal, particle_density: Decimal | None) -> None:
    dry_density = phases.dry_density(density, water_content)
    soil.dry_density_g_cm3 = DRY_DENSITY.reported(dry_density)
    if particle_density is None:
        return
    void_ratio = phases.void_ratio(particle_density, dry_density)
    reported = VOID_RATIO.reported(void_ratio)
    soil.impossible_density = reported <= 0
    if not soil.impossible_density:
        soil.void_ratio = reported
        soil.saturation = SATURATION.reported(phases.saturation(water_content, particle_density, void_ratio))


def _classify_by_limits(soil: Soil, water_content: Decimal | None, liquid: Decimal, plastic: Decimal) -> None:
    soil.limits_reversed = liquid < plastic
    if soil.limits_reversed:
        return
    soil.plasticity_index_pct = plasticity = PLASTICITY_INDEX.reported(phases.plasticity_index(liquid, plastic))
    soil.soil_type = TYPE_BY_PLASTICITY(plasticity)
    if soil.soil_type is not SoilType.SAND and water_content is not None:
        liquidity = LIQUIDITY_INDEX.reported(phases.liquidity_index(water_content, liquid, plastic))
        soil.liquidity_index = liquidity
        soil.consistency = CONSISTENCY_BY_LIQUIDITY[soil.soil_type](liquidity)


def _classify_sand(soil: Soil, rules: Rules, declared: SandKind | None) -> None:
    if coarse_share(soil.grading):
        soil.soil_type = SoilType.COARSE_SOIL
        return
    soil.sand_kind = declared if soil.grading is None else _sand_kind(soil.grading)
    if soil.saturation is not None:
        soil.sand_moisture = MOISTURE_BY_SATURATION(soil.saturation)
    if soil.sand_kind and soil.void_ratio is not None:
        soil.sand_density = rules.density_by_void_ratio[soil.sand_kind](soil.void_ratio)


def _sand_kind(grading: GradingCurve) -> SandKind | None:
    for kind, sieving in SAND_KINDS.items():
        share = coarser_pct(grading, sieving.size_mm)
        if share is None:
            return None
        if sieving.holds(share):
            return kind
    return SandKind.SILTY
