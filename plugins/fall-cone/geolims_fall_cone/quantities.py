"""What the method reports."""

from dataclasses import replace

from geolims.sdk import Axis, Choice, Quantity, Text, Translator, properties, units
from geolims.sdk.classification import CONSISTENCY as _CONSISTENCY

from .journal import Face

_ = Translator(__name__)


class Strength(Choice):
    EXTREMELY_LOW = "extremely_low", _("extremely low")
    VERY_LOW = "very_low", _("very low")
    LOW = "low", _("low")
    MEDIUM = "medium", _("medium")
    HIGH = "high", _("high")
    VERY_HIGH = "very_high", _("very high")
    EXTREMELY_HIGH = "extremely_high", _("extremely high")


KGF_CM2 = _("kgf/cm²")

FACE = Quantity.category("face", _("Face"), Face)
DEPTH = Quantity.number("depth_mm", _("Mean cone depth"), symbol="h", unit=units.MM, step="0.1")
CONSISTENCY_INDEX = Quantity.number(
    "consistency_index", _("Consistency index"), symbol="C_B", unit=units.FRACTION, step="0.01"
)
CONSISTENCY = replace(_CONSISTENCY, label=_("Consistency of the undisturbed soil"))
LIQUIDITY_CLASS = replace(_CONSISTENCY, key="consistency_by_liquidity", label=_("Consistency by the liquidity index"))
CONSISTENCY_WITHOUT_DROPS = replace(CONSISTENCY, label=LIQUIDITY_CLASS.label)

STEP_DEPTH = Quantity.number("depth_mm", _("Cone depth"), symbol="h", unit=units.MM)
LOAD = Quantity.number("load_kg", _("Load with the cone"), symbol="P", unit=units.KG)
DEPTH_SQUARED = Quantity.number("depth_squared_cm2", _("Depth squared"), symbol="h²", unit=units.CM2, step="0.001")
OFFSET = Quantity.number("offset_kg", _("Correction subtracted"), symbol="P_0", unit=units.KG, step="0.001")
STEP_COUNT = Quantity.number("step_count", _("Steps"), step="1")
LOAD_STEP = Quantity.number("load_step_kg", _("Load step"), unit=units.KG)
RESISTANCE = Quantity.number(
    "penetration_resistance_kpa", _("Penetration resistance"), symbol="R", unit=units.KPA, step="1"
)
RESISTANCE_KGF = Quantity.number(
    "penetration_resistance_kgf_cm2", RESISTANCE.label, symbol="R", unit=KGF_CM2, step="0.01"
)
UNDRAINED_STRENGTH = Quantity.number(
    "undrained_strength_kpa", _("Undrained shear strength"), symbol="c_u", unit=units.KPA, step="1"
)
STRENGTH = Quantity.category("strength_class", _("Strength by penetration resistance"), Strength)
SAND_VOID_RATIO = replace(properties.VOID_RATIO, key="sand_void_ratio")
SAND_DENSITY = replace(properties.DENSITY, key="sand_density_g_cm3")


def axis(quantity: Quantity) -> Axis:
    return Axis(Text.join(" ", (quantity.label, quantity.symbol)), quantity.unit)
