"""From a journal to the soil's name."""

from decimal import Decimal
from typing import Any

from geolims.sdk import Bands, Quantity, Result, Text, Translator, Working, properties, round_to
from geolims.sdk.classification import (
    DESCRIPTION,
    REPORTED_KEYS,
    Soil,
    in_band,
    report_entered,
    report_soil,
    shown_size,
    sizes_at,
    soil_name,
)
from geolims.sdk.grading import GradingCurve
from geolims.sdk.properties import SoilType

from . import rules
from .journal import ClassificationJournal
from .rules import CLAUSE, RULES, STANDARD, ClayeyKind, OrganicClass

_ = Translator(__name__)

PROVIDED_KEYS = (properties.NAME.key, *REPORTED_KEYS, *(each.key for each in (*rules.VARIETIES, *DESCRIPTION)))
_PERCENTILES = (10, 60)
_SAND_SIZES_MM = (Decimal(2), Decimal("0.05"))
_HALF_PCT = 50


def calculate(journal: ClassificationJournal) -> Result:
    result = Result()
    result.report(properties.NAME, None)  # holds the first place, as a reader looks for the name there
    soil = report_soil(result, journal, RULES)
    for quantity in rules.VARIETIES:
        result.report(quantity, None)
    if soil.soil_type is SoilType.COARSE_SOIL and soil.grading:
        _report_coarse_kind(result, journal, soil.grading)
        _note_filler(result, soil)
    elif soil.soil_type is SoilType.SAND and soil.grading:
        _report_uniformity(result, soil.grading)
    elif soil.soil_type in rules.TEXTURE_BY_SAND:
        _report_clayey(result, soil)
    if soil.organic_content_pct is not None and (soil.soil_type or soil.peat):
        classes = rules.organic_classes(soil.soil_type)
        _report_class(result, rules.ORGANIC_CLASS, classes, "I_r", soil.organic_content_pct)
    if result.report(properties.NAME, _name(result, journal, soil)):
        result.rely_on(rules.CLASS_BOUNDS)
    report_entered(result, journal, *DESCRIPTION)
    if soil.grading:
        result.figures.append(soil.grading.figure(_PERCENTILES if result[rules.UNIFORMITY.key] else ()))
    return result


def _name(result: Result, journal: ClassificationJournal, soil: Soil) -> Text | None:
    if soil.soil_type is None:
        return OrganicClass.PEAT.label if soil.peat else None
    coarse, organic = result[rules.COARSE_KIND.key], result[rules.ORGANIC_CLASS.key]
    return soil_name(
        soil.soil_type,
        result[rules.CLAYEY_KIND.key],
        result[rules.TEXTURE.key],
        soil.consistency,
        soil.sand_kind,
        result[rules.UNIFORMITY.key],
        soil.sand_density,
        RULES.moisture_wording[soil.sand_moisture] if soil.sand_moisture else None,
        journal.collapsibility,
        noun=coarse.label if coarse else None,
        suffixes=() if organic in (None, OrganicClass.MINERAL) else (organic.label,),
    )


def _report_class(result: Result, quantity: Quantity, classes: Bands[Any], symbol: str, value: Decimal) -> None:
    named = result.report(quantity, classes(value))
    result.working.append(Working(quantity.label, Text.join(" → ", (in_band(classes, symbol, value), named)), STANDARD))


def _report_coarse_kind(result: Result, journal: ClassificationJournal, grading: GradingCurve) -> None:
    """Report the kind of coarse soil, by the largest of the three sizes that over half of the soil exceeds."""
    reasons = []
    for size, (rounded, angular) in rules.COARSE_KINDS.items():
        # Beyond its ends a curve still bounds the share: less is coarser than its top size, more than its bottom one.
        nearest = min(max(Decimal(size), grading.points[0][0]), grading.points[-1][0])
        share = round_to(grading.retained(nearest) or Decimal(0), "0.1")
        holds = share > _HALF_PCT
        is_undecided = nearest < size if holds else nearest > size
        if is_undecided:
            message = _(
                "The grading curve does not reach {size} mm, so the kind of coarse soil cannot be told. Add that size.",
                size=size,
            )
            result.note("outside_grading", message, clause=CLAUSE, field="grading")
            return
        sign = ">" if holds else "≤"
        reasons.append(_("coarser than {size} mm: {share} % {sign} 50 %", size=nearest, share=share, sign=sign))
        if holds:
            kind = result.report(rules.COARSE_KIND, angular if journal.angular else rounded)
            formula = Text.join(" → ", (Text.join("; ", dict.fromkeys(reasons)), kind))
            result.working.append(Working(rules.COARSE_KIND.label, formula, STANDARD))
            if journal.angular is None:
                message = _("The fragments are taken as rounded. If they are angular, it is {kind}.", kind=angular)
                result.note("shape_assumed", message, clause=CLAUSE, field="angular")
            return


def _note_filler(result: Result, soil: Soil) -> None:
    if soil.plasticity_index_pct is not None:
        message = _("The plasticity limits describe the filler of this coarse soil; the name does not include it.")
        result.note("filler_not_named", message, clause=CLAUSE, field="liquid_limit_pct")


def _report_uniformity(result: Result, grading: GradingCurve) -> None:
    """Report the uniformity coefficient, Cu = d60 / d10, and its class."""
    if sizes := sizes_at(result, grading, _PERCENTILES, RULES):
        d10, d60 = sizes
        cu = result.report(rules.UNIFORMITY_COEFFICIENT, d60 / d10)
        formula = Text.plain("C_u = d_60 / d_10 = {a} / {b} = {cu}", a=shown_size(d60), b=shown_size(d10), cu=cu)
        result.working.append(Working(rules.UNIFORMITY_COEFFICIENT.label, formula))
        _report_class(result, rules.UNIFORMITY, rules.UNIFORMITY_BY_COEFFICIENT, "C_u", cu)


def _report_clayey(result: Result, soil: Soil) -> None:
    kinds = rules.KIND_BY_PLASTICITY.get(soil.soil_type)
    if kinds and soil.plasticity_index_pct is not None:
        _report_class(result, rules.CLAYEY_KIND, kinds, "I_P", soil.plasticity_index_pct)
    heavy_clay = soil.soil_type is SoilType.CLAY and result[rules.CLAYEY_KIND.key] is ClayeyKind.HEAVY
    if soil.grading is None or heavy_clay:
        return
    top, bottom = (soil.grading.passing(size) for size in _SAND_SIZES_MM)
    if top is None or bottom is None:
        message = _("The grading curve must run from 0.05 to 2 mm to tell a sandy soil from a silty one.")
        result.note("outside_grading", message, clause=CLAUSE, field="grading")
        return
    sand = result.report(rules.SAND_FRACTION, top - bottom)
    formula = Text.plain("S = {a} − {b} = {sand} %", a=round_to(top, "0.01"), b=round_to(bottom, "0.01"), sand=sand)
    result.working.append(Working(rules.SAND_FRACTION.label, formula))
    _report_class(result, rules.TEXTURE, rules.TEXTURE_BY_SAND[soil.soil_type], "S", sand)
