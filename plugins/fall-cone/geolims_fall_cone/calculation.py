"""From a journal to its result: the method's scope, then whichever tests the journal holds."""

from geolims.sdk import Result, Text, Translator, calibration_ran_out, properties

from . import quantities as q
from .consistency import report_consistency, report_consistency_by_liquidity
from .indicative import report_indicative
from .journal import ConeJournal
from .limits import report_limits
from .resistance import report_resistance, suggest_load_step
from .sands import report_sand
from .soundness import check_soundness
from .steps import loadings

_ = Translator(__name__)

_MOST_COARSE_PCT = 10
_MOST_ORGANIC_PCT = 50
_LONGEST_SINKING_S = 5
_ALWAYS_REPORTED = (
    q.DEPTH,
    q.CONSISTENCY_INDEX,
    q.CONSISTENCY,
    properties.LIQUIDITY_INDEX,
    q.LIQUIDITY_CLASS,
    q.RESISTANCE_KGF,
    q.RESISTANCE,
    q.UNDRAINED_STRENGTH,
    q.STRENGTH,
    properties.LIQUID_LIMIT,
    properties.PLASTIC_LIMIT,
    properties.PLASTICITY_INDEX,
)


def calculate(journal: ConeJournal) -> Result:
    result = Result()
    for quantity in _ALWAYS_REPORTED:
        result.report(quantity, None)
    _check_scope(result, journal)
    if result.has_errors:
        return result
    _check_cone(result, journal)
    if not (journal.drops or journal.loads or journal.pastes):
        result.error("no_readings", _("Enter free drops, load steps or pastes."), clause="4.1", field="drops")
    if journal.drops:
        report_consistency(result, journal)
    elif journal.loads and journal.is_clayey and journal.liquidity_index is not None:
        report_consistency_by_liquidity(result, journal.liquidity_index)
    if consistency := result[q.CONSISTENCY.key]:
        suggest_load_step(result, consistency)
        if journal.drops and journal.is_mineral:
            report_indicative(result, result[q.DEPTH.key], journal.soil_type)
    faces = loadings(journal.loads)
    if faces:
        report_resistance(result, journal, faces)
    if journal.is_sand and (resistance := result[q.RESISTANCE.key]) is not None:
        report_sand(result, journal, resistance)
    if journal.pastes:
        report_limits(result, journal.pastes)
    check_soundness(result, journal, faces)
    return result


def _check_scope(result: Result, journal: ConeJournal) -> None:
    def not_applicable(reason: Text) -> Text:
        return _("The method does not apply: {reason}.", reason=reason)

    if journal.frozen:
        result.error("out_of_scope", not_applicable(_("the soil is frozen")), clause="1", field="frozen")
    # Pastes make a soil clayey whatever its type, or their limits and this error would undo each other in turn.
    is_clayey = journal.is_clayey or bool(journal.pastes)
    if is_clayey and journal.coarse_pct is not None and journal.coarse_pct > _MOST_COARSE_PCT:
        reason = _("{share} % of the soil is over 2 mm, more than 10 %", share=journal.coarse_pct)
        result.error("out_of_scope", not_applicable(reason), clause="1", field="coarse_pct")
    for row, drop in enumerate(journal.drops):
        if drop.sinking_s is not None and drop.sinking_s > _LONGEST_SINKING_S:
            reason = _("the cone sank for {time} s, more than 5 s, so the soil is unstable", time=drop.sinking_s)
            result.error("out_of_scope", not_applicable(reason), clause="5.2.2.2", field=f"drops.{row}.sinking_s")
    # Not an error: the type may come from this journal's own limits, which an error would withdraw.
    if journal.soil_type is properties.SoilType.COARSE_SOIL:
        result.warn("soil_not_covered", not_applicable(_("the soil is coarse")), clause="1", field="soil_type")
    if journal.organic_content_pct is not None and journal.organic_content_pct > _MOST_ORGANIC_PCT:
        reason = _("{share} % of the soil is organic, more than 50 %", share=journal.organic_content_pct)
        result.warn("soil_not_covered", not_applicable(reason), clause="1", field="organic_content_pct")


def _check_cone(result: Result, journal: ConeJournal) -> None:
    if calibration_ran_out(journal.valid_until, journal.started_on):
        message = _("The penetrometer’s calibration ran out on {day}, before the test.", day=journal.valid_until)
        result.warn("calibration_expired", message, clause="5.1", field="cone")
