"""The standard's own classes and their bounds."""

from geolims.sdk import Bands, Choice, Quantity, Translator, Unverified, below, grading, units, up_to
from geolims.sdk.classification import PEAT_FROM_PCT, Rules, SandMoisture
from geolims.sdk.properties import SoilType

_ = Translator(__name__)

STANDARD = _("GOST 25100-2020")
CLAUSE = "ГОСТ 25100-2020"  # its text was not seen, so no clause numbers are cited
CLASS_BOUNDS = Unverified("gost-25100-classes", _("Bounds and names of the soil classes"), STANDARD)
RULES = Rules(
    standard=STANDARD,
    clause=CLAUSE,
    dense_at_bound=True,
    coarse_despite_filler=True,
    peat_from_pct=PEAT_FROM_PCT,
    sand_by_grading=True,
    moisture_wording={
        SandMoisture.LOW: _("slightly saturated"),
        SandMoisture.MOIST: _("moderately saturated"),
        SandMoisture.SATURATED: SandMoisture.SATURATED.label,
    },
)


class ClayeyKind(Choice):
    LIGHT = "light", _("light")
    HEAVY = "heavy", _("heavy")


class Texture(Choice):
    SANDY = "sandy", _("sandy")
    SILTY = "silty", _("silty")


class Uniformity(Choice):
    UNIFORM = "uniform", _("uniform")
    NON_UNIFORM = "non_uniform", _("non-uniform")


KIND_BY_PLASTICITY: dict[SoilType | None, Bands[ClayeyKind]] = {
    SoilType.LOAM: Bands(up_to(12, ClayeyKind.LIGHT), above=ClayeyKind.HEAVY),
    SoilType.CLAY: Bands(up_to(27, ClayeyKind.LIGHT), above=ClayeyKind.HEAVY),
}
TEXTURE_BY_SAND: dict[SoilType | None, Bands[Texture]] = {
    soil_type: Bands(below(sandy_from, Texture.SILTY), above=Texture.SANDY)
    for soil_type, sandy_from in ((SoilType.SANDY_LOAM, 50), (SoilType.LOAM, 40), (SoilType.CLAY, 40))
}
UNIFORMITY_BY_COEFFICIENT = Bands(up_to(3, Uniformity.UNIFORM), above=Uniformity.NON_UNIFORM)

CLAYEY_KIND = Quantity.category("clayey_kind", _("Soil by plasticity index"), ClayeyKind)
SAND_FRACTION = Quantity.number("sand_fraction_pct", _("Sand fraction, 2–0.05 mm"), unit=units.PERCENT, step="0.1")
TEXTURE = Quantity.category("texture", _("Soil by sand content"), Texture)
UNIFORMITY_COEFFICIENT = grading.UNIFORMITY_COEFFICIENT
UNIFORMITY = Quantity.category("uniformity", _("Sand by uniformity"), Uniformity)
VARIETIES = (CLAYEY_KIND, SAND_FRACTION, TEXTURE, UNIFORMITY_COEFFICIENT, UNIFORMITY)
