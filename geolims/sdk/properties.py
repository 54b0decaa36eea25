"""The sample properties that methods share, and that can be typed in or imported.

Methods exchange data only by these keys, and by the keys that they list in `provides`.
"""

from decimal import Decimal

from . import units
from .forms import Form
from .journals import REQUIRED, Row, field, form_of, table
from .quantities import Quantity
from .text import Choice, Translator

_ = Translator(__name__)


class SoilType(Choice):
    COARSE_SOIL = "coarse_soil", _("coarse soil")
    SAND = "sand", _("sand")
    SANDY_LOAM = "sandy_loam", _("sandy loam")
    LOAM = "loam", _("loam")
    CLAY = "clay", _("clay")


class SandKind(Choice):
    GRAVELLY = "gravelly", _.in_context("sand", "gravelly")
    COARSE = "coarse", _.in_context("sand", "coarse")
    MEDIUM = "medium", _.in_context("sand", "medium")
    FINE = "fine", _.in_context("sand", "fine")
    SILTY = "silty", _.in_context("sand", "silty")


class GradingPoint(Row):
    size_mm: Decimal = field(_("Particle size"), default=REQUIRED, symbol="d", unit=units.MM, above=0, maximum=2000)
    passing_pct: Decimal = field(_("Finer"), default=REQUIRED, unit=units.PERCENT, minimum=0, maximum=100)


class PhysicalProperties(Row):
    """A sample's physical properties, as fields that a classification's journal inherits."""

    water_content_pct: Decimal | None = field(
        _("Water content"), symbol="w", unit=units.PERCENT, minimum=0, maximum=5000
    )
    density_g_cm3: Decimal | None = field(_("Density"), symbol="ρ", unit=units.G_CM3, above=0, maximum=6)
    particle_density_g_cm3: Decimal | None = field(
        _("Particle density"), symbol="ρ_s", unit=units.G_CM3, above=1, maximum=6
    )
    liquid_limit_pct: Decimal | None = field(_("Liquid limit"), symbol="w_L", unit=units.PERCENT, above=0, maximum=2000)
    plastic_limit_pct: Decimal | None = field(
        _("Plastic limit"), symbol="w_P", unit=units.PERCENT, above=0, maximum=2000
    )
    non_plastic: bool | None = field(_("Non-plastic"))
    sand_kind: SandKind | None = field(_("Kind of sand"), help=_("As declared, when there is no grading."))
    organic_content_pct: Decimal | None = field(
        _("Organic content"), symbol="I_r", unit=units.PERCENT, minimum=0, maximum=100
    )
    grading: list[GradingPoint] = table(_("Grading"))


class _EnteredProperties(PhysicalProperties):
    natural_pressure_kpa: Decimal | None = field(
        _("Natural pressure"), symbol="p_e", unit=units.KPA, minimum=0, maximum=10000
    )
    salinity_pct: Decimal | None = field(_("Salinity"), symbol="D_sal", unit=units.PERCENT, minimum=0, maximum=100)


def entered_properties() -> Form:
    """Return the fields of the physical properties that can be typed in or imported. Plugins may add others."""
    return form_of(_EnteredProperties)


def _measured(key: str, step: str) -> Quantity:
    spec = next(spec for spec in entered_properties().fields if spec.name == key)
    return Quantity.number(key, spec.label, symbol=spec.symbol, unit=spec.unit, step=step)


WATER_CONTENT = _measured("water_content_pct", "0.1")
DENSITY = _measured("density_g_cm3", "0.01")
PARTICLE_DENSITY = _measured("particle_density_g_cm3", "0.01")
LIQUID_LIMIT = _measured("liquid_limit_pct", "0.1")
PLASTIC_LIMIT = _measured("plastic_limit_pct", "0.1")
DRY_DENSITY = Quantity.number("dry_density_g_cm3", _("Dry density"), symbol="ρ_d", unit=units.G_CM3, step="0.01")
VOID_RATIO = Quantity.number("void_ratio", _("Void ratio"), symbol="e", unit=units.FRACTION, step="0.01")
SATURATION = Quantity.number("saturation", _("Degree of saturation"), symbol="S_r", unit=units.FRACTION, step="0.01")
PLASTICITY_INDEX = Quantity.number(
    "plasticity_index_pct", _("Plasticity index"), symbol="I_P", unit=units.PERCENT, step="0.1"
)
LIQUIDITY_INDEX = Quantity.number(
    "liquidity_index", _("Liquidity index"), symbol="I_L", unit=units.FRACTION, step="0.01"
)
SOIL_TYPE = Quantity.category("soil_type", _("Soil type"), SoilType)
NAME = Quantity.phrase("name", _("Soil name"))


COHESION = Quantity.number("cohesion_kpa", _("Cohesion"), symbol="c", unit=units.KPA, step="1")
FRICTION_ANGLE = Quantity.number(
    "friction_angle_deg", _("Angle of internal friction"), symbol="φ", unit=units.DEGREE, step="0.1"
)
DEFORMATION_MODULUS = Quantity.number("modulus_mpa", _("Deformation modulus"), symbol="E", unit=units.MPA, step="0.1")
