"""The part of the catalogue that belongs to no one standard: the properties that methods exchange."""

from typing import Any

from . import properties
from .catalogue import Catalogue, Property, PropertyGroup, SafeSide
from .quantities import Quantity
from .text import Translator

_ = Translator(__name__)

_TEST_AND_STATE = _("The test, and the state of the soil: “direct shear, saturated”.")


def _measured(quantity: Quantity | str, **options: Any) -> Property:
    """Declare a physical property that has a field in `entered_properties`, by its quantity or its key."""
    key = quantity if isinstance(quantity, str) else quantity.key
    spec = next(spec for spec in properties.entered_properties().fields if spec.name == key)
    declared = Quantity.of_field(spec) if isinstance(quantity, str) else quantity
    return Property(declared, group=PropertyGroup.PHYSICAL, _field=spec, **options)


def _derived(quantity: Quantity, **options: Any) -> Property:
    return Property(quantity, group=PropertyGroup.PHYSICAL, entered=False, **options)


def _resistance(quantity: Quantity, maximum: int, *headings: str) -> Property:
    return Property(
        quantity, minimum=0, maximum=maximum, conditions=_TEST_AND_STATE, safe_side=SafeSide.LOWER, headings=headings
    )


SHARED = Catalogue(
    [
        _measured(properties.WATER_CONTENT, ags="LNMC_MC", charted=True),
        _measured(properties.DENSITY, ags="LDEN_BDEN", charted=True),
        _measured(properties.PARTICLE_DENSITY, ags="LPDN_PDEN"),
        _derived(properties.DRY_DENSITY),
        _derived(properties.VOID_RATIO, safe_side=SafeSide.UPPER, charted=True),
        _derived(properties.SATURATION),
        _measured(properties.LIQUID_LIMIT),
        _measured(properties.PLASTIC_LIMIT),
        _derived(properties.PLASTICITY_INDEX, charted=True),
        _derived(properties.LIQUIDITY_INDEX, safe_side=SafeSide.UPPER, signed=True, charted=True),
        _derived(properties.SOIL_TYPE),
        _derived(properties.NAME),
        _measured("non_plastic"),
        _measured("sand_kind", ags="SAMP_SAND"),
        _measured("organic_content_pct", ags="SAMP_ORGC", safe_side=SafeSide.UPPER),
        _measured("grading"),
        _measured("natural_pressure_kpa", ags="SAMP_NATP", safe_side=None),  # it follows from the depth
        _measured("salinity_pct", ags="SAMP_SALT", safe_side=SafeSide.UPPER),
        _resistance(properties.COHESION, 5000, "Удельное сцепление", "Сцепление", "Cohesion"),
        _resistance(
            properties.FRICTION_ANGLE, 89, "Угол внутреннего трения", "Friction angle", "Angle of internal friction"
        ),
        _resistance(
            properties.DEFORMATION_MODULUS,
            10_000,
            "Модуль деформации",
            "Модуль общей деформации",
            "Deformation modulus",
        ),
    ]
)
