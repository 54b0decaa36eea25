"""The standard's limits, and how each property is treated."""

from dataclasses import dataclass
from decimal import Decimal

from geolims.sdk import Property, PropertyGroup, SafeSide, Translator, Unverified

_ = Translator(__name__)

STANDARD = _("GOST 20522-2012")
CLAUSE = "ГОСТ 20522-2012"  # its text was not seen, so no clause numbers are cited
UNVERIFIED = (
    Unverified("gost-20522-criteria", _("Outlier test, least number of values and limits of variation"), STANDARD),
    Unverified("gost-20522-design", _("Design values, and the safe side of each property"), STANDARD),
    Unverified("gost-20522-tables", _("Tables E.1 and E.2 of ν and tα"), STANDARD),
)

FEWEST_VALUES = 6
CONFIDENCES = (Decimal("0.85"), Decimal("0.95"))
LOWER, UPPER = -1, 1
_SIDES = {SafeSide.LOWER: (LOWER,), SafeSide.UPPER: (UPPER,), SafeSide.BOTH: (LOWER, UPPER)}
_GREATEST_VARIATION = {PropertyGroup.PHYSICAL: Decimal("0.15"), PropertyGroup.MECHANICAL: Decimal("0.30")}


@dataclass(frozen=True)
class Treatment:
    """How a property's values are taken. The defaults are the cautious ones, for a property that nobody declares.

    conditional: its remark says what it holds for. Otherwise a remark only says how it was found.
    signed: its zero is arbitrary, so V means nothing.
    """

    greatest_variation: Decimal = _GREATEST_VARIATION[PropertyGroup.PHYSICAL]
    sides: tuple[int, ...] = _SIDES[SafeSide.BOTH]
    conditional: bool = True
    signed: bool = False


def treatment_of(declared: Property | None) -> Treatment | None:
    """Return the treatment that a property's declaration calls for; None if it has no statistics."""
    if declared is None:
        return Treatment()
    if declared.safe_side is None:
        return None
    limit, sides = _GREATEST_VARIATION[declared.group], _SIDES[declared.safe_side]
    return Treatment(limit, sides, conditional=declared.conditions is not None, signed=declared.signed)
