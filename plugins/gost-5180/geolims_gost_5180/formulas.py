"""The formulas of ГОСТ 5180, and its tolerances for parallel determinations (annex А)."""

from decimal import Decimal

from geolims.sdk import Bands, Translator, Unverified, below, up_to

_ = Translator(__name__)

FORMULAS = Unverified(
    "formulas",
    _("Formulas for water content and densities"),
    _("Secondary sources; not compared with the text of GOST 5180-2015"),
)
WATER_DENSITY = Unverified(
    "water_density",
    _("Density of water by temperature"),
    _("The formula of Tanaka et al., Metrologia 38 (2001), 301, in place of the standard's table"),
)
WARMEST_WATER_C = 40

MOISTURE_TOLERANCE = Bands(
    up_to(5, Decimal("0.2")),
    up_to(10, Decimal("0.6")),
    up_to(50, Decimal("2.0")),
    up_to(100, Decimal("4.0")),
    above=Decimal("5.0"),
)
LIQUID_LIMIT_TOLERANCE = Bands(below(80, Decimal("2.0")), above=Decimal("4.0"))
PLASTIC_LIMIT_TOLERANCE = Bands(below(40, Decimal("2.0")), above=Decimal("4.0"))
PARTICLE_DENSITY_TOLERANCE = Bands(below("2.75", Decimal("0.02")), above=Decimal("0.03"))
SAND_DENSITY_TOLERANCE = Bands(above=Decimal("0.04"))
CLAYEY_DENSITY_TOLERANCE = Bands(above=Decimal("0.03"))


def water_content(wet: Decimal, dry: Decimal, tin: Decimal) -> Decimal:
    """Water content, in percent: w = 100·(m1 − m0)/(m0 − m)."""
    return 100 * (wet - dry) / (dry - tin)


def ring_density(full: Decimal, ring: Decimal, plates: Decimal, volume: Decimal) -> Decimal:
    """Density by cutting ring: ρ = (m1 − m0 − m2)/V."""
    return (full - ring - plates) / volume


def dry_mass(air_dry: Decimal, hygroscopic_pct: Decimal) -> Decimal:
    """Mass of dry soil: m0 = m/(1 + 0.01·wg)."""
    return air_dry / (1 + hygroscopic_pct / 100)


def particle_density(soil: Decimal, with_both: Decimal, with_water: Decimal, water: Decimal) -> Decimal:
    """Particle density: ρs = ρw·m0/(m0 + m2 − m1)."""
    return water * soil / (soil + with_water - with_both)


def water_density(celsius: Decimal) -> Decimal:
    """Density of air-free water from 0 to 40 °C, in g/cm³ (Tanaka et al., 2001)."""
    expansion = (celsius - Decimal("3.983035")) ** 2 * (celsius + Decimal("301.797"))
    return Decimal("0.999974950") * (1 - expansion / (Decimal("522528.9") * (celsius + Decimal("69.34881"))))
