"""What a column can mean, and the units that it can be in."""

import re
from decimal import Decimal
from functools import lru_cache

from geolims.registry.plugins import catalogue
from geolims.sdk import Text, properties
from geolims.sdk.catalogue import Catalogue
from geolims.sdk.conversion import UNITS, unit_labelled, units_like
from geolims.sdk.forms import FieldSpec

from .messages import _

WATER, DENSITY, PARTICLE = "water_content_pct", "density_g_cm3", "particle_density_g_cm3"
LIQUID, PLASTIC, ORGANIC, SALINITY = "liquid_limit_pct", "plastic_limit_pct", "organic_content_pct", "salinity_pct"
DRY, VOIDS, POROSITY, SATURATION = "dry_density_g_cm3", "void_ratio", "porosity_pct", "saturation"
PLASTICITY, LIQUIDITY = "plasticity_index_pct", "liquidity_index"
DEPTH, BASE, PRESSURE = "depth_m", "depth_base_m", "natural_pressure_kpa"

DERIVED = {
    DRY: properties.DRY_DENSITY.label,
    VOIDS: properties.VOID_RATIO.label,
    POROSITY: _("Porosity"),
    SATURATION: properties.SATURATION.label,
    PLASTICITY: properties.PLASTICITY_INDEX.label,
    LIQUIDITY: properties.LIQUIDITY_INDEX.label,
}
_FACTS = {
    "reference": _("Lab number"),
    "location": _("Borehole or pit"),
    DEPTH: _("Depth, or an interval"),
    BASE: _("Depth to"),
    "sampled_on": _("Date sampled"),
    "received_on": _("Date received"),
    "kind": _("Kind of sample"),
    "unit": _("Geological unit"),
    "description": _("Description"),
}
IDENTITY = ("reference", "location", DEPTH)


OWN_UNIT = "own"  # stands for a property's unit that the table of units lacks, and for no unit


def _factors(*codes: str) -> dict[str, Decimal]:
    """Return what a value in each unit is multiplied by, to be in the first."""
    return {code: UNITS[code].per(UNITS[codes[0]]) for code in codes}


SHARES = _factors("percent", "fraction")
DENSITIES = _factors("g/cm3", "kg/m3", "kN/m3", "pcf")
_LENGTHS = _factors("m", "cm", "ft")
_SIZE = r"\d{1,4}(?:\.\d{1,6})?"
_GRADING = re.compile(rf"fraction:(?:{_SIZE}:(?:{_SIZE})?|:{_SIZE})|sieve:{_SIZE}")


def specs() -> dict[str, FieldSpec]:
    """Return the fields of the properties that one column can give, by key."""
    return _specs(catalogue())


def labels() -> dict[str, Text]:
    """Return all that a column can mean, but for the sizes of a grading."""
    return _labels(catalogue())


@lru_cache(maxsize=1)
def _specs(declared: Catalogue) -> dict[str, FieldSpec]:
    return {key: each.field for key, each in declared.entered.items() if each.field.kind != "table"}


@lru_cache(maxsize=1)
def _labels(declared: Catalogue) -> dict[str, Text]:
    compared = {key: _("{quantity} (to compare)", quantity=label) for key, label in DERIVED.items()}
    return _FACTS | {key: spec.label for key, spec in _specs(declared).items()} | compared


def is_grading(meaning: str) -> bool:
    """Tell whether it is `fraction:2:1`, `fraction::10` (over 10 mm), `fraction:0.002:` (under), or `sieve:2`."""
    return bool(_GRADING.fullmatch(meaning))


def units_of(meaning: str) -> dict[str, Decimal]:
    """Return the units that a column may be in, ours first, each with its factor. Empty for what is not a number."""
    return _units_of(meaning, catalogue())


@lru_cache(maxsize=1024)
def _units_of(meaning: str, declared: Catalogue) -> dict[str, Decimal]:
    if is_grading(meaning) or meaning == POROSITY:
        return SHARES
    if meaning in (DEPTH, BASE):
        return _LENGTHS
    if meaning not in _labels(declared) or meaning not in declared or not declared[meaning].quantity.numeric:
        return {}
    own = unit_labelled(declared[meaning].quantity.unit)
    if own is None:
        return {OWN_UNIT: Decimal(1)}
    factors = _factors(*(unit.code for unit in units_like(own)))
    return next((family for family in (SHARES, DENSITIES) if family == factors), factors)


def unit_label(code: str, meaning: str) -> Text:
    return UNITS[code].label if code in UNITS else specs()[meaning].unit or _("no unit")


def label_of(meaning: str) -> Text:
    if meaning in labels():
        return labels()[meaning]
    kind, *sizes = meaning.split(":")
    if kind == "sieve":
        return _("Sieve {size} mm", size=Decimal(sizes[0]))
    bounds = Text.join("–", [Decimal(size) for size in sizes if size])
    if all(sizes):
        sign = ""
    elif sizes[0]:
        sign = "<"
    else:
        sign = ">"
    return _("Fraction {sizes} mm", sizes=Text.join("", [sign, bounds]))
