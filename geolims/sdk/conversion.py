"""The one table of units that files are written in: their sizes, and how they are spelt."""

import re
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum, auto
from unicodedata import normalize

from . import units
from .text import Text, Translator

_ = Translator(__name__)

_GRAVITY = Decimal("9.81")


class Dimension(Enum):
    TIME = auto()
    LENGTH = auto()
    MASS = auto()
    VOLUME = auto()
    DENSITY = auto()
    PRESSURE = auto()
    COMPRESSIBILITY = auto()
    SHARE = auto()
    ANGLE = auto()
    OTHER = auto()


@dataclass(frozen=True)
class Unit:
    """A unit that values can be converted from and to.

    code: permanent, as users' saved answers hold it.
    size: in the unit of its dimension whose size is 1.
    pattern: its spellings, as a regular expression over text in lower case, with ³ as 3.
    ags: how AGS4 writes it.
    """

    code: str
    label: Text
    dimension: Dimension
    size: Decimal
    pattern: str
    ags: str

    def is_spelt(self, text: str) -> bool:
        plain = _plain(text)
        return bool(re.fullmatch(self.pattern, plain) or re.fullmatch(self.pattern, plain.replace(" ", "")))

    def per(self, other: "Unit") -> Decimal:
        """Return what a value in this unit is multiplied by, to be in the other."""
        return self.size / other.size


def _family(dimension: Dimension, *members: tuple[str, Text, Decimal | str, str, str]) -> list[Unit]:
    return [Unit(code, label, dimension, Decimal(size), pattern, ags) for code, label, size, pattern, ags in members]


_CUBIC_M = r"(?:[мm][ ^-]*[3?]|куб\.? ?м)"
_CUBIC_CM = r"(?:[сc][мm][ ^-]*[3з?]|куб\.? ?см|см\.? ?куб|cc|ml|мл)"
_AS_FRACTION = r"д(?:ол\w*)?[. /]*ед?(?:иниц\w*)?|дол[яие]х?|отн[. ]*ед|fractions? of (?:one|unity)|decimal"

_ALL = [
    *_family(
        Dimension.TIME,
        ("s", units.SECOND, "1", r"s|secs?|seconds?|с|сек(?:унды)?", "s"),
        ("min", units.MINUTE, "60", r"mins?|minutes?|мин(?:уты)?", "min"),
        ("h", units.HOUR, "3600", r"h|hrs?|hours?|ч|часы?", "hr"),
        ("days", units.DAY, "86400", r"d|days?|сут(?:ки)?", "day"),
    ),
    *_family(
        Dimension.LENGTH,
        ("µm", _.in_context("unit", "µm"), "0.001", r"μm|um|microns?|мкм", "um"),
        ("mm", units.MM, "1", "мм|mm", "mm"),
        ("cm", _.in_context("unit", "cm"), "10", "см|cm", "cm"),
        ("m", units.M, "1000", r"м|m|mbgl|метр\w*|metres|meters", "m"),
        ("ft", _.in_context("unit", "feet"), "304.8", "ft|feet", "ft"),
    ),
    *_family(Dimension.MASS, ("g", units.G, "1", "g|гр?", "g"), ("kg", units.KG, "1000", "kg|кг", "kg")),
    *_family(Dimension.VOLUME, ("cm³", units.CM3, "1", _CUBIC_CM, "ml"), ("L", units.LITRE, "1000", "l|л", "l")),
    *_family(
        Dimension.DENSITY,
        ("g/cm3", units.G_CM3, "1", rf"(?:гр?с?|g)\.?[ /]*{_CUBIC_CM}|(?:тс?|t|mg)[ /]*{_CUBIC_M}|г/см|g/cm", "Mg/m3"),
        ("kg/m3", _.in_context("unit", "kg/m³"), "0.001", rf"(?:кг|kg)[ /]*{_CUBIC_M}", "kg/m3"),
        ("kN/m3", _("kN/m³, divided by g = 9.81 m/s²"), 1 / _GRAVITY, rf"(?:кн|kn)[ /]*{_CUBIC_M}", "kN/m3"),
        ("pcf", _("pounds per cubic foot"), "0.01601846", r"pcf|lbs?[ /]*(?:ft[ ^-]*3|cu\.? ?ft)", "pcf"),
    ),
    *_family(
        Dimension.PRESSURE,
        ("Pa", _.in_context("unit", "Pa"), "0.001", "па|pa", "Pa"),
        ("kPa", units.KPA, "1", r"кпа|kpa|(?:кн|kn)/[мm][ ^]*2", "kPa"),
        ("MPa", units.MPA, "1000", r"мпа|mpa|mn/m[ ^]*2", "MPa"),
        ("kgf/cm2", _.in_context("unit", "kgf/cm²"), "98.0665", r"(?:кгс?/см|kgf/cm)[ ^]*2", "kgf/cm2"),
    ),
    *_family(
        Dimension.COMPRESSIBILITY,
        ("1/MPa", _.in_context("unit", "1/MPa"), "1", r"1/(?:мпа|mpa)|(?:мпа|mpa)[ ^]*[-−]1|m[ ^]*2/mn", "m2/MN"),
    ),
    *_family(
        Dimension.SHARE,
        ("percent", units.PERCENT, "1", r"%|\bpct\b|\bper ?cent\w*|\bпроц\w*", "%"),
        ("fraction", units.FRACTION, "100", _AS_FRACTION, ""),
    ),
    *_family(Dimension.ANGLE, ("deg", units.DEGREE, "1", r"°|град\w*|degrees|deg(?!\W*(?:of|sat))", "deg")),
]
UNITS = {unit.code: unit for unit in _ALL}


def unit_labelled(label: Text | None) -> Unit | None:
    """Return the unit of a field or quantity. None if it has none, or one that the table lacks."""
    return next((unit for unit in _ALL if str(unit.label) == str(label)), None)


def units_like(own: Unit) -> list[Unit]:
    """Return the units that convert to this one, itself first."""
    return [own, *(unit for unit in _ALL if unit.dimension is own.dimension and unit is not own)]


def only_unit(label: Text) -> Unit:
    """Make a unit that converts to no other, and is spelt as its label is."""
    pattern = "|".join(re.escape(_plain(spelling)) for spelling in label.dump().values())
    return Unit(str(label), label, Dimension.OTHER, Decimal(1), f"{pattern}|{pattern.replace('°', '')}", str(label))


def _plain(text: str) -> str:
    return normalize("NFKC", text).casefold().strip(" .()[]")


def ags_spelling(label: Text | None) -> str:
    """Return a unit as AGS4 writes it. One that the table lacks keeps its English label."""
    unit = unit_labelled(label)
    return unit.ags if unit else str(label or "")
