"""The drops and the pastes against what is known of the sample: its water content, IL and type."""

from decimal import Decimal

from geolims.sdk import Result, Translator, properties, slips
from geolims.sdk.classification import Consistency
from geolims.sdk.properties import SoilType

from .. import quantities as q
from ..journal import ConeJournal

_ = Translator(__name__)

_HARD, _FLUID = Decimal("-0.25"), Decimal(1)
# Undisturbed soil is often much stiffer than its IL says, and seldom softer.
_MOST_SOFTER, _MOST_STIFFER = Decimal("0.5"), Decimal("0.9")
_WATER_SHARE, _WATER_POINTS = Decimal("0.15"), Decimal(3)
_ERROR_OF_WATER_POINTS = Decimal(2)
_SANDY_LOAM_ALLOWANCE = Decimal("0.3")  # a small Ip makes IL rough
# The types' own bounds are 1, 7 and 17; these leave room for another method's limits.
_PLASTICITY_OF_TYPE = {
    SoilType.SAND: (0, 5),
    SoilType.SANDY_LOAM: (0, 12),
    SoilType.LOAM: (4, 25),
    SoilType.CLAY: (11, Decimal("Infinity")),
}


def check_sample(result: Result, journal: ConeJournal, *, drops_agree: bool, pastes_agree: bool) -> None:
    """Warn where a test whose own readings agree contradicts the sample."""
    water = journal.water_content_pct
    if water is not None and _report_fraction(result, journal, water):
        water = None
    liquidity = journal.liquidity_index
    if pastes_agree and not _report_type(result, journal.soil_type) and water is not None:
        if liquidity is not None:
            _check_limits(result, water, liquidity)
        elif drops_agree:
            _check_drops_against_limits(result, water)
    if drops_agree and liquidity is not None:
        allowance = _SANDY_LOAM_ALLOWANCE if journal.soil_type is SoilType.SANDY_LOAM else Decimal(0)
        if _drops_contradict(result, liquidity, allowance):
            message = _(
                "The drops of {depth} mm give the consistency “{consistency}”, but the sample’s liquidity index is "
                "{liquidity}. Check the drops, the water content and the limits.",
                depth=result[q.DEPTH.key],
                consistency=result[q.CONSISTENCY.key],
                liquidity=liquidity,
            )
            result.warn("sample_disagrees", message, clause="прил. Г", field="drops")


def _report_fraction(result: Result, journal: ConeJournal, water: Decimal) -> bool:
    if not journal.is_clayey or not 0 < water < 1:
        return False
    message = _("A clayey soil is hardly as dry as {w} %. Type its water content in percent.", w=water)
    correction = slips.in_percent("water_content_pct", water)
    slips.report(result, "implausible", message, field=correction.field, correction=correction, clause="5.2.2.8")
    return True


def _report_type(result: Result, soil_type: SoilType | None) -> bool:
    if soil_type is None or soil_type not in _PLASTICITY_OF_TYPE:
        return False
    least, most = _PLASTICITY_OF_TYPE[soil_type]
    plasticity = result[properties.PLASTICITY_INDEX.key]
    if least <= plasticity <= most:
        return False
    message = _(
        "The pastes give a plasticity index of {index} %, far from that of the soil’s type, {soil}.",
        index=plasticity,
        soil=soil_type,
    )
    result.warn("sample_disagrees", message, clause="7.4.1", field="pastes")
    return True


def _check_limits(result: Result, water: Decimal, liquidity: Decimal) -> None:
    """Compare the pastes' limits with the sample's, which its w and IL stand for: w = wP + IL·Ip."""
    plastic, plasticity = result[properties.PLASTIC_LIMIT.key], result[properties.PLASTICITY_INDEX.key]
    expected = plastic + liquidity * plasticity
    # Beyond the limits, their ordinary errors grow with the distance.
    magnification = abs(liquidity) + abs(1 - liquidity)
    if abs(expected - water) > magnification * max(_WATER_POINTS, _WATER_SHARE * water):
        message = _(
            "With the pastes’ limits, the sample’s liquidity index of {liquidity} means a water content of "
            "{expected} %, but it is {water} %. Check the pastes, and the sample’s water content and limits.",
            liquidity=liquidity,
            expected=properties.WATER_CONTENT.reported(expected),
            water=water,
        )
        result.warn("sample_disagrees", message, clause="7.4.1", field="pastes")


def _check_drops_against_limits(result: Result, water: Decimal) -> None:
    plastic, plasticity = result[properties.PLASTIC_LIMIT.key], result[properties.PLASTICITY_INDEX.key]
    liquidity = (water - plastic) / plasticity
    if _drops_contradict(result, liquidity, _ERROR_OF_WATER_POINTS / plasticity):
        message = _(
            "The drops of {depth} mm give the consistency “{consistency}”, but the water content of {water} % and the "
            "pastes give a liquidity index of {liquidity}. Check all three.",
            depth=result[q.DEPTH.key],
            consistency=result[q.CONSISTENCY.key],
            water=water,
            liquidity=properties.LIQUIDITY_INDEX.reported(liquidity),
        )
        result.warn("sample_disagrees", message, clause="прил. Г", field="water_content_pct")


def _drops_contradict(result: Result, liquidity: Decimal, allowance: Decimal) -> bool:
    """Tell whether CB is far from IL. Beyond hard and fluid the two scales part, so both are cut off there."""
    if result[q.DEPTH.key] is None or result[q.CONSISTENCY.key] is None:
        return False
    index = result[q.CONSISTENCY_INDEX.key]
    if index is None:
        index = _HARD if result[q.CONSISTENCY.key] == Consistency.HARD else _FLUID
    softer_by = _cut_off(index) - _cut_off(liquidity)
    return softer_by > _MOST_SOFTER + allowance or -softer_by > _MOST_STIFFER + allowance


def _cut_off(index: Decimal) -> Decimal:
    return min(max(index, _HARD), _FLUID)
