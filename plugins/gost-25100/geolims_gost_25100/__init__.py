"""Soil classification to ГОСТ 25100-2020."""

from geolims.sdk import Method, Translator, hookimpl, properties
from geolims.sdk.classification import PLASTICITY_MARKS, NamingJournal

from .calculation import PROVIDED_KEYS, calculate
from .rules import CLASS_BOUNDS, STANDARD

_ = Translator(__name__)

_NEEDS = (*properties.PhysicalProperties.model_fields, "collapsibility")
_GRADING = (("2", "100"), ("0.5", "98.7"), ("0.25", "95.2"), ("0.1", "86.4"), ("0.05", "71.9"), ("0.002", "14.3"))

METHOD = Method(
    id="gost-25100",
    title=_("Soil classification"),
    standard=STANDARD,
    journal=NamingJournal,
    calculate=calculate,
    needs=_NEEDS,
    provides=PROVIDED_KEYS,
    unverified=(CLASS_BOUNDS,),
    instructions=(
        _("A clayey soil needs both plasticity limits; a grading from 0.05 to 2 mm tells sandy from silty."),
        _("For a sand, mark it non-plastic and give its grading, water content and both densities."),
        _("For a coarse soil, give its grading and say whether the fragments are angular."),
    ),
    example={
        "water_content_pct": "20.6",
        "density_g_cm3": "1.84",
        "particle_density_g_cm3": "2.70",
        "liquid_limit_pct": "29.4",
        "plastic_limit_pct": "18.9",
        "organic_content_pct": "1.8",
        "collapsibility": "slight",
        "grading": [{"size_mm": size, "passing_pct": passing} for size, passing in _GRADING],
    },
    layout=(*(name for name in _NEEDS if name != "grading"), "angular", "grading"),
    names_samples=True,
    plasticity_marks=PLASTICITY_MARKS,
    order=11,
)


@hookimpl
def register_methods() -> list[Method]:
    return [METHOD]
