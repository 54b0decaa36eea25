"""Soil classification to СТБ 943-2007, with tabulated properties."""

from geolims.sdk import Method, Translator, hookimpl, properties
from geolims.sdk.classification import PLASTICITY_MARKS

from .calculation import PROVIDED_KEYS, calculate
from .journal import ClassificationJournal
from .sources import STANDARD, UNVERIFIED

_ = Translator(__name__)

_PHYSICAL = tuple(properties.PhysicalProperties.model_fields)

METHOD = Method(
    id="stb-943",
    title=_("Soil classification and tabulated properties"),
    standard=STANDARD,
    journal=ClassificationJournal,
    calculate=calculate,
    needs=(*_PHYSICAL, "collapsibility", "collapse_strain", "collapse_strain_max", "initial_collapse_pressure_kpa"),
    provides=PROVIDED_KEYS,
    unverified=UNVERIFIED,
    instructions=(
        _("A clayey soil needs both plasticity limits. For a sand, mark it non-plastic and give its grading."),
        _("The water content and both densities give the soil's state and its tabulated properties."),
        _("Tabulated properties are for preliminary design. They do not replace tests."),
    ),
    example={
        "water_content_pct": "11.4",
        "density_g_cm3": "1.81",
        "particle_density_g_cm3": "2.66",
        "non_plastic": True,
        "grading": [
            {"size_mm": "5", "passing_pct": "100"},
            {"size_mm": "2", "passing_pct": "98.6"},
            {"size_mm": "1", "passing_pct": "94.1"},
            {"size_mm": "0.5", "passing_pct": "78.3"},
            {"size_mm": "0.25", "passing_pct": "37.9"},
            {"size_mm": "0.1", "passing_pct": "8.2"},
            {"size_mm": "0.05", "passing_pct": "2.7"},
        ],
    },
    layout=(
        *(name for name in _PHYSICAL if name != "grading"),
        "collapsibility",
        "angular",
        "grading",
        "table_lookup",
        "deposits",
    ),
    names_samples=True,
    plasticity_marks=PLASTICITY_MARKS,
    order=10,
)


@hookimpl
def register_methods() -> list[Method]:
    return [METHOD]
