"""The rules of ГОСТ 12248.4 that ГОСТ 12248.5 calls on as well."""

from dataclasses import dataclass
from decimal import Decimal

from .. import units
from ..bands import Bands, below, up_to
from ..conversion import UNITS
from ..curves import Point
from ..properties import SoilType
from ..quantities import Quantity
from ..results import Unverified
from ..text import Translator
from .stabilisation import Criterion

_ = Translator(__name__)

STRAIN_RULES = Unverified(
    "gost-12248-4-loading", _("Stabilisation periods, and the first load step of sands"), _("GOST 12248.4-2020")
)
COMPRESSIBILITY = Quantity.number(
    "compressibility_per_mpa",
    _("Coefficient of compressibility"),
    symbol="m_0",
    unit=UNITS["1/MPa"].label,
    step="0.001",
)
MODULUS = Quantity.number("oedometer_modulus_mpa", _("Oedometer modulus"), symbol="E_oed", unit=units.MPA, step="0.1")

_STABLE_STRAIN = Decimal("0.0005")
_ORGANIC_PERIOD_MIN = 24 * 60
_PERIOD_MIN: dict[SoilType | None, Bands[int]] = {
    SoilType.SAND: Bands(above=30),
    SoilType.SANDY_LOAM: Bands(above=3 * 60),
    SoilType.LOAM: Bands(below(12, 6 * 60), above=12 * 60),
    SoilType.CLAY: Bands(below(22, 12 * 60), above=18 * 60),
}
_FIRST_SAND_STEP_KPA = Bands(up_to("0.6", Decimal(50)), below("0.75", Decimal(25)), above=Decimal("12.5"))


@dataclass(frozen=True)
class Interval:
    """The compressibility between two pressures, with strain over the ring height. Nothing is rounded."""

    strain: Decimal  # at the second pressure
    void_ratio: Decimal | None  # e = e0 − ε·(1 + e0), at the second pressure
    coefficient_per_mpa: Decimal | None  # m0 = Δe / Δp
    modulus_mpa: Decimal | None  # Eoed = Δp / Δε; None unless the strain follows the pressure


def compressibility(start: Point, end: Point, ring_height_mm: Decimal, void_ratio: Decimal | None) -> Interval:
    """Calculate the compressibility between two (kPa, Δh) points at different pressures.

    `void_ratio` is the initial one.
    """
    strain = end[1] / ring_height_mm
    slope = (end[1] - start[1]) / ring_height_mm / ((end[0] - start[0]) / 1000)
    modulus = 1 / slope if slope > 0 else None
    if void_ratio is None:
        return Interval(strain, None, None, modulus)
    return Interval(strain, void_ratio - strain * (1 + void_ratio), slope * (1 + void_ratio), modulus)


def strain_criterion(
    ring_height_mm: Decimal, soil_type: SoilType | None, plasticity_index: Decimal | None, *, organic: bool = False
) -> Criterion:
    """Return the criterion of stabilisation: 0.05 % strain in the soil's period.

    The longer period is taken where the soil or Ip is unknown. See `STRAIN_RULES`.
    """
    periods = _PERIOD_MIN.get(soil_type)
    if periods is None or plasticity_index is None:
        periods, plasticity_index = periods or _PERIOD_MIN[SoilType.CLAY], Decimal("Infinity")
    period = _ORGANIC_PERIOD_MIN if organic else periods(plasticity_index)
    return Criterion(_STABLE_STRAIN * ring_height_mm, Decimal(period))


def first_sand_step(void_ratio: Decimal) -> Decimal:
    """Return a sand's first load step in kPa, by its reported void ratio. See `STRAIN_RULES`."""
    return _FIRST_SAND_STEP_KPA(void_ratio)
