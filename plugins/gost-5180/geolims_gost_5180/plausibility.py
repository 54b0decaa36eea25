"""Comparing the properties with each other and with the type of soil, for a slip that all the parallels share."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from geolims.sdk import Result, Translator, phases, properties, round_to, slips
from geolims.sdk.classification import Rules, classify
from geolims.sdk.properties import SoilType

from .journal import PhysicalJournal
from .parallels import Parallels

_ = Translator(__name__)

# By table. A soil of unknown type may be peat.
_ANY_SOIL = {
    "liquid_limit": ("10", "2000"),
    "plastic_limit": ("5", "2000"),
    "rings": ("0.5", "2.6"),
    "pycnometers": ("1.2", "3.3"),
}
_MINERAL_SOIL = {
    "moisture": ("0", "250"),
    "liquid_limit": ("10", "250"),
    "plastic_limit": ("5", "120"),
    "rings": ("1.1", "2.6"),
    "pycnometers": ("2.0", "3.3"),
}
_HEAVY_PARTICLES = Decimal("2.80")  # stands in for an unmeasured ρs: lighter particles give a still higher Sr
_LEAST_VOID_RATIO, _LEAST_VOID_RATIO_OF_SAND = Decimal("0.15"), Decimal("0.3")
_WETTEST_IN_LIQUID_LIMITS = 3
_PLASTICITY_MARGIN = 3
# The types by plasticity are the same under any rules.
_RULES = Rules(standard=_("GOST 5180-2015"), dense_at_bound=True)


def check_plausibility(journal: PhysicalJournal, tables: Sequence[Parallels], result: Result) -> None:
    """Run the checks on the means, leaving out any whose own table already shows it to be wrong."""
    trusted: dict[str, Decimal] = {}
    for parallels in tables:
        value = result[parallels.measured.quantity.key]
        if value and not parallels.are_far_apart and _check_range(journal, parallels, value, result):
            trusted[parallels.measured.table] = value
    _check_pores(journal, trusted, result)
    _check_wetness(trusted, result)
    _check_soil_type(journal, trusted, result)


def _check_range(journal: PhysicalJournal, parallels: Parallels, value: Decimal, result: Result) -> bool:
    """Warn of a value that soils do not have, and return whether it is in range."""
    table, quantity = parallels.measured.table, parallels.measured.quantity
    ranges = _MINERAL_SOIL if journal.soil_type else _ANY_SOIL
    if table not in ranges:
        return True
    least, most = map(Decimal, ranges[table])
    if least <= value <= most:
        return True
    message = _(
        "{name}: {value} {unit} is outside the {least}–{most} that such soils have. Check the masses and the tares.",
        name=quantity.label,
        value=value,
        unit=quantity.unit,
        least=least,
        most=most,
    )
    result.warn("implausible", message, field=table)
    return False


def _check_pores(journal: PhysicalJournal, trusted: Mapping[str, Decimal], result: Result) -> None:
    if "moisture" not in trusted or "rings" not in trusted:
        return
    particles = trusted.get("pycnometers", _HEAVY_PARTICLES)
    dry_density = phases.dry_density(trusted["rings"], trusted["moisture"])
    void_ratio = properties.VOID_RATIO.reported(phases.void_ratio(particles, dry_density))
    least = _LEAST_VOID_RATIO_OF_SAND if journal.soil_type is SoilType.SAND else _LEAST_VOID_RATIO
    if void_ratio < least:
        message = _(
            "A dry density of {dry} and a particle density of {particles} g/cm³ give a void ratio of {value}, "
            "and such soils have at least {least}. Check the plates, the tare and the volume of the rings.",
            dry=round_to(dry_density, "0.01"),
            particles=particles,
            value=void_ratio,
            least=least,
        )
        result.warn("implausible", message, field="rings")
        return
    assumed = None if "pycnometers" in trusted else _("Particle density taken as {value} g/cm³", value=particles)
    slips.check_saturation(result, trusted["moisture"], dry_density, particles, field="moisture", subject=assumed)


def _check_wetness(trusted: Mapping[str, Decimal], result: Result) -> None:
    natural, liquid = trusted.get("moisture"), trusted.get("liquid_limit")
    if natural and liquid and natural > _WETTEST_IN_LIQUID_LIMITS * liquid:
        message = _("The water content, {w} %, is over three times the liquid limit, {wl} %.", w=natural, wl=liquid)
        result.warn("implausible", message, field="moisture")


def _type_by_plasticity(index: Decimal) -> SoilType | None:
    return classify(_RULES, liquid_limit_pct=1 + max(index, Decimal(0)), plastic_limit_pct=Decimal(1)).soil_type


def _check_soil_type(journal: PhysicalJournal, trusted: Mapping[str, Decimal], result: Result) -> None:
    """Warn if the plasticity is well outside that of the soil's type. A coarse soil's limits are its filler's."""
    soil = journal.soil_type
    if soil is None or soil is SoilType.COARSE_SOIL or "limits_contradict" in result.codes():
        return
    if journal.non_plastic and soil in (SoilType.LOAM, SoilType.CLAY):
        message = _("The soil is marked non-plastic, but its type is {soil}.", soil=soil)
        result.warn("sample_disagrees", message, field="non_plastic")
    elif "liquid_limit" in trusted and "plastic_limit" in trusted:
        index = phases.plasticity_index(trusted["liquid_limit"], trusted["plastic_limit"])
        near = {_type_by_plasticity(index + shift) for shift in (-_PLASTICITY_MARGIN, 0, _PLASTICITY_MARGIN)}
        if soil not in near:
            message = _(
                "The plasticity index, {index} %, makes the soil {found}, but its type is {soil}.",
                index=index,
                found=_type_by_plasticity(index),
                soil=soil,
            )
            result.warn("sample_disagrees", message, field="soil_type")
