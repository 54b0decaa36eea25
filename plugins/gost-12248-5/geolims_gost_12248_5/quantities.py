"""What the method reports."""

from decimal import Decimal

from geolims.sdk import Quantity, Text, Translator, oedometer, units

_ = Translator(__name__)


def mpa(kpa: Decimal) -> Decimal:
    """Convert a pressure to MPa, in which the standard prints it."""
    return (kpa / 1000).normalize()


def at(kpa: Decimal) -> Text:
    return _("at {p} MPa", p=mpa(kpa))


def _fraction(key: str, label: Text, symbol: str, step: str = "0.001") -> Quantity:
    return Quantity.number(key, label, symbol=symbol, unit=units.FRACTION, step=step)


COLLAPSE = oedometer.COLLAPSE
SUFFUSION = _fraction("suffusion_strain", _("Suffusion strain"), "ε_sf")
DIRECT_SUFFUSION = _fraction("suffusion_strain_direct", _("Suffusion strain on filtration under load"), "ε_sf")
GROWTH = _fraction("suffusion_growth", _("Growth of suffusion strain over the last 0.1 of leaching"), "Δε_sf", "0.0001")
INITIAL_PRESSURE = Quantity.number(
    "initial_suffusion_pressure_kpa", _("Initial suffusion pressure"), symbol="p_sf", unit=units.KPA, step="20"
)
INITIAL_PRESSURE_MPA = Quantity.number(
    "initial_suffusion_pressure_mpa", INITIAL_PRESSURE.label, symbol="p_sf", unit=units.MPA, step="0.02"
)
DEGREE = _fraction("leaching_degree", _("Degree of leaching"), "β", "0.01")
RUNNING_DEGREE = _fraction("leaching_degree_running", _("By the monolith's salinity"), "β", "0.01")
LEAST_DEGREE = _fraction("least_leaching_degree", _("Required, at least"), "β", "0.01")
INITIAL_SALINITY = Quantity.number(
    "initial_salinity_pct", _("Initial salinity of the specimen"), symbol="D_0", unit=units.PERCENT, step="0.01"
)
SALT = Quantity.number("salt_removed_g", _("Salt removed"), symbol="M", unit=units.G, step="0.01")
DRY_MASS = Quantity.number("dry_mass_g", _("Dry mass"), symbol="m_1", unit=units.G, step="0.01")
TIME = Quantity.number("elapsed_min", _("Time of filtration"), symbol="t", unit=units.MINUTE)
PRESSURE_MPA = Quantity.number("pressure_mpa", oedometer.PRESSURE.label, symbol="p", unit=units.MPA)
STATE = Quantity.category("state", _("State"), oedometer.State)
COMPRESSION = Quantity.number("compression_mm", _("Compression"), symbol="Δh", unit=units.MM, step="0.01")
STRAIN = _fraction("strain", _("Strain"), "ε")
RING_STRAIN = _fraction("strain", _("Strain over the ring height"), "ε")
VOID_RATIO = _fraction("void_ratio", _("Void ratio"), "e")
COEFFICIENT = oedometer.COMPRESSIBILITY
MODULUS = oedometer.MODULUS
