"""The fields that every oedometer journal has."""

from datetime import date, datetime
from decimal import Decimal
from typing import Any, Generic, TypeVar

from .. import phases, properties, units
from ..curves import mean
from ..forms import Equipment
from ..journals import REQUIRED, Journal, Row, field, table
from ..properties import SandKind, SoilType
from ..text import Choice, Translator

_ = Translator(__name__)

_PI = Decimal("3.141592653589793238462643383")
_SOIL = _("Soil")
_APPARATUS = Equipment(
    "oedometer",
    fills={
        "apparatus_model": "model",
        "lever_ratio": "lever_ratio",
        "calibrated_on": "calibrated_on",
        "valid_until": "valid_until",
    },
    calibration_table="calibration",
)
_RING = Equipment(
    "ring", fills={"ring_mass_g": "mass_g", "ring_height_mm": "height_mm", "ring_diameter_mm": "diameter_mm"}
)
_DIAL: dict[str, Any] = {"unit": units.MM, "minimum": -1000, "maximum": 1000}
_LENGTH: dict[str, Any] = {"unit": units.MM, "minimum": 1, "maximum": 1000}
_MASS: dict[str, Any] = {"unit": units.G, "above": 0, "maximum": 100000, "secondary": True}
_MOISTURE: dict[str, Any] = {"unit": units.PERCENT, "minimum": 0, "maximum": 5000}
_PRESSURE: dict[str, Any] = {"default": REQUIRED, "symbol": "p", "unit": units.KPA, "minimum": 0, "maximum": 100000}


class State(Choice):
    """The states of a specimen, in the order in which it passes through them."""

    UNSOAKED = "unsoaked", _("unsoaked")
    SOAKED = "soaked", _("soaked")
    LEACHING = "leaching", _("leaching")
    LEACHED = "leached", _("leached")


class Specimen(Row):
    """A specimen with its ring and apparatus. A method declares `role` again, with a `Choice` of its own."""

    id: str = field(_("Specimen"), default=REQUIRED)
    role: str = field(_("Role"), default=REQUIRED)
    apparatus: str | None = field(_("Oedometer no."), equipment=_APPARATUS)
    ring_height_mm: Decimal | None = field(_("Ring height"), symbol="h", carry=True, **_LENGTH)
    ring_diameter_mm: Decimal | None = field(_("Ring diameter"), symbol="d", carry=True, **_LENGTH)
    water_content_pct: Decimal | None = field(
        _("Water content"), symbol="w", help=_("As the specimen went into the oedometer."), **_MOISTURE
    )
    dry_density_g_cm3: Decimal | None = field(
        _("Dry density"),
        symbol="ρ_d",
        unit=units.G_CM3,
        minimum="0.01",
        maximum=6,
        help=_("Leave it blank to have it calculated from the weighed ring."),
    )
    dial1_zero_mm: Decimal | None = field(_("Dial 1 zero"), help=_("Blank is 0."), **_DIAL)
    dial2_zero_mm: Decimal | None = field(_("Dial 2 zero"), help=_("Blank is 0."), **_DIAL)
    ring: str | None = field(_("Ring no."), equipment=_RING, secondary=True)
    ring_mass_g: Decimal | None = field(_("Ring mass"), symbol="m", **_MASS)
    ring_with_soil_g: Decimal | None = field(_("Ring with soil, as cut"), **_MASS)
    final_ring_with_soil_g: Decimal | None = field(_("Ring with soil after the test"), **_MASS)
    final_water_content_pct: Decimal | None = field(_("Water content after the test"), secondary=True, **_MOISTURE)
    final_water_content_2_pct: Decimal | None = field(
        _("Water content after the test, second portion"), secondary=True, **_MOISTURE
    )
    final_height_mm: Decimal | None = field(
        _("Height after the test"), help=_("If blank, it is taken from the last step."), secondary=True, **_LENGTH
    )
    apparatus_model: str | None = field(_("Oedometer type"), secondary=True)
    loading_mechanism: str | None = field(_("Loading mechanism"), secondary=True, carry=True)
    lever_ratio: Decimal | None = field(
        _("Lever ratio"), minimum=1, maximum=1000, help=_("10 for a 1:10 lever."), secondary=True
    )
    calibrated_on: date | None = field(_("Calibrated on"), secondary=True)
    valid_until: date | None = field(_("Calibration valid until"), secondary=True)

    @property
    def area_cm2(self) -> Decimal | None:
        return None if self.ring_diameter_mm is None else _PI * self.ring_diameter_mm**2 / 400

    @property
    def volume_cm3(self) -> Decimal | None:
        area = self.area_cm2
        return None if area is None or self.ring_height_mm is None else area * self.ring_height_mm / 10

    @property
    def mean_final_water_pct(self) -> Decimal | None:
        portions = (self.final_water_content_pct, self.final_water_content_2_pct)
        return mean(given) if (given := [water for water in portions if water is not None]) else None

    @property
    def weighed_final_dry_g(self) -> Decimal | None:
        """The dry mass after the test, from the weighed ring and its water content."""
        water = self.mean_final_water_pct
        if water is None or self.final_ring_with_soil_g is None or self.ring_mass_g is None:
            return None
        return (self.final_ring_with_soil_g - self.ring_mass_g) / (1 + water / 100)


class CalibrationPoint(Row):
    specimen: str = field(_("Specimen"), default=REQUIRED, refers_to="specimens.id", carry=True)
    pressure_kpa: Decimal = field(_("Pressure"), **_PRESSURE)
    deformation_mm: Decimal = field(
        _("Deformation of the apparatus"), default=REQUIRED, symbol="r", unit=units.MM, minimum=0, maximum=100
    )


