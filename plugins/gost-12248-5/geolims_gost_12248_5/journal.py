"""The journal of annex А, with the report items of 4.6."""

from decimal import Decimal
from typing import Any

from geolims.sdk import REQUIRED, Choice, Row, Translator, field, oedometer, properties, table, units

_ = Translator(__name__)

_CONDITIONS, _SOIL, _SALTS = _("Conditions"), _("Soil"), _("Salts")
_MASS: dict[str, Any] = {"unit": units.G, "minimum": "0.01", "maximum": 100000}
_SALINITY: dict[str, Any] = {"unit": units.PERCENT, "minimum": 0, "maximum": 100}
_RESIDUE: dict[str, Any] = {"unit": _("g/L"), "minimum": 0, "maximum": 1000}


class Scheme(Choice):
    ONE_CURVE = "one_curve", _("one curve")
    THREE_CURVES = "three_curves", _("three curves")


class Role(Choice):
    NATURAL = "natural", _("natural moisture")
    SOAKED = "soaked", _("saturated")
    LEACHED = "leached", _("leached with no load")


class SaltKind(Choice):
    READILY_SOLUBLE = "readily_soluble", _("readily soluble")
    MODERATELY_SOLUBLE = "moderately_soluble", _("moderately soluble (gypsum)")


class Preparation(Choice):
    UNDISTURBED = "undisturbed", _("undisturbed")
    PRESATURATED = "presaturated", _("undisturbed, saturated beforehand")
    REMOULDED = "remoulded", _("remoulded")


class Flow(Choice):
    UPWARD = "upward", _("upward")
    DOWNWARD = "downward", _("downward")


class Specimen(oedometer.Specimen):
    role: Role = field(_("Role"), default=REQUIRED)
    dry_mass_g: Decimal | None = field(
        _("Dry mass"), symbol="m_1", help=_("If blank, the dry density times the ring's volume."), **_MASS
    )
    final_dry_mass_g: Decimal | None = field(_("Dry mass after the test"), symbol="m_2", secondary=True, **_MASS)
    final_salinity_pct: Decimal | None = field(_("Salinity after the test"), symbol="D_1", secondary=True, **_SALINITY)


class Reading(oedometer.Reading):
    state: oedometer.State = field(_("State"), default=REQUIRED, carry=True)


class Filtrate(Row):
    specimen: str = field(_("Specimen"), default=REQUIRED, refers_to="specimens.id")
    elapsed_min: Decimal = field(
        _("Time of filtration"),
        default=REQUIRED,
        symbol="t",
        unit=units.MINUTE,
        above=0,
        maximum=10_000_000,
        help=_("Since filtration began."),
    )
    volume_l: Decimal = field(
        _("Volume"),
        default=REQUIRED,
        symbol="V",
        unit=units.LITRE,
        above=0,
        maximum=10000,
        help=_("All that has passed since the previous filtrate."),
    )
    residue_g_l: Decimal = field(_("Dry residue"), default=REQUIRED, **_RESIDUE)


class SuffusionJournal(oedometer.OedometerJournal[Specimen, Reading]):
    scheme: Scheme | None = field(_("Scheme"), section=_CONDITIONS)
    planned_pressure_kpa: Decimal | None = field(
        _("Planned final pressure"),
        symbol="p",
        unit=units.KPA,
        minimum=0,
        maximum=10000,
        help=_("The test is unfinished until it is reached."),
        section=_CONDITIONS,
    )
    preparation: Preparation | None = field(_("Specimen preparation"), section=_CONDITIONS)
    flow_direction: Flow | None = field(_("Direction of flow"), section=_CONDITIONS)
    head_gradient: Decimal | None = field(_("Head gradient"), symbol="I", minimum=0, maximum=1000, section=_CONDITIONS)
    loading_regime: str | None = field(_("Loading regime"), section=_CONDITIONS, secondary=True)
    gauges: str | None = field(_("Load and deformation gauges (type and number)"), section=_CONDITIONS, secondary=True)
    salinity_pct: Decimal | None = field(
        _("Salinity"), symbol="D_sal", help=_("The mean of the monolith."), section=_SALTS, **_SALINITY
    )
    salt_kind: SaltKind | None = field(_("Kind of salts"), section=_SALTS)
    feed_residue_g_l: Decimal = field(
        _("Dry residue of the feed water"), default=Decimal(0), section=_SALTS, **_RESIDUE
    )
    salt_composition: str | None = field(_("Composition of salts"), section=_SALTS, multiline=True, secondary=True)
    final_salt_composition: str | None = field(
        _("Composition of salts after the test"), section=_SALTS, multiline=True, secondary=True
    )
    exchange_capacity_meq_100g: Decimal | None = field(
        _("Cation exchange capacity"),
        unit=_("meq/100 g"),
        minimum=0,
        maximum=500,
        help=_("For a clayey soil, if the assignment asks for it (7.2)."),
        section=_SALTS,
        secondary=True,
    )
    exchangeable_cations: str | None = field(
        _("Composition of exchangeable cations"), section=_SALTS, multiline=True, secondary=True
    )
    filtration_coefficient_m_day: Decimal | None = field(
        _("Filtration coefficient"),
        symbol="k_f",
        unit=_("m/day"),
        above=0,
        maximum=10000,
        section=_SOIL,
        secondary=True,
    )
    largest_particle_mm: Decimal | None = field(
        _("Largest particle or inclusion"), unit=units.MM, above=0, maximum=2000, section=_SOIL, secondary=True
    )
    features: str | None = field(
        _("Features of the specimens"),
        help=_("Layering, cracks, inclusions."),
        section=_SOIL,
        multiline=True,
        secondary=True,
    )
    suffusion_growth_limit: Decimal = field(
        _("Limit of growth of suffusion strain over the last 0.1 of leaching"),
        default=Decimal("0.001"),
        unit=units.FRACTION,
        above=0,
        maximum=1,
        help=_("Clause 8.14 names no limit, so the laboratory sets it."),
        section=_CONDITIONS,
        source="lab",
    )
    filtrates: list[Filtrate] = table(_("Filtrates"), readings=True)
    grading: list[properties.GradingPoint] = table(_("Grading"), secondary=True)

    @property
    def specimens_are_remoulded(self) -> bool:
        return self.preparation == Preparation.REMOULDED


Run = oedometer.Run[Specimen]
