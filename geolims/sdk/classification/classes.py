"""The classes of dispersed soils, and their bounds."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from ..bands import Bands, below, up_to
from ..figures import Mark
from ..properties import SandKind, SoilType
from ..quantities import Quantity
from ..text import Choice, Text, Translator
from .names import feminine

_ = Translator(__name__)


class Consistency(Choice):
    HARD = "hard", _("hard")
    SEMI_HARD = "semi_hard", _("semi-hard")
    STIFF_PLASTIC = "stiff_plastic", _("stiff-plastic")
    SOFT_PLASTIC = "soft_plastic", _("soft-plastic")
    FLUID_PLASTIC = "fluid_plastic", _("fluid-plastic")
    PLASTIC = "plastic", _("plastic")
    FLUID = "fluid", _("fluid")


class SandMoisture(Choice):
    LOW = "low", _("slightly moist")
    MOIST = "moist", _("moist")
    SATURATED = "saturated", _("saturated")


class SandDensity(Choice):
    DENSE = "dense", _("dense")
    MEDIUM = "medium", _("medium-dense")
    LOOSE = "loose", _("loose")


class Collapsibility(Choice):
    NONE = "none", _("non-collapsible")
    SLIGHT = "slight", _("slightly collapsible")
    MEDIUM = "medium", _("moderately collapsible")
    STRONG = "strong", _("strongly collapsible")
    EXTREME = "extreme", _("extremely collapsible")


def mineral_up_to_pct(soil_type: SoilType | None) -> int:
    """Return the most organic matter that a mineral soil holds, by ГОСТ 25100 (not checked against its text)."""
    return 3 if soil_type is SoilType.SAND else 5


class Sieving(NamedTuple):
    """A class's condition on the grading.

    It holds when more than `share_pct` (or exactly that, if `at_share`) is coarser than `size_mm`.
    """

    size_mm: Decimal
    share_pct: Decimal
    at_share: bool = False

    def holds(self, coarser_pct: Decimal) -> bool:
        return coarser_pct > self.share_pct or (self.at_share and coarser_pct == self.share_pct)


COARSE_SOIL = Sieving(Decimal(2), Decimal(50))
# The first that holds; a sand for which none does is silty.
SAND_KINDS = {
    SandKind.GRAVELLY: Sieving(Decimal(2), Decimal(25)),
    SandKind.COARSE: Sieving(Decimal("0.5"), Decimal(50)),
    SandKind.MEDIUM: Sieving(Decimal("0.25"), Decimal(50)),
    SandKind.FINE: Sieving(Decimal("0.1"), Decimal(75), at_share=True),
}
TYPE_BY_PLASTICITY = Bands(
    below(1, SoilType.SAND), up_to(7, SoilType.SANDY_LOAM), up_to(17, SoilType.LOAM), above=SoilType.CLAY
)
PLASTICITY_MARKS = tuple(
    Mark(Text.plain("↑ {soil}, {bound} %", soil=soil, bound=bound), y=bound)
    for bound, soil in TYPE_BY_PLASTICITY.bounds()
)
_LOAM_AND_CLAY = Bands(
    below(0, Consistency.HARD),
    up_to("0.25", Consistency.SEMI_HARD),
    up_to("0.5", Consistency.STIFF_PLASTIC),
    up_to("0.75", Consistency.SOFT_PLASTIC),
    up_to(1, Consistency.FLUID_PLASTIC),
    above=Consistency.FLUID,
)
CONSISTENCY_BY_LIQUIDITY = {
    SoilType.SANDY_LOAM: Bands(below(0, Consistency.HARD), up_to(1, Consistency.PLASTIC), above=Consistency.FLUID),
    SoilType.LOAM: _LOAM_AND_CLAY,
    SoilType.CLAY: _LOAM_AND_CLAY,
}
MOISTURE_BY_SATURATION = Bands(
    up_to("0.5", SandMoisture.LOW), up_to("0.8", SandMoisture.MOIST), above=SandMoisture.SATURATED
)
_DENSE_AND_LOOSE_VOID_RATIOS = {
    SandKind.GRAVELLY: ("0.55", "0.70"),
    SandKind.COARSE: ("0.55", "0.70"),
    SandKind.MEDIUM: ("0.55", "0.70"),
    SandKind.FINE: ("0.60", "0.75"),
    SandKind.SILTY: ("0.60", "0.80"),
}

# On its own a consistency agrees with the feminine «консистенция».
CONSISTENCY = Quantity(
    "consistency",
    _("Consistency"),
    choices={consistency.value: feminine(consistency.label) for consistency in Consistency},
)
SAND_KIND = Quantity.category("sand_kind", _("Sand by grading"), SandKind)
SAND_DENSITY = Quantity.category("sand_density", _("Sand by density"), SandDensity)
SAND_MOISTURE = Quantity.category("sand_moisture", _("Sand by saturation"), SandMoisture)


@dataclass(frozen=True, kw_only=True, eq=False)
class Rules:
    """Where one standard's classification differs from another's.

    standard, clause: what the working cites, and what the findings do.
    dense_at_bound: a sand whose void ratio is exactly the bound is dense, not medium-dense.
    coarse_despite_filler: a mostly coarse soil is a coarse soil whatever its plasticity limits are.
    peat_from_pct: from this organic content a soil is peat, and has no type.
    sand_by_grading: a soil with blank limits and a sand's grading is taken as non-plastic.
    moisture_wording: the standard's own words for the moisture classes, in the masculine.
    """

    standard: Text
    clause: str = ""
    dense_at_bound: bool
    coarse_despite_filler: bool = False
    peat_from_pct: int | None = None
    sand_by_grading: bool = False
    moisture_wording: Mapping[SandMoisture, Text] = field(
        default_factory=lambda: {moisture: moisture.label for moisture in SandMoisture}
    )

    @cached_property
    def density_by_void_ratio(self) -> Mapping[SandKind, Bands[SandDensity]]:
        side = up_to if self.dense_at_bound else below
        return {
            kind: Bands(side(dense, SandDensity.DENSE), up_to(loose, SandDensity.MEDIUM), above=SandDensity.LOOSE)
            for kind, (dense, loose) in _DENSE_AND_LOOSE_VOID_RATIOS.items()
        }

    @cached_property
    def sand_moisture(self) -> Quantity:
        return replace(SAND_MOISTURE, choices={code.value: words for code, words in self.moisture_wording.items()})
