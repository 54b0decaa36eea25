"""The oedometer journal, with the stages of loading and the interval of the modulus."""

from decimal import Decimal
from typing import Any

from geolims.sdk import Choice, Translator, field, oedometer, units
from geolims.sdk.classification import mineral_up_to_pct

_ = Translator(__name__)

CLAUSE = "ГОСТ 12248.4-2020"  # its text was not seen, so no clause numbers are cited
_CONDITIONS = _("Conditions")
_PRESSURE: dict[str, Any] = {"unit": units.KPA, "minimum": 0, "maximum": 100000, "section": _CONDITIONS}


class Role(Choice):
    NATURAL = "natural", _("natural moisture")
    SOAKED = "soaked", _("saturated")


class State(Choice):
    UNSOAKED = "unsoaked", oedometer.State.UNSOAKED.label
    SOAKED = "soaked", oedometer.State.SOAKED.label


class Stage(Choice):
    LOADING = "loading", _("loading")
    UNLOADING = "unloading", _("unloading")
    RELOADING = "reloading", _("reloading")


STAGES = tuple(Stage)  # by `Step.branch`
STATES: dict[str, State] = {Role.NATURAL: State.UNSOAKED, Role.SOAKED: State.SOAKED}


class Specimen(oedometer.Specimen):
    role: Role = field(_("Tested at"), default=Role.NATURAL)


class Reading(oedometer.Reading):
    state: State = field(_("State"), default=State.UNSOAKED, carry=True)
    stage: Stage = field(_("Stage"), default=Stage.LOADING, carry=True)

    def branch(self) -> int:
        return STAGES.index(self.stage)


class CompressionJournal(oedometer.OedometerJournal[Specimen, Reading]):
    planned_pressure_kpa: Decimal | None = field(
        _("Planned final pressure"), help=_("The test is unfinished until it is reached."), **_PRESSURE
    )
    interval_from_kpa: Decimal = field(_("Interval of the modulus, from"), default=Decimal(100), **_PRESSURE)
    interval_to_kpa: Decimal = field(_("Interval of the modulus, to"), default=Decimal(200), **_PRESSURE)
    organic_content_pct: Decimal | None = field(
        _("Organic content"),
        symbol="I_r",
        unit=units.PERCENT,
        minimum=0,
        maximum=100,
        section=_("Soil"),
        secondary=True,
    )

    @property
    def organic(self) -> bool:
        return (self.organic_content_pct or 0) > mineral_up_to_pct(self.soil_type)

    @property
    def interval(self) -> tuple[Decimal, Decimal] | None:
        """The interval of the modulus, in kPa; None unless it spans at least 1 kPa."""
        start, end = self.interval_from_kpa, self.interval_to_kpa
        return (start, end) if end - start >= 1 else None


Run = oedometer.Run[Specimen]
