"""The derived values and classes, line by line, as a reader would repeat them."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from .. import phases, properties
from ..bands import Bands
from ..grading import GradingCurve
from ..numbers import round_to
from ..properties import PhysicalProperties, SoilType
from ..quantities import Quantity
from ..results import Working
from ..text import Text, Translator
from ..units import G_CM3, PERCENT
from .classes import (
    COARSE_SOIL,
    CONSISTENCY,
    CONSISTENCY_BY_LIQUIDITY,
    MOISTURE_BY_SATURATION,
    SAND_DENSITY,
    SAND_KIND,
    SAND_KINDS,
    TYPE_BY_PLASTICITY,
    Rules,
    Sieving,
)
from .soil import Soil, coarse_share, coarser_pct

_ = Translator(__name__)

_FINER_STEPS = [Decimal(10) ** -places for places in range(3, 9)]


def show_working(journal: PhysicalProperties, soil: Soil, rules: Rules) -> Iterator[Working]:
    for quantity, formula in (*_phases(journal, soil), *_plasticity(journal, soil)):
        yield Working(quantity.label, formula)
    for quantity, reason in _reasons(journal, soil, rules):
        named = quantity.choices[getattr(soil, quantity.key)]
        yield Working(quantity.label, Text.join(" → ", (reason, named)), rules.standard)


def _phases(journal: PhysicalProperties, soil: Soil) -> Iterator[tuple[Quantity, Text]]:
    water, density, particle = journal.water_content_pct, journal.density_g_cm3, journal.particle_density_g_cm3
    if water is None or density is None:
        return
    given = {"w": water.scaleb(-2), "rho": density, "rho_s": particle}
    formula = "ρ_d = ρ / (1 + w) = {rho} / (1 + {w}) = {answer} {unit}"
    yield properties.DRY_DENSITY, Text.plain(formula, **given, answer=soil.dry_density_g_cm3, unit=G_CM3)
    if particle is None or soil.saturation is None:
        return
    formula = "e = ρ_s · (1 + w) / ρ − 1 = {rho_s} · (1 + {w}) / {rho} − 1 = {answer}"
    yield properties.VOID_RATIO, Text.plain(formula, **given, answer=soil.void_ratio)
    void_ratio = _void_ratio_that_gives(soil.saturation, water, density, particle)
    formula = "S_r = w · ρ_s / (e · ρ_w) = {w} · {rho_s} / ({e} · 1) = {answer}"
    yield properties.SATURATION, Text.plain(formula, **given, e=void_ratio, answer=soil.saturation)


def _void_ratio_that_gives(saturation: Decimal, water: Decimal, density: Decimal, particle: Decimal) -> Decimal:
    """Round the void ratio to just enough digits for the printed line to come out at the printed answer."""
    exact = phases.void_ratio(particle, phases.dry_density(density, water))
    for step in _FINER_STEPS:
        rounded = round_to(exact, step)
        if properties.SATURATION.reported(phases.saturation(water, particle, rounded)) == saturation:
            break
    return rounded


def _plasticity(journal: PhysicalProperties, soil: Soil) -> Iterator[tuple[Quantity, Text]]:
    given = {"w": journal.water_content_pct, "liquid": journal.liquid_limit_pct, "plastic": journal.plastic_limit_pct}
    if soil.plasticity_index_pct is not None:
        formula = "I_P = w_L − w_P = {liquid} − {plastic} = {answer} {unit}"
        yield properties.PLASTICITY_INDEX, Text.plain(formula, **given, answer=soil.plasticity_index_pct, unit=PERCENT)
    if soil.liquidity_index is not None:
        formula = "I_L = (w − w_P) / (w_L − w_P) = ({w} − {plastic}) / ({liquid} − {plastic}) = {answer}"
        yield properties.LIQUIDITY_INDEX, Text.plain(formula, **given, answer=soil.liquidity_index)


def _reasons(journal: PhysicalProperties, soil: Soil, rules: Rules) -> Iterator[tuple[Quantity, Text]]:
    if soil.soil_type is None:
        return
    yield properties.SOIL_TYPE, _reason_for_type(journal, soil)
    if soil.liquidity_index is not None:
        yield CONSISTENCY, in_band(CONSISTENCY_BY_LIQUIDITY[soil.soil_type], "I_L", soil.liquidity_index)
    if soil.sand_kind:
        yield SAND_KIND, Text.join("; ", _sievings(soil.grading)) if soil.grading else _("as declared")
    if soil.sand_kind and soil.void_ratio is not None:
        yield SAND_DENSITY, in_band(rules.density_by_void_ratio[soil.sand_kind], "e", soil.void_ratio)
    if soil.sand_moisture and soil.saturation is not None:
        yield rules.sand_moisture, in_band(MOISTURE_BY_SATURATION, "S_r", soil.saturation)


def _reason_for_type(journal: PhysicalProperties, soil: Soil) -> Text:
    if soil.soil_type is SoilType.COARSE_SOIL and (coarse := coarse_share(soil.grading)):
        return compare_with_limit(COARSE_SOIL._replace(size_mm=coarse[0]), coarse[1])
    if soil.plasticity_index_pct is not None:
        return in_band(TYPE_BY_PLASTICITY, "I_P", soil.plasticity_index_pct)
    if soil.assumed_non_plastic:
        return _("taken as non-plastic by its grading")
    return _("non-plastic") if journal.non_plastic else _("as declared")


def in_band(bands: Bands[Any], symbol: str, value: Decimal) -> Text:
    return Text.plain("{symbol} = {value}; {band}", symbol=symbol, value=value, band=bands.range_of(value, symbol))


def shown_size(size_mm: Decimal) -> Decimal:
    """Round a size read from a grading curve to four digits."""
    return round_to(size_mm, Decimal(1).scaleb(size_mm.adjusted() - 3)).normalize()


def _sievings(grading: GradingCurve) -> Iterator[Text]:
    for sieving in SAND_KINDS.values():
        if (share := coarser_pct(grading, sieving.size_mm)) is not None:
            yield compare_with_limit(sieving, share)
            if sieving.holds(share):
                return


def compare_with_limit(sieving: Sieving, share: Decimal) -> Text:
    held, failed = "≥<" if sieving.at_share else ">≤"
    return _(
        "coarser than {size} mm: {share} % {sign} {limit} %",
        size=sieving.size_mm,
        share=share,
        sign=held if sieving.holds(share) else failed,
        limit=sieving.share_pct,
    )
