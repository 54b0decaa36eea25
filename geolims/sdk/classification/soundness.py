"""Values that no soil of the kind has, and the slip that would explain them. The limits are ours, not a standard's."""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from .. import phases, properties, slips
from ..properties import PhysicalProperties, SoilType
from ..quantities import Quantity
from ..results import Result
from ..text import Text, Translator
from .classes import CONSISTENCY_BY_LIQUIDITY, Rules, mineral_up_to_pct
from .soil import WETTEST_SAND_PCT, Soil, classify_journal

_ = Translator(__name__)

_WATER, _DENSITY, _PARTICLES = "water_content_pct", "density_g_cm3", "particle_density_g_cm3"
_LIQUID, _PLASTIC, _ORGANIC = "liquid_limit_pct", "plastic_limit_pct", "organic_content_pct"


class _Range(NamedTuple):
    """What a quantity can be in one kind of soil. `field` is the cell to look at first."""

    quantity: Quantity
    field: str
    least: Decimal
    most: Decimal


def _range(quantity: Quantity, least: str = "0", most: str = "Infinity", *, field: str = "") -> _Range:
    return _Range(quantity, field or quantity.key, Decimal(least), Decimal(most))


_ANY_SOIL = (
    _range(properties.DENSITY, most="2.6"),
    _range(properties.PARTICLE_DENSITY, most="3.5"),
    _range(properties.LIQUID_LIMIT, least="10"),
)
_MINERAL = (*_ANY_SOIL, _range(properties.DENSITY, least="1.0"), _range(properties.PARTICLE_DENSITY, least="2.3"))
_MINERAL_SAND = (
    *_MINERAL,
    _range(properties.WATER_CONTENT, most=str(WETTEST_SAND_PCT)),
    _range(properties.VOID_RATIO, "0.3", "1.4", field=_DENSITY),
)
_MINERAL_CLAYEY = (*_MINERAL, _range(properties.VOID_RATIO, least="0.18", field=_DENSITY))
_PEAT = (_range(properties.DENSITY, most="1.6"), _range(properties.PARTICLE_DENSITY, most="2.3"))
# A correction is offered only if it brings the soil within these narrower ranges.
_ORDINARY = (
    _range(properties.WATER_CONTENT, least="4"),
    _range(properties.PARTICLE_DENSITY, "2.5", "2.85"),
    _range(properties.DENSITY, "1.3", "2.4"),
    _range(properties.PLASTIC_LIMIT, "9", "60"),
    _range(properties.LIQUID_LIMIT, "15", "130"),
    _range(properties.LIQUIDITY_INDEX, "-4", "2.5"),
    _range(properties.SATURATION, most="1.05"),
)
_ORGANIC_FROM_LIQUID_LIMIT_PCT = 50
_MINERAL_FROM_PARTICLE_DENSITY = Decimal("2.5")
_MOST_LIQUID_TO_PLASTIC = 10  # so that a moved point in either limit passes it
_MOST_WATER_TO_LIQUID = Decimal("2.5")
_LEAST_WATER_TO_PLASTIC = Decimal("0.15")
_SATURATION_BY_SCATTER = Decimal("1.15")  # up to here ordinary scatter explains it as well as a slip


class _Fault(NamedTuple):
    field: str
    message: Text


def check_soundness(result: Result, journal: PhysicalProperties, soil: Soil, rules: Rules) -> None:
    """Warn `implausible` and `oversaturated`, with the likely value where just one slip explains them."""
    _check_grading(result, soil)
    if _check_percentages(result, journal) or soil.impossible_density:
        return
    fault = next(_faults(journal, soil), None)
    saturation = soil.saturation or Decimal(0)
    likeliest = _corrections(journal, soil, rules) if fault or saturation > _SATURATION_BY_SCATTER else []
    correction = likeliest[0] if len(likeliest) == 1 else None
    if fault:
        suspects = {each.field for each in likeliest}
        field = suspects.pop() if len(suspects) == 1 else fault.field
        slips.report(result, "implausible", fault.message, field=field, correction=correction)
    if saturation > 1:
        _check_saturation(result, journal, None if fault else correction)


def _check_percentages(result: Result, journal: PhysicalProperties) -> bool:
    liquid, plastic = journal.liquid_limit_pct, journal.plastic_limit_pct
    if (liquid or plastic or 1) >= 1:
        return False
    limits = {_LIQUID: liquid, _PLASTIC: plastic}
    with_water = {_WATER: journal.water_content_pct, **limits}
    return slips.check_percentages(result, with_water) or slips.check_percentages(result, limits)


def _check_grading(result: Result, soil: Soil) -> None:
    if soil.grading and len(soil.grading.points) > 2 and soil.grading.points[-1][1] <= 1:
        message = _("At most 1 % passes every sieve. The shares look like fractions; type them in percent.")
        result.warn("implausible", message, field="grading")


