"""What the method reports, and the classes of collapsibility."""

from dataclasses import replace

from geolims.sdk import Bands, Quantity, Text, Translator, Unverified, below, oedometer, units, up_to
from geolims.sdk.classification import Collapsibility

_ = Translator(__name__)

CLASSES = Bands(
    below("0.01", Collapsibility.NONE),
    up_to("0.03", Collapsibility.SLIGHT),
    up_to("0.07", Collapsibility.MEDIUM),
    up_to("0.12", Collapsibility.STRONG),
    above=Collapsibility.EXTREME,
)
CLASS_TABLE = Unverified("collapsibility-classes", _("Classes of collapsibility"), _("GOST 25100"))


def _strain(key: str, label: Text, symbol: str) -> Quantity:
    return Quantity.number(key, label, symbol=symbol, unit=units.FRACTION, step="0.001")


COLLAPSE = oedometer.COLLAPSE
GREATEST_COLLAPSE = _strain("collapse_strain_max", _("Greatest collapse strain"), "ε_sl,max")
NATURAL_COLLAPSE = _strain("collapse_strain_natural", _("Collapse strain at the natural pressure"), "ε_sl")
DESIGN_COLLAPSE = _strain("collapse_strain_design", _("Collapse strain at the design pressure"), "ε_sl")
DIRECT_COLLAPSE = _strain("collapse_strain_direct", _("Collapse strain on soaking under load"), "ε_sl")
UNSOAKED_STRAIN = _strain("strain_unsoaked", _("Strain at natural moisture"), "ε_e")
SOAKED_STRAIN = _strain("strain_soaked", _("Strain when saturated"), "ε_w")
INITIAL_PRESSURE = Quantity.number(
    "initial_collapse_pressure_kpa", _("Initial collapse pressure"), symbol="p_sl", unit=units.KPA, step="10"
)
INITIAL_MOISTURE = Quantity.number(
    "water_content_pct", _("Initial collapse moisture"), symbol="w_sl", unit=units.PERCENT, step="0.1"
)
HEADLINE_MOISTURE = replace(INITIAL_MOISTURE, key="initial_collapse_moisture_pct")
COLLAPSIBILITY = Quantity.category("collapsibility", _("Class by collapsibility"), Collapsibility)
EXTRAPOLATED = Quantity.phrase("extrapolated", _("Extrapolated"))
