"""From a journal to the soil's name and tabulated properties."""

from geolims.sdk import Basis, Quantity, Result, Translator, properties
from geolims.sdk.classification import (
    DESCRIPTION,
    REPORTED_KEYS,
    VARIETY_KEYS,
    Soil,
    report_entered,
    report_name,
    report_soil,
)
from geolims.sdk.properties import SoilType

from .conditions import outside_every_table
from .journal import ClassificationJournal, StrengthClass
from .resistance import RESISTANCE, report_resistance
from .sources import CLAUSE, RULES, VARIETIES
from .strength import STRENGTH_AND_STIFFNESS, report_strength
from .uniformity import PERCENTILES, UNIFORMITY, UNIFORMITY_INDEX, report_uniformity

_ = Translator(__name__)

_ENTERED = (*DESCRIPTION, Quantity.category("strength_class", _("Strength by sounding"), StrengthClass))
_TABULATED = (RESISTANCE, *STRENGTH_AND_STIFFNESS)
PROVIDED_KEYS = (
    properties.NAME.key,
    *REPORTED_KEYS,
    *VARIETY_KEYS,
    *(quantity.key for quantity in (UNIFORMITY_INDEX, UNIFORMITY, *_ENTERED, *_TABULATED)),
)
_SAND_STRENGTHS = (StrengthClass.STRONG, StrengthClass.MEDIUM, StrengthClass.LOW)
_CLAYEY_STRENGTHS = (StrengthClass.VERY_STRONG, StrengthClass.STRONG, StrengthClass.MEDIUM, StrengthClass.WEAK)
_STRENGTHS = {
    SoilType.SAND: _SAND_STRENGTHS,
    SoilType.SANDY_LOAM: _CLAYEY_STRENGTHS,
    SoilType.LOAM: _CLAYEY_STRENGTHS,
    SoilType.CLAY: _CLAYEY_STRENGTHS,
}


def calculate(journal: ClassificationJournal) -> Result:
    result = Result()
    result.report(properties.NAME, None)  # holds the first place, as a reader looks for the name there
    soil = report_soil(result, journal, RULES)
    report_name(result, journal, soil, RULES)
    if any(result[key] for key in VARIETY_KEYS):
        result.rely_on(VARIETIES)
    _report_grading(result, soil)
    _report_entered(result, journal, soil)
    _report_tabulated(result, journal, soil)
    return result


def _report_grading(result: Result, soil: Soil) -> None:
    result.report(UNIFORMITY_INDEX, None)
    result.report(UNIFORMITY, None)
    if soil.grading is None:
        return
    if soil.soil_type is SoilType.SAND:
        report_uniformity(result, soil.grading)
    result.figures.append(soil.grading.figure(PERCENTILES if result[UNIFORMITY.key] else ()))


def _report_entered(result: Result, journal: ClassificationJournal, soil: Soil) -> None:
    report_entered(result, journal, *_ENTERED)
    known = _STRENGTHS.get(soil.soil_type) if soil.soil_type else None
    if known and journal.strength_class and journal.strength_class not in known:
        message = _(
            "The standard has no strength class “{entered}” for the soil type “{soil}”.",
            entered=journal.strength_class,
            soil=soil.soil_type,
        )
        result.warn("strength_class_conflict", message, clause=CLAUSE, field="strength_class")


def _report_tabulated(result: Result, journal: ClassificationJournal, soil: Soil) -> None:
    for quantity in _TABULATED:
        result.report(quantity, None, basis=Basis.TABULATED)
    if not (soil.soil_type or soil.peat) or result.has_errors:
        return
    if obstacles := list(outside_every_table(result, journal, soil)):
        for reason, field in obstacles:
            message = _("No tabulated properties are given: {reason}.", reason=reason)
            result.note("table_conditions", message, clause=CLAUSE, field=field)
    elif soil.void_ratio is None:
        needed = ("water_content_pct", "density_g_cm3", "particle_density_g_cm3")
        message = _("The tabulated properties need the water content, the density and the particle density.")
        blank = next(name for name in needed if getattr(journal, name) is None)
        result.note("table_inputs_missing", message, clause=CLAUSE, field=blank)
    elif soil.soil_type is SoilType.SAND and soil.sand_kind is None:
        message = _("The tabulated properties of a sand need its kind, declared or from its grading.")
        result.note("table_inputs_missing", message, clause=CLAUSE, field="grading" if journal.grading else "sand_kind")
    else:
        report_resistance(result, soil, soil.void_ratio)
        report_strength(result, journal, soil, soil.void_ratio)
