"""The classes by organic content, coarse particles and filler.

They are those of ГОСТ 25100-2020, from secondary sources: its text was not seen.
"""

from ..bands import Bands, below, up_to
from ..properties import SoilType
from ..quantities import Quantity
from ..text import Choice, Translator
from .classes import mineral_up_to_pct

_ = Translator(__name__)

STANDARD = _("GOST 25100-2020")
CLAUSE = "ГОСТ 25100-2020"
PEAT_FROM_PCT = 50


class OrganicClass(Choice):
    MINERAL = "mineral", _("mineral")
    ADMIXTURE = "admixture", _("with an admixture of organic matter")
    LOW = "low", _("with a low organic content")
    MEDIUM = "medium", _("with a medium organic content")
    HIGH = "high", _("with a high organic content")
    PEAT = "peat", _("peat")


class CoarseKind(Choice):
    BOULDER = "boulder", _("boulder soil")
    PEBBLE = "pebble", _("pebble soil")
    GRAVEL = "gravel", _("gravel soil")
    BLOCK = "block", _("block soil")
    RUBBLE = "rubble", _("rubble soil")
    GRUSS = "gruss", _("gruss soil")


class Inclusions(Choice):
    WITH_GRAVEL = "with_gravel", _("with gravel")
    WITH_PEBBLES = "with_pebbles", _("with pebbles")
    WITH_GRUSS = "with_gruss", _("with gruss")
    WITH_RUBBLE = "with_rubble", _("with rubble")
    GRAVELLY = "gravelly", _("gravelly")
    PEBBLY = "pebbly", _("pebbly")
    GRUSSY = "grussy", _("gruss-rich")
    RUBBLY = "rubbly", _("rubbly")
    UNSIZED = "unsized", _("with coarse inclusions")


class Filler(Choice):
    SAND = "sand", _("with a sand filler")
    SANDY_LOAM = "sandy_loam", _("with a sandy loam filler")
    LOAM = "loam", _("with a loam filler")
    CLAY = "clay", _("with a clay filler")


# By the size in mm that over half of the soil exceeds: with rounded fragments, and with angular ones.
COARSE_KINDS = {
    200: (CoarseKind.BOULDER, CoarseKind.BLOCK),
    10: (CoarseKind.PEBBLE, CoarseKind.RUBBLE),
    2: (CoarseKind.GRAVEL, CoarseKind.GRUSS),
}
# By the percentage of a clayey soil that is coarser than 2 mm. Over half makes a coarse soil.
INCLUSIONS_BY_SHARE = Bands[str | None](below(15, None), up_to(25, "some"), up_to(50, "many"), above=None)
# By their amount, and by whether most of them are coarser than 10 mm: rounded, and angular.
INCLUSION_KINDS = {
    ("some", False): (Inclusions.WITH_GRAVEL, Inclusions.WITH_GRUSS),
    ("some", True): (Inclusions.WITH_PEBBLES, Inclusions.WITH_RUBBLE),
    ("many", False): (Inclusions.GRAVELLY, Inclusions.GRUSSY),
    ("many", True): (Inclusions.PEBBLY, Inclusions.RUBBLY),
}
INCLUSION_ADJECTIVES = (*INCLUSION_KINDS["many", False], *INCLUSION_KINDS["many", True])
SAND_FILLER_FROM_PCT = 40
CLAYEY_FILLER_FROM_PCT = 30


def organic_classes(soil_type: SoilType | None) -> Bands[OrganicClass]:
    return Bands(
        up_to(mineral_up_to_pct(soil_type), OrganicClass.MINERAL),
        up_to(10, OrganicClass.ADMIXTURE),
        up_to(25, OrganicClass.LOW),
        up_to(40, OrganicClass.MEDIUM),
        below(PEAT_FROM_PCT, OrganicClass.HIGH),
        above=OrganicClass.PEAT,
    )


COARSE_KIND = Quantity.category("coarse_kind", _("Coarse soil by grading"), CoarseKind)
FILLER = Quantity.category("filler", _("Coarse soil by filler"), Filler)
INCLUSIONS = Quantity.category("inclusions", _("Soil by inclusions"), Inclusions)
ORGANIC_CLASS = Quantity.category("organic_class", _("Soil by organic content"), OrganicClass)
VARIETIES = (COARSE_KIND, FILLER, INCLUSIONS, ORGANIC_CLASS)
VARIETY_KEYS = tuple(quantity.key for quantity in VARIETIES)
