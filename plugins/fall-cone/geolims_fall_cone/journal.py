"""One journal for the three tests: free drops, load steps and pastes."""

from datetime import date
from decimal import Decimal
from typing import Any

from geolims.sdk import REQUIRED, Choice, Equipment, Journal, Row, Translator, field, properties, table, units
from geolims.sdk.properties import SandKind, SoilType

_ = Translator(__name__)

_ORGANO_MINERAL_FROM_PCT = 3
_SOIL = _("Soil")
_APPARATUS = _("Penetrometer")
_CONE = Equipment("cone", fills={"cone_model": "model", "valid_until": "valid_until"})
_DEPTH: dict[str, Any] = {"default": REQUIRED, "symbol": "h", "unit": units.MM, "maximum": 100}
_SHARE: dict[str, Any] = {"unit": units.PERCENT, "minimum": 0, "maximum": 100, "section": _SOIL, "secondary": True}
_SECONDS: dict[str, Any] = {"unit": units.SECOND, "minimum": 0, "maximum": 100000, "secondary": True}


class Face(Choice):
    TOP = "top", _("top")
    BOTTOM = "bottom", _("bottom")


class Drop(Row):
    face: Face = field(_("Face"), default=REQUIRED)
    depth_mm: Decimal = field(_("Cone depth"), minimum=0, **_DEPTH)
    sinking_s: Decimal | None = field(_("Time of sinking"), **_SECONDS)


class Load(Row):
    face: Face = field(_("Face"), default=REQUIRED, carry=True)
    load_kg: Decimal = field(_("Load with the cone"), default=REQUIRED, symbol="P", unit=units.KG, above=0, maximum=100)
    depth_mm: Decimal = field(_("Cone depth"), minimum="0.1", **_DEPTH)
    held_s: Decimal | None = field(_("Held for"), **_SECONDS)
    last_15_s_mm: Decimal | None = field(
        _("Sinking in the last 15 s"), unit=units.MM, minimum=0, maximum=100, secondary=True
    )


class Paste(Row):
    depth_mm: Decimal = field(_("Cone depth"), minimum="0.1", **_DEPTH)
    water_content_pct: Decimal = field(
        _("Water content"), default=REQUIRED, symbol="w", unit=units.PERCENT, above=0, maximum=2000
    )


class SandPoint(Row):
    sand_kind: SandKind = field(_("Kind of sand"), default=REQUIRED, carry=True)
    resistance_kpa: Decimal = field(
        _("Penetration resistance"), default=REQUIRED, symbol="R", unit=units.KPA, minimum=0, maximum=100000
    )
    void_ratio: Decimal | None = field(properties.VOID_RATIO.label, symbol="e", above=0, maximum=5)
    density_g_cm3: Decimal | None = field(properties.DENSITY.label, symbol="ρ", unit=units.G_CM3, above=0, maximum=6)


class ConeJournal(Journal):
    cone: str | None = field(_("Penetrometer no."), equipment=_CONE, section=_APPARATUS)
    cone_model: str | None = field(_("Penetrometer type"), section=_APPARATUS, secondary=True)
    valid_until: date | None = field(_("Calibration valid until"), section=_APPARATUS, secondary=True)
    ring_height_mm: Decimal | None = field(
        _("Ring height"),
        unit=units.MM,
        above=0,
        maximum=500,
        help=_("If blank, 35 mm."),
        section=_APPARATUS,
        secondary=True,
    )
    soil_type: SoilType | None = field(
        properties.SOIL_TYPE.label, help=_("If blank, the soil is taken as clayey."), section=_SOIL
    )
    water_content_pct: Decimal | None = field(
        _("Water content"), symbol="w", unit=units.PERCENT, minimum=0, maximum=5000, section=_SOIL
    )
    liquidity_index: Decimal | None = field(properties.LIQUIDITY_INDEX.label, symbol="I_L", section=_SOIL)
    sand_kind: SandKind | None = field(_("Kind of sand"), section=_SOIL, secondary=True)
    coarse_pct: Decimal | None = field(_("Particles over 2 mm"), **_SHARE)
    organic_content_pct: Decimal | None = field(_("Organic content"), symbol="I_r", **_SHARE)
    organo_mineral: bool | None = field(_("Organo-mineral soil"), section=_SOIL, secondary=True)
    frozen: bool | None = field(_("Frozen soil"), section=_SOIL, secondary=True)
    drops: list[Drop] = table(
        _("Consistency: free drops"),
        readings=True,
        blank_rows=8,
        help=_("Two on each face, 14 mm apart and 7 mm from the edge. Then take 15–20 g for water content."),
    )
    loads: list[Load] = table(
        _("Penetration resistance: load steps"),
        readings=True,
        blank_rows=18,
        help=_("The first row of a face is the cone alone, 0.3 kg. Loads and depths are totals."),
    )
    pastes: list[Paste] = table(
        _("Plasticity limits: pastes"),
        readings=True,
        blank_rows=6,
        help=_("At least one paste at 3–6 mm and one at 18–25 mm."),
    )
    sand_correlation: list[SandPoint] = table(
        _("The laboratory’s correlation for sands"),
        source="lab",
        secondary=True,
        help=_("Your own points for each kind of sand. Values are read between them, never beyond."),
    )

    @property
    def is_sand(self) -> bool:
        return self.soil_type is SoilType.SAND or (self.soil_type is None and self.sand_kind is not None)

    @property
    def is_clayey(self) -> bool:
        return not self.is_sand and self.soil_type is not SoilType.COARSE_SOIL

    @property
    def is_mineral(self) -> bool:
        """Whether the soil is mineral. An organo-mineral soil has 3 % of organic matter or more (section 3)."""
        return not self.organo_mineral and (self.organic_content_pct or 0) < _ORGANO_MINERAL_FROM_PCT
