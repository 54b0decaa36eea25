"""From a journal to the soil's name."""

from decimal import Decimal
from typing import Any

from geolims.sdk import Bands, Quantity, Result, Text, Translator, Working, properties, round_to
from geolims.sdk.classification import (
    DESCRIPTION,
    REPORTED_KEYS,
    VARIETY_KEYS,
    NamingJournal,
    Soil,
    in_band,
    report_entered,
    report_name,
    report_soil,
    shown_size,
    sizes_at,
)
from geolims.sdk.grading import GradingCurve
from geolims.sdk.properties import SoilType

from . import rules
from .rules import CLAUSE, RULES, STANDARD, ClayeyKind

_ = Translator(__name__)

PROVIDED_KEYS = (
    properties.NAME.key,
    *REPORTED_KEYS,
    *VARIETY_KEYS,
    *(each.key for each in (*rules.VARIETIES, *DESCRIPTION)),
)
_PERCENTILES = (10, 60)
_SAND_SIZES_MM = (Decimal(2), Decimal("0.05"))


def calculate(journal: NamingJournal) -> Result:
    result = Result()
    result.report(properties.NAME, None)  # holds the first place, as a reader looks for the name there
    soil = report_soil(result, journal, RULES)
    for quantity in rules.VARIETIES:
        result.report(quantity, None)
    if soil.soil_type is SoilType.SAND and soil.grading:
        _report_uniformity(result, soil.grading)
    elif soil.soil_type in rules.TEXTURE_BY_SAND:
        _report_clayey(result, soil)
    traits = (result[quantity.key] for quantity in (rules.CLAYEY_KIND, rules.TEXTURE, rules.UNIFORMITY))
    report_name(result, journal, soil, RULES, *traits)
    if result[properties.NAME.key]:
        result.rely_on(rules.CLASS_BOUNDS)
    report_entered(result, journal, *DESCRIPTION)
    if soil.grading:
        result.figures.append(soil.grading.figure(_PERCENTILES if result[rules.UNIFORMITY.key] else ()))
    return result


def _report_class(result: Result, quantity: Quantity, classes: Bands[Any], symbol: str, value: Decimal) -> None:
    named = result.report(quantity, classes(value))
    result.working.append(Working(quantity.label, Text.join(" → ", (in_band(classes, symbol, value), named)), STANDARD))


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