def _check_saturation(result: Result, journal: PhysicalProperties, correction: slips.Correction | None) -> None:
    water, density = journal.water_content_pct, journal.density_g_cm3
    if water is None or density is None:
        return
    dry_density, particles = phases.dry_density(density, water), journal.particle_density_g_cm3
    slips.check_saturation(result, water, dry_density, particles, field=_WATER, correction=correction)


def _faults(journal: PhysicalProperties, soil: Soil) -> Iterator[_Fault]:
    for possible, value in _outside(_ranges_of(journal, soil), journal, soil):
        is_low = value < possible.least
        message = _(
            "{quantity} is {value}: {beyond}.",
            quantity=possible.quantity.label,
            value=value,
            beyond=_("a soil of this kind has at least {limit}", limit=possible.least)
            if is_low
            else _("a soil of this kind has at most {limit}", limit=possible.most),
        )
        yield _Fault(possible.field, message)
    if soil.soil_type in CONSISTENCY_BY_LIQUIDITY:
        yield from _faults_of_plasticity(journal)


def _faults_of_plasticity(journal: PhysicalProperties) -> Iterator[_Fault]:
    water, liquid, plastic = journal.water_content_pct, journal.liquid_limit_pct, journal.plastic_limit_pct
    if liquid is None or plastic is None:
        return
    if liquid > _MOST_LIQUID_TO_PLASTIC * plastic:
        message = _(
            "The liquid limit {liquid} % is over {times} times the plastic limit {plastic} %.",
            liquid=liquid,
            times=_MOST_LIQUID_TO_PLASTIC,
            plastic=plastic,
        )
        yield _Fault(_LIQUID, message)
    if water is not None and water > _MOST_WATER_TO_LIQUID * liquid:
        message = _(
            "The water content {water} % is over {times} times the liquid limit {liquid} %.",
            water=water,
            times=_MOST_WATER_TO_LIQUID,
            liquid=liquid,
        )
        yield _Fault(_WATER, message)
    if water is not None and water < _LEAST_WATER_TO_PLASTIC * plastic:
        message = _(
            "The water content {water} % is below {share} of the plastic limit {plastic} %: drier than in the ground.",
            water=water,
            share=_LEAST_WATER_TO_PLASTIC,
            plastic=plastic,
        )
        yield _Fault(_WATER, message)


def _ranges_of(journal: PhysicalProperties, soil: Soil) -> tuple[_Range, ...]:
    if soil.peat:
        return _PEAT
    if soil.soil_type is None or _may_be_organic(journal, soil):
        return _ANY_SOIL
    if soil.soil_type is SoilType.SAND:
        return _MINERAL_SAND
    return _MINERAL if soil.soil_type is SoilType.COARSE_SOIL else _MINERAL_CLAYEY


def _may_be_organic(journal: PhysicalProperties, soil: Soil) -> bool:
    """Tell whether a soil is organic, or may be: a high liquid limit, with no heavy particles to deny it."""
    if soil.organic_content_pct is not None:
        return soil.organic_content_pct > mineral_up_to_pct(soil.soil_type)
    has_mineral_particles = (journal.particle_density_g_cm3 or 0) >= _MINERAL_FROM_PARTICLE_DENSITY
    return (journal.liquid_limit_pct or 0) >= _ORGANIC_FROM_LIQUID_LIMIT_PCT and not has_mineral_particles


def _outside(ranges: tuple[_Range, ...], journal: PhysicalProperties, soil: Soil) -> Iterator[tuple[_Range, Decimal]]:
    typed = vars(journal)
    for each in ranges:
        key = each.quantity.key
        value = typed[key] if key in typed else getattr(soil, key)
        if value is not None and not each.least <= value <= each.most:
            yield each, value


def _corrections(journal: PhysicalProperties, soil: Soil, rules: Rules) -> list[slips.Correction]:
    """Return each slip whose undoing leaves an ordinary soil.

    A point moved by two places is a rare slip, so it counts only where nothing else explains the values.
    """
    mending = []
    for field in (_WATER, _DENSITY, _PARTICLES, _LIQUID, _PLASTIC, *([_ORGANIC] if soil.peat else [])):
        typed = getattr(journal, field)
        for meaning in slips.possible_meanings(typed) if typed else ():
            mended = journal.model_copy(update={field: meaning})
            if _is_ordinary(mended, classify_journal(mended, rules, soil.grading)):
                mending.append(slips.Correction(field, typed, meaning))
    common = [each for each in mending if each.likely not in (each.typed * 100, each.typed / 100)]
    return common or mending


def _is_ordinary(journal: PhysicalProperties, soil: Soil) -> bool:
    if soil.soil_type is None or soil.impossible_density or soil.limits_reversed:
        return False
    return not any(_faults(journal, soil)) and not any(_outside(_ORDINARY, journal, soil))
