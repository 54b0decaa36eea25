"""The journal of annex А."""

from decimal import Decimal
from typing import Any

from geolims.sdk import REQUIRED, Choice, Translator, field, oedometer, units

_ = Translator(__name__)

_CONDITIONS = _("Conditions")
_PRESSURE: dict[str, Any] = {"unit": units.KPA, "minimum": 0, "maximum": 10000, "section": _CONDITIONS}
_MOISTURE: dict[str, Any] = {"unit": units.PERCENT, "minimum": 0, "maximum": 5000, "secondary": True}


class Scheme(Choice):
    ONE_CURVE = "one_curve", _("one curve")
    TWO_CURVES = "two_curves", _("two curves")
    COMBINED = "combined", _("combined")
    MOISTURE_SERIES = "moisture_series", _("four or five curves")


class Role(Choice):
    NATURAL = "natural", _("natural moisture")
    SOAKED = "soaked", _("saturated")
    MOISTENED = "moistened", _("moistened")


class State(Choice):
    UNSOAKED = "unsoaked", oedometer.State.UNSOAKED.label
    SOAKED = "soaked", oedometer.State.SOAKED.label


class SampleKind(Choice):
    UNDISTURBED = "undisturbed", _("undisturbed (monolith)")
    DISTURBED = "disturbed", _("disturbed")


class Specimen(oedometer.Specimen):
    role: Role = field(_("Role"), default=REQUIRED)
    soaking_h: Decimal | None = field(
        _("Soaking before further load"),
        unit=units.HOUR,
        minimum=0,
        maximum=10000,
        help=_("If blank, the time of the last reading of that soaking is used."),
        secondary=True,
    )
    saturated_water_content_pct: Decimal | None = field(
        _("Water content when saturated"),
        symbol="w_sat",
        help=_("Of the saturated specimen, for four or five curves."),
        **_MOISTURE,
    )
    target_water_content_pct: Decimal | None = field(
        _("Target water content"), help=_("Of a moistened specimen. If blank, even steps are proposed."), **_MOISTURE
    )
    moistened_ring_with_soil_g: Decimal | None = field(
        _("Ring with soil after moistening"), unit=units.G, above=0, maximum=100000, secondary=True
    )
    rest_days: Decimal | None = field(
        _("Rest in the desiccator"), unit=units.DAY, minimum=0, maximum=1000, secondary=True
    )


class Reading(oedometer.Reading):
    state: State = field(_("State"), default=REQUIRED, carry=True)


class CollapseJournal(oedometer.OedometerJournal[Specimen, Reading]):
    scheme: Scheme | None = field(_("Scheme"), section=_CONDITIONS)
    planned_pressure_kpa: Decimal | None = field(
        _("Planned final pressure"), symbol="p_3", help=_("The test is unfinished until it is reached."), **_PRESSURE
    )
    soaking_pressure_kpa: Decimal | None = field(
        _("Planned pressure of soaking"),
        help=_("Only for a guided test by the combined scheme. Blank is 100 kPa."),
        secondary=True,
        **_PRESSURE,
    )
    design_pressure_kpa: Decimal | None = field(
        _("Design pressure"),
        help=_("From the saturated soil and the foundation together."),
        secondary=True,
        **_PRESSURE,
    )
    saturated_overburden_kpa: Decimal | None = field(
        _("Overburden when saturated"), help=_("With any planned fill."), secondary=True, **_PRESSURE
    )
    water_temperature_c: Decimal | None = field(
        _("Water temperature"), unit=units.CELSIUS, minimum=0, maximum=100, section=_CONDITIONS
    )
    head_gradient: Decimal | None = field(
        _("Head gradient"), minimum=0, maximum=1000, section=_CONDITIONS, secondary=True
    )
    sample_kind: SampleKind | None = field(_("Kind of sample"), section=_CONDITIONS, source="records")
    locality: str | None = field(_("Locality"), section=_CONDITIONS, secondary=True)
    conditions: str | None = field(_("Other conditions"), section=_CONDITIONS, multiline=True, secondary=True)

    @property
    def has_twins(self) -> bool:
        return self.scheme in (Scheme.TWO_CURVES, Scheme.MOISTURE_SERIES)


Run = oedometer.Run[Specimen]
