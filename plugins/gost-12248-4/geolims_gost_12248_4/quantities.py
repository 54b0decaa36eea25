"""What the method reports."""

from dataclasses import replace

from geolims.sdk import Quantity, Text, Translator, Unverified, oedometer, properties, units

from .journal import Role, Stage

_ = Translator(__name__)

STANDARD = _("GOST 12248.4-2020")
FORMULAS = Unverified("gost-12248-4-formulas", _("Formulas and precision of the compressibility values"), STANDARD)

STAGE = Quantity.category("stage", _("Stage"), Stage)
COMPRESSION = Quantity.number("compression_mm", _("Compression"), symbol="Δh", unit=units.MM, step="0.001")
STRAIN = Quantity.number("strain", _("Strain"), symbol="ε", unit=units.FRACTION, step="0.001")
VOID_RATIO = Quantity.number("void_ratio", properties.VOID_RATIO.label, symbol="e", unit=units.FRACTION, step="0.001")
INITIAL_VOID_RATIO = replace(VOID_RATIO, key="initial_void_ratio", label=_("Initial void ratio"), symbol="e_0")
COEFFICIENT = oedometer.COMPRESSIBILITY
MODULUS = oedometer.MODULUS
MODULI = {
    Stage.LOADING: MODULUS,
    Stage.UNLOADING: replace(MODULUS, key="unloading_modulus_mpa", label=_("Oedometer modulus on unloading")),
    Stage.RELOADING: replace(MODULUS, key="reloading_modulus_mpa", label=_("Oedometer modulus on reloading")),
}


def of_role(quantity: Quantity, role: Role) -> Quantity:
    """Return the quantity as a specimen of this role reports it.

    A saturated specimen's values have keys of their own, so they never pass for those at natural moisture.
    """
    if role is Role.NATURAL:
        return quantity
    return replace(quantity, key=f"soaked_{quantity.key}", label=Text.join(", ", (quantity.label, role)))