class Reading(Row):
    """One reading of the dials. A method declares `state` again, with `State` or a `Choice` of some of its codes."""

    specimen: str = field(_("Specimen"), default=REQUIRED, refers_to="specimens.id", carry=True)
    state: str = field(_("State"), default=REQUIRED, carry=True)
    pressure_kpa: Decimal = field(_("Pressure"), carry=True, **_PRESSURE)
    elapsed_min: Decimal | None = field(
        _("Time"),
        symbol="t",
        unit=units.MINUTE,
        minimum=0,
        maximum=10_000_000,
        help=_("Since the step began. Leave it blank for a step typed as its final value alone."),
    )
    dial1_mm: Decimal = field(_("Dial 1"), default=REQUIRED, **_DIAL)
    dial2_mm: Decimal | None = field(_("Dial 2"), **_DIAL)

    def branch(self) -> int:
        """Return the reading's branch: 0 is the first loading, 1 the unloading, 2 the reloading, and so on.

        A method that unloads overrides it.
        """
        return 0


class EventKind(Choice):
    MOISTENED = "moistened", _.in_context("event", "moistening")
    ASSEMBLED = "assembled", _.in_context("event", "assembly")
    LOADED = "loaded", _.in_context("event", "load step")
    SOAKED = "soaked", _.in_context("event", "soaking")
    FILTRATION = "filtration", _.in_context("event", "start of filtration")
    RESUMED = "resumed", _.in_context("event", "guidance taken up")
    FINISHED = "finished", _.in_context("event", "end of the test")
    ABANDONED = "abandoned", _.in_context("event", "test abandoned")


class Event(Row):
    """Something done to a specimen in a guided test. The state and the pressure name the step that it begins."""

    specimen: str = field(_("Specimen"), default=REQUIRED, refers_to="specimens.id")
    what: EventKind = field(_("Event"), default=REQUIRED)
    state: State | None = field(_("State"))
    pressure_kpa: Decimal | None = field(_("Pressure"), symbol="p", unit=units.KPA, minimum=0, maximum=100000)
    at: datetime = field(_("Date and time"), default=REQUIRED)
    elapsed_min: Decimal | None = field(
        _("Time since the step began"), unit=units.MINUTE, minimum=0, maximum=10_000_000, secondary=True
    )
    reason: str | None = field(_("Reason for the departure"))


def _sample_property(key: str, *, secondary: bool = True) -> Any:
    """Declare a field as the sample declares it, so that whatever the sample holds can fill it."""
    spec = next(spec for spec in properties.entered_properties().fields if spec.name == key)
    limits: dict[str, Any] = {"minimum": spec.minimum, "above": spec.above, "maximum": spec.maximum}
    return field(spec.label, symbol=spec.symbol, unit=spec.unit, section=_SOIL, secondary=secondary, **limits)


S = TypeVar("S", bound=Specimen)
R = TypeVar("R", bound=Reading)


class OedometerJournal(Journal, Generic[S, R]):
    """The base of an oedometer method's journal.

    `class MyJournal(OedometerJournal[MySpecimen, MyReading])` adds the method's `scheme`.
    """

    soil_type: SoilType | None = field(properties.SOIL_TYPE.label, section=_SOIL)
    natural_pressure_kpa: Decimal | None = _sample_property("natural_pressure_kpa", secondary=False)
    plasticity_index_pct: Decimal | None = field(
        properties.PLASTICITY_INDEX.label, symbol="I_P", unit=units.PERCENT, minimum=0, maximum=2000, section=_SOIL
    )
    sand_kind: SandKind | None = _sample_property("sand_kind")
    water_content_pct: Decimal | None = _sample_property("water_content_pct")
    density_g_cm3: Decimal | None = _sample_property("density_g_cm3")
    particle_density_g_cm3: Decimal | None = _sample_property("particle_density_g_cm3")
    liquid_limit_pct: Decimal | None = _sample_property("liquid_limit_pct")
    plastic_limit_pct: Decimal | None = _sample_property("plastic_limit_pct")
    dials_count_down: bool = field(
        _("Dials count down"),
        default=False,
        help=_("The readings fall as the specimen compresses."),
        section=_("Conditions"),
    )
    specimens: list[S] = table(_("Specimens"))
    calibration: list[CalibrationPoint] = table(
        _("Calibration"), help=_("Filled in from the oedometer's record, unless it is typed here."), secondary=True
    )
    readings: list[R] = table(_("Readings"), readings=True)
    events: list[Event] = table(
        _("Course of the test"), readings=True, help=_("A guided test fills it in."), secondary=True, blank_rows=4
    )

    def events_of(self, specimen: str) -> list[Event]:
        """Return a specimen's events, oldest first."""
        return sorted((event for event in self.events if event.specimen == specimen), key=lambda event: event.at)

    @property
    def plasticity_index(self) -> Decimal | None:
        """The plasticity index as typed, else from the limits; rounded as it is reported."""
        index, liquid, plastic = self.plasticity_index_pct, self.liquid_limit_pct, self.plastic_limit_pct
        if index is None and liquid is not None and plastic is not None and liquid >= plastic:
            index = phases.plasticity_index(liquid, plastic)
        return properties.PLASTICITY_INDEX.reported(index)

    @property
    def specimens_are_remoulded(self) -> bool:
        """True if they were made to a given water content and density, which need not be the sample's."""
        return False
